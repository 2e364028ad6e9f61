//! How a stage-1 value gets to stage 2, if it can. What cannot be held is computed at stage 2 from its operands.

use super::survey::{Lender, Usage};
use super::{Analysis, Caution, Naming};
use crate::items::traits::{borrows_only_parameters, Answer};
use crate::items::ty::{Arg, Class, Printer, Ty};
use crate::stdlib::functions;
use crate::stdlib::methods::Habit;
use crate::syntax::form;
use crate::syntax::tree::{Kind, Mutability, Node, Range, VarId};
use crate::util::tokens;
use quote::quote;

pub const UNTYPED: &str = "the macro cannot name the type of {}";

/// What these give is likely an iterator, so that no annotation could let the boundary hold it.
const ITERATOR_METHODS: &[&str] =
    &["iter", "into_iter", "values", "keys", "peekable", "enumerate", "rev", "to_lowercase", "to_uppercase"];

#[derive(Clone)]
pub enum Crossing {
    /// There is nothing to hold: it is `()`, or never finishes.
    Nothing,
    /// `hold!(e)`, of a type that is `Copy`.
    Copy,
    /// `hold!(e)`, cloned at each stage that needs it to be.
    Owned,
    /// `*hold!(&e)`, for a place behind a parameter's reference.
    Borrowed,
    /// `&hold!(*e)`: the boundary gets its own copy of what `e` points to.
    Referent,
    /// It must be held, and the user must name its type. This says how.
    Untyped(String),
}

/// Why an expression cannot be held. `{}` stands for it. It is empty if the operation around it has said why.
pub type Hindrance = &'static str;

