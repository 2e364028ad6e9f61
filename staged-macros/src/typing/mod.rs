//! The types of expressions, as far as the macro can work them out. For ground values they are guesses, which rustc checks.
//!
//! The rules are all here. [`plain`] applies them to a body without its markers, for `infer`. `check` applies them as
//! it walks a marked body, since where the stage-2 parts are decides what it rewrites.
//!
//! A use can tell the type of something earlier, so a body is walked until a walk teaches nothing new.

mod bounds;
mod calls;
mod expected;
pub mod methods;
mod operations;
mod patterns;
pub mod plain;
mod untyped_holds;
mod uses;

pub use expected::Purpose;
pub use untyped_holds::hints_from_crate;
pub use uses::PlainTypes;

use crate::items::ty::{Class, Ty};
use crate::items::Resolver;
use crate::syntax::tree::{ExprId, Kind, Node, Stage, VarId};
use crate::util::error::Errors;
use crate::util::ids::{IdMap, IdSet};

/// Each walk learns something, so this is only reached by a chain of as many inferences.
pub const MOST_WALKS: usize = 200;

/// What one walk has found out about the tree's nodes.
#[derive(Default)]
pub struct Types {
    pub exprs: IdMap<ExprId, Ty>,
    pub variables: IdMap<VarId, TypedVariable>,
    /// The nodes that are stage-2 code.
    pub late_code: IdSet<ExprId>,
}

#[derive(Clone)]
pub struct TypedVariable {
    pub stage: Stage,
    pub ty: Ty,
    /// Whether the user wrote the whole type.
    pub is_declared: bool,
}

/// What `infer` knows of a `hold!` that it wrote.
pub struct Hint {
    pub ty: Ty,
    /// Whether the stage-2 code around it fixes the type, which stage 1 must then be told.
    pub is_expected: bool,
    /// What the user is to write if the type stays unknown, with `{Self}` for the type.
    pub advice: Option<String>,
    /// What stands for the held expression in a stored boundary's fingerprint, where that is not the expression itself.
    pub recorded_as: Option<Node>,
}

pub type Hints = IdMap<ExprId, Hint>;

pub struct Typer<'a> {
    pub names: Resolver<'a>,
    pub types: Types,
    /// The mistakes that this walk has met.
    pub errors: Errors,
    /// The types that closure literals are called with.
    closure_inputs: IdMap<ExprId, Vec<Ty>>,
    /// What uses have shown, in this walk and those before it.
    learned_variables: IdMap<VarId, Ty>,
    learned_exprs: IdMap<ExprId, Ty>,
    /// Whether this walk has learned something that an earlier part of it could have used.
    pub needs_another_walk: bool,
}

impl<'a> Typer<'a> {
    pub fn new(names: Resolver<'a>) -> Self {
        Typer {
            names,
            types: Types::default(),
            errors: Errors::default(),
            closure_inputs: IdMap::new(),
            learned_variables: IdMap::new(),
            learned_exprs: IdMap::new(),
            needs_another_walk: false,
        }
    }

    /// Forgets all but what has been learned.
    pub fn start_walk(&mut self) {
        (self.types, self.errors, self.needs_another_walk) = (Types::default(), Errors::default(), false);
        self.closure_inputs.clear();
    }

    pub fn read(&mut self, written: &syn::Type, stage: Stage) -> Ty {
        self.names.scope().read(written, stage, &mut self.errors)
    }

    pub fn of(&self, expr: &Node) -> Ty {
        self.types.exprs.get(&expr.id).cloned().unwrap_or(Ty::Unknown)
    }

    pub fn record(&mut self, expr: &Node, ty: &Ty) {
        self.types.exprs.insert(expr.id, ty.clone());
    }

    pub fn variable(&self, id: VarId) -> Ty {
        self.types.variables.get(&id).map_or(Ty::Error, |variable| variable.ty.clone())
    }