impl Analysis<'_> {
    pub fn crossing(&self, expr: &Node) -> Result<Crossing, Hindrance> {
        let (about, ty) = (self.survey.about(expr), self.types.get(expr));
        let is_reborrowed = matches!(ty, Ty::Ref(..)) && about.usage == Usage::Shared;
        let computes =
            |part: &crate::syntax::tree::Expr| matches!(part.kind, Kind::Call | Kind::Try(_) | Kind::Success);
        match &expr.kind {
            Kind::Fail => return Ok(Crossing::Nothing),
            _ if about.usage == Usage::Discarded || form::is_unit(expr) => return Ok(Crossing::Nothing),
            _ if about.usage == Usage::Mutable => return Err(""),
            _ if !about.exits.is_empty() || self.types.diverges(expr) => return Err("{} may jump"),
            _ if !about.has_variables && (self.caution == Caution::Full || !expr.any(&computes)) => {
                return Err("{} is a constant")
            }
            Kind::Closure(_) | Kind::Deferred(_) | Kind::Paren | Kind::Tuple | Kind::Range(_) => {
                return Err("stage 2 uses {}")
            }
            _ if form::has_test(expr) => return Err("{} binds variables at stage 2"),
            _ if functions::is_constructor(expr) && about.usage == Usage::Value => return Err("stage 2 consumes {}"),
            _ if about.is_exclusive && !is_reborrowed => return Err("{} may be a mutable borrow"),
            _ if self.originals.include(expr, &ty, about.usage) => return self.original(expr, &ty),
            _ => {}
        }
        if matches!(ty, Ty::Slice(_))
            || ty.class() == Class::Str
            || matches!(&ty, Ty::Written(_) if self.subject.plain.is_clone(&ty) == Answer::No)
        {
            return self.borrowed(expr);
        } else if self.subject.is_careful() && !self.is_parameter(expr) && has_binder(expr, &ty) {
            return Err("the boundary cannot name the type of {}");
        } else if !self.can_name(&ty) {
            return self.unnamed(expr, &ty);
        } else if let Ty::Ref(_, mutability, to) = &ty {
            return self.reference(expr, *mutability, to);
        } else if self.is_owned() && borrows_input(&ty) {
            return Err("{} borrows, and the boundary is `owned`");
        } else if !about.lenders.is_empty() {
            return Err("{} may borrow from a stage-1 variable");
        }
        let (plain, is_variable) = (self.subject.plain, expr.as_variable().is_some());
        if self.subject.is_careful()
            && ((plain.lacks_clone(&ty) && about.usage == Usage::Value) || plain.is_called_once(&ty))
        {
            return Err("stage 2 consumes {}");
        }
        match (self.subject.plain.is_clone(&ty), about.usage) {
            _ if self.subject.plain.is_copy(&ty) && !ty.any(&|ty| matches!(ty, Ty::Array(..))) => Ok(Crossing::Copy),
            _ if self.subject.is_failure(expr) => Ok(Crossing::Owned),
            (_, Usage::Shared) if form::is_place(expr) && !is_variable => self.borrowed(expr),
            (Answer::No, Usage::Value) => Err("stage 2 consumes {}, which is not `Clone`"),
            (Answer::Unsure, Usage::Value)
                if !form::is_place(expr) || (self.subject.is_careful() && !self.is_parameter(expr)) =>
            {
                Err("stage 2 consumes {}, which may not be `Clone`")
            }
            _ => Ok(Crossing::Owned),
        }
    }

    fn is_owned(&self) -> bool {
        self.subject.function.options.owned.is_some()
    }

    fn is_parameter(&self, expr: &Node) -> bool {
        expr.as_variable().is_some_and(|id| self.parameters.contains_key(&id))
    }

    fn unnamed(&self, expr: &Node, ty: &Ty) -> Result<Crossing, Hindrance> {
        if !self.subject.is_careful() || self.subject.is_failure(expr) {
            return self.advice(expr).map(Crossing::Untyped).ok_or(UNTYPED);
        }
        let origin = expr.as_variable().and_then(|id| self.survey.locals[&id].origin.as_ref());
        let is_closure = origin.is_some_and(|origin| matches!(origin.kind, Kind::Closure(_)));
        let is_iterator =
            ty.any(&|part| matches!(part, Ty::Iter(_))) || ITERATOR_METHODS.iter().any(|name| expr.is_method(name));
        match self.naming {
            _ if is_closure || is_iterator || ty.is_nameable() => Err("the boundary cannot name the type of {}"),
            Naming::Known => Err(UNTYPED),
            Naming::Assumed => Ok(Crossing::Copy),
        }
    }

    /// Whether `expr` is an open-ended slice of a variable, of which a loop would copy the same part again and again.
    fn is_overlapping_slice(&self, expr: &Node) -> bool {
        let origin = expr.as_variable().and_then(|id| self.survey.locals[&id].origin.as_ref()).unwrap_or(expr);
        let at = self.survey.start(expr);
        let is_repeated = |lender: Lender| match lender {
            Lender::Variable(id) => self.survey.locals[&id]
                .mentions
                .iter()
                .flat_map(|mention| &mention.repeats)
                .any(|repeated| self.survey.about(repeated).extent.contains(&at)),
            Lender::Unnamed => false,
        };
        origin.any(&|part| matches!(part.kind, Kind::Range(Range::Partial)))
            && self.survey.about(expr).lenders.iter().any(is_repeated)
    }

    /// Only a reference to what the caller owns is the same at both stages.
    fn original(&self, expr: &Node, ty: &Ty) -> Result<Crossing, Hindrance> {
        const ASKED: Hindrance = "the body asks for the address or the count of {}, so a copy will not do";
        match ty {
            Ty::Ref(_, Mutability::Shared, _) if self.survey.about(expr).lenders.is_empty() && self.can_name(ty) => {
                Ok(Crossing::Copy)
            }
            _ if form::is_place(expr) && self.survey.about(expr).usage == Usage::Shared => {
                self.borrowed(expr).or(Err(ASKED))
            }
            _ => Err(ASKED),
        }
    }

    fn can_name(&self, ty: &Ty) -> bool {
        let printer = Printer { runtime: &quote!(runtime), definitions: self.subject.plain.definitions };
        ty.is_nameable()
            && (self.local_items.is_empty() || tokens::words(printer.ground(ty)).is_disjoint(&self.local_items))
    }

    fn borrowed(&self, place: &Node) -> Result<Crossing, Hindrance> {
        let is_a_parameters = self.survey.owners(place, &self.types).is_empty()
            && form::root(place).is_some_and(|id| !self.survey.locals[&id].is_exclusive);
        let ty = self.types.get(place);
        let is_copied =
            self.subject.plain.is_clone(&ty) != Answer::No && !matches!(ty, Ty::Slice(_)) && ty.class() != Class::Str;
        match self.can_name(&ty) {
            true if self.is_owned() && is_copied => Ok(Crossing::Owned),
            true if is_a_parameters && !self.is_owned() => Ok(Crossing::Borrowed),
            _ => Err("{} is part of a stage-1 variable"),
        }
    }

    fn reference(&self, expr: &Node, mutability: Mutability, to: &Ty) -> Result<Crossing, Hindrance> {
        let about = self.survey.about(expr);
        let is_changeable = || expr.variables().iter().any(|id| self.survey.locals[id].is_exclusive);
        let is_kept = !self.is_owned() || !borrows_input(&self.types.get(expr));
        let outlives_stage_one =
            mutability == Mutability::Shared && about.lenders.is_empty() && !is_changeable() && is_kept;
        let is_small = to.is_primitive() && !self.subject.keeps_references();
        let copy = if let Ty::Slice(element) = to { element } else { to };
        let can_copy = match self.subject.plain.is_clone(copy) {
            Answer::Unsure => self.is_parameter(expr) || self.is_owned(),
            sure => sure == Answer::Yes,
        };
        if outlives_stage_one && !is_small {
            Ok(Crossing::Copy)
        } else if can_copy
            && borrows_only_parameters(copy)
            && (!matches!(expr.kind, Kind::Borrow(_))
                || (self.is_owned() && mutability == Mutability::Shared && about.lenders.is_empty()))
            && !(self.subject.is_careful() && !to.is_primitive() && self.is_overlapping_slice(expr))
            && !self.outlives_its_temporary(expr, false)
        {
            Ok(Crossing::Referent)
        } else {
            Err("{} borrows from a stage-1 variable")
        }
    }

    /// Whether `expr` borrows a temporary that only a `let` around it would keep alive. `is_sealed` says that
    /// something between them drops its temporaries in every edition.
    fn outlives_its_temporary(&self, expr: &Node, is_sealed: bool) -> bool {
        if let Kind::Borrow(_) = expr.kind {
            let mut owner = expr.operand();
            while let Some(base) =
                form::enclosing_place(owner).filter(|base| !matches!(self.types.get(base), Ty::Ref(..)))
            {
                owner = base;
            }
            return is_sealed && !form::is_place(owner) && self.survey.about(owner).has_variables;
        }
        let is_sealed = is_sealed || matches!(expr.kind, Kind::If | Kind::Match);
        expr.parts
            .iter()
            .enumerate()
            .any(|(index, part)| expr.gives_value(index) && self.outlives_its_temporary(part, is_sealed))
    }

    /// What to write, if `expr` must not be left to stage 2 just because its type is unknown.
    fn advice(&self, expr: &Node) -> Option<String> {
        if self.subject.is_failure(expr) {
            return Some("bind it first, with its type: `let value: {Self} = …;`".to_owned());
        }
        let id = expr.as_variable()?;
        let local = &self.survey.locals[&id];
        let (Kind::Let(pattern, _), Some(value)) = (&local.binder.as_ref()?.kind, &local.origin) else { return None };
        let name = self.name(id)?;
        if !self.does_work(value) || self.types.variable(id).any(&|ty| matches!(ty, Ty::Iter(_))) {
            None
        } else if pattern.as_variable().is_some() && pattern.annotation.is_none() {
            Some(format!("annotate the `let` that binds it: `let {name}: {{Self}} = …`"))
        } else {
            Some(format!("after the `let` that binds it, add `let {name}: {{Self}} = {name};`"))
        }
    }

    /// The variable's name, if the user gave it one.
    fn name(&self, id: VarId) -> Option<&String> {
        self.names.get(&id)
    }

    /// Whether `value` is the result of work that it would defeat the purpose to repeat at stage 2.
    fn does_work(&self, value: &Node) -> bool {
        match &value.kind {
            _ if self.subject.is_failure(value) => true,
            _ if !self.survey.about(value).has_variables => false,
            Kind::Call => {
                !functions::is_constructor(value)
                    && !functions::only_computes(value)
                    && value.callee().as_path().is_some()
            }
            Kind::Method(name, _) if name == "collect" => true,
            Kind::Method(name, _) if Habit::Unwrapping.of(name) => self.does_work(value.receiver()),
            Kind::Method(..) => {
                matches!(self.types.get(value.receiver()).referent(), Ty::Named(named) if named.class == Class::Other)
            }
            Kind::Paren => self.does_work(value.operand()),
            _ => false,
        }
    }
}

/// Whether `ty` has a lifetime other than `'static`.
fn borrows_input(ty: &Ty) -> bool {
    ty.any(&|part| match part {
        Ty::Ref(lifetime, ..) => lifetime.as_ref().is_none_or(|lifetime| lifetime.ident != "static"),
        Ty::Named(named) => {
            named.args.iter().any(|argument| matches!(argument, Arg::Lifetime(own) if own.ident != "static"))
        }
        _ => false,
    })
}

/// Whether `expr` has a `for<'a>` in its type, or is a field with a bare `dyn`. Their lifetimes may mean something else
/// where the boundary is declared.
fn has_binder(expr: &Node, ty: &Ty) -> bool {
    let mentions =
        |ty: &Ty, word: &str| matches!(ty, Ty::Written(written) if tokens::words(quote!(#written)).contains(word));
    ty.any(&|part| mentions(part, "for"))
        || (matches!(expr.kind, Kind::Field(_)) && matches!(ty, Ty::Ref(_, _, to) if mentions(to, "dyn")))
}