    fn declare(&mut self, id: VarId, stage: Stage, ty: Ty) {
        let ty = self.learned_variables.get(&id).map_or(ty.clone(), |learned| ty.merged(learned));
        self.types.variables.insert(id, TypedVariable { stage, ty, is_declared: false });
    }

    /// Learns from a use that `expr` has type `ty`.
    pub fn refine(&mut self, expr: &Node, ty: &Ty) {
        match (&expr.kind, ty) {
            (Kind::Variable(id), _) => {
                let mut learned = false;
                let refined = self.variable(*id).refined(&ty.without_lifetimes(), &mut learned);
                if learned {
                    let earlier = self.learned_variables.get_or(*id, Ty::Open);
                    *earlier = earlier.refined(&refined, &mut self.needs_another_walk);
                }
            }
            (Kind::Hold(None), _) if !ty.is_mixed() && !self.of(expr).is_nameable() => self.learn(expr, ty),
            (Kind::Paren | Kind::Prev, _) if !ty.is_vague() => {
                let inside = if matches!(expr.kind, Kind::Prev) { Ty::next(ty.clone()) } else { ty.clone() };
                self.refine(expr.operand(), &inside);
            }
            (Kind::Borrow(_), Ty::Ref(_, _, to)) => self.refine(expr.operand(), to),
            (Kind::Index, _)
                if self.of(expr.base()).element().is_some()
                    && (ty.is_mixed() || ty.is_primitive())
                    && ty.element().is_none() =>
            {
                self.refine(expr.base(), &Ty::Slice(Box::new(ty.clone())));
            }
            (Kind::Field(syn::Member::Unnamed(field)), _) => {
                if let Ty::Tuple(mut components) = self.of(expr.base()) {
                    components.get_mut(field.index as usize).into_iter().for_each(|component| *component = ty.clone());
                    self.refine(expr.base(), &Ty::Tuple(components));
                }
            }
            _ => {}
        }
    }

    /// Learns that `expr` itself should be checked against `ty`.
    pub fn learn(&mut self, expr: &Node, ty: &Ty) {
        let earlier = self.learned_exprs.get_or(expr.id, Ty::Open);
        *earlier = earlier.refined(ty, &mut self.needs_another_walk);
    }

    /// Puts `ty` in the place of whatever has been learned of a variable.
    pub fn relearn(&mut self, id: VarId, ty: Ty) {
        self.needs_another_walk |= self.learned_variables.insert(id, ty).is_none();
    }

    /// What [`Self::learn`] has been told of `expr`.
    pub fn learned(&self, expr: &Node) -> Option<&Ty> {
        self.learned_exprs.get(&expr.id)
    }
}

/// The type of a construct whose value comes from one of several places.
pub fn join(types: &[Ty]) -> Ty {
    match common(types) {
        Ty::Never if types.iter().any(|ty| matches!(ty, Ty::Error)) => Ty::Error,
        // The branches may borrow from different parameters.
        joined if types.len() > 1 => joined.without_lifetimes(),
        joined => joined,
    }
}

/// The first of `types` that is mixed, or else the first, with its gaps filled from the others.
pub fn common(types: &[Ty]) -> Ty {
    let mixed = types.iter().find(|ty| ty.is_mixed());
    let joined = types.iter().fold(mixed.cloned().unwrap_or(Ty::Never), |joined, ty| joined.merged(ty));
    types.iter().find(|ty| mixed.is_none() && coerces(&joined, ty)).cloned().unwrap_or(joined)
}

/// Whether `from` is a reference to a container, and `to` one to the slice or the `str` in it.
fn coerces(from: &Ty, to: &Ty) -> bool {
    let (Ty::Ref(_, _, container), Ty::Ref(_, _, view)) = (from, to) else { return false };
    match &**view {
        Ty::Slice(_) => !matches!(**container, Ty::Slice(_)) && container.element().is_some(),
        text => text.class() == Class::Str && container.class() == Class::String,
    }
}
