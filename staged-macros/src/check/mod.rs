//! The modal rules: from the two-level tree to terms, or to errors.
//!
//! A use can show that something earlier has a stage-2 part (`let mut stack = Vec::new();` … `stack.push(x)`).
//! The checker notes what it learns and walks the body again, until a walk teaches it nothing. Only the last
//! walk's errors count.

mod bindings;
mod bounds;
mod branches;
mod callees;
mod calls;
mod closures;
mod combinators;
mod data;
mod early;
mod holds;
mod items;
mod jumps;
mod known;
mod known_methods;
mod late;
mod lending;
mod methods;
mod mismatch;
mod patterns;
mod settled;
pub mod term;

use crate::check::term::{Binding, Flow, Form, Site, Term};
use crate::desugar::sugar;
use crate::items::ty::{ClosureBoundary, Printer, Ty, TypeScope};
use crate::items::{Function, Source};
use crate::syntax::tree::{ExprId, Kind, Macro, Node, Stage, Symbols, TargetId, Tree, VarId};
use crate::util::error::Errors;
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::collections::{BTreeSet, HashMap, HashSet};
use syn::Lifetime;

pub use holds::HELD_LIFETIME;
pub use items::Items;
pub use known_methods::expected_argument as expected_method_argument;
pub use lending::check_lent_closures;

/// Each walk learns something, so this is only reached by a chain of as many inferences.
const MOST_WALKS: usize = 200;

/// A function that has passed the modal rules, or has had its errors reported.
pub struct Body {
    pub params: Vec<Binding>,
    pub term: Term,
    /// The lifetimes that must outlive [`HELD_LIFETIME`].
    pub held_from: Vec<Lifetime>,
    pub items: Items,
    pub types: Types,
    closure_uses: lending::ClosureUses,
}

/// What the checker found out about the tree's nodes.
#[derive(Default)]
pub struct Types {
    pub exprs: HashMap<ExprId, Ty>,
    pub variables: HashMap<VarId, Variable>,
    /// The nodes that are stage-2 code.
    pub late_code: HashSet<ExprId>,
}

#[derive(Clone)]
pub struct Variable {
    pub stage: Stage,
    pub ty: Ty,
    /// Whether the user wrote the whole type.
    is_declared: bool,
    /// Where the data that it owns or mutably borrows was declared.
    home: Position,
}

/// A point in the walk.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    /// How many stage-2 branches, loops and closures are around it.
    control: usize,
    /// How many variables and targets come before it.
    order: usize,
}

/// What earlier walks have shown.
#[derive(Default)]
struct Learned {
    variables: HashMap<VarId, Ty>,
    exprs: HashMap<ExprId, Ty>,
    /// Sugar that turned out to have a stage-2 part, and what it stands for.
    rewrites: HashMap<ExprId, Node>,
    staged_closures: HashSet<ExprId>,
    /// The bodies of closures that can fail, as [`sugar::successes`] gives them.
    fallible_bodies: HashMap<ExprId, Node>,
    /// The bodies of closures that became loops, and how they end.
    inlined: HashMap<TargetId, jumps::Ending>,
    /// `try_fold`s and `try_for_each`s with a stage-2 part.
    split_tries: HashSet<ExprId>,
    /// The iterators that a loop consumes whole.
    loop_sources: HashSet<ExprId>,
    /// The parameters' lifetimes that each variable may borrow from.
    borrows: HashMap<VarId, BTreeSet<String>>,
    changed: bool,
}

/// What one walk has met so far.
#[derive(Default)]
struct Walk {
    errors: Errors,
    types: Types,
    position: Position,
    /// How many `next!`s are around the current point.
    quotes: usize,
    /// Whether stage 1 might not get to the current point.
    guarded: bool,
    /// Whether getting there may depend on more than the arguments.
    unsettled: bool,
    /// The variables whose values depend on nothing but the arguments.
    settled: HashSet<VarId>,
    /// How many stage-1 jumps, failures and panics there have been.
    escapes: usize,
    sites: usize,
    closures: usize,
    targets: Vec<jumps::Target>,
    reshapes: Vec<data::Reshape>,
    /// Closures that change the shape of what they capture.
    reshaping_closures: Vec<(ClosureBoundary, Position)>,
    closure_uses: lending::ClosureUses,
    /// The variables that the current `next!` holds already.
    held: HashMap<VarId, (Site, Ty)>,
    held_from: Vec<Lifetime>,
    /// Calls under a `?`, and what their success should be.
    tried: HashMap<ExprId, Ty>,
    /// `map`s with a stage-2 part, which only a loop can consume.
    pending_maps: HashSet<ExprId>,
    /// Calls whose next method shows that they give an `Option` or a `Result`.
    optional: HashSet<ExprId>,
    /// The types that closure literals are called with.
    closure_inputs: HashMap<ExprId, Vec<Ty>>,
    /// The variables that a `let` binds to a closure literal.
    closure_variables: HashSet<VarId>,
    /// Whether the current point is inside a `hold!`.
    holding: bool,
    /// The [`long_form`](crate::syntax::template::Template::long_form) of the stage-2 part being checked.
    long_form: Option<&'static str>,
}

struct Checker<'a> {
    source: &'a Source,
    function: &'a Function,
    params: &'a [crate::syntax::tree::Pattern],
    runtime: &'a TokenStream,
    symbols: &'a mut Symbols,
    items: &'a Items,
    learned: Learned,
    walk: Walk,
}

struct Checked {
    term: Term,
    ty: Ty,
    /// Whether this only looks at mixed data: stage 1 is as written, and stage 2 may be left out.
    is_view: bool,
}

#[derive(Clone)]
struct Want {
    ty: Ty,
    why: Why,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Why {
    Prev,
    Hold,
    Condition,
    Operand,
    Result,
    Branches,
    /// An annotation, a parameter, a field or an assigned place.
    Declared,
}

pub fn function(source: &Source, function: &Function, tree: &mut Tree, errors: &mut Errors) -> Body {
    let items = Items::of(&tree.body, errors);
    let output = &function.signature.output;
    let runtime = &function.options.runtime();
    let body = match &output.failure {
        Some(wrapper) => sugar::successes(
            &mut tree.symbols,
            &tree.body,
            TargetId::FUNCTION,
            sugar::Passing::of(wrapper.class, runtime),
        ),
        None => tree.body.clone(),
    };
    let mut checker = Checker {
        source,
        function,
        params: &tree.params,
        runtime,
        symbols: &mut tree.symbols,
        items: &items,
        learned: Learned::default(),
        walk: Walk::default(),
    };
    let mut walks = 0;
    let (params, term) = loop {
        checker.walk = Walk::default();
        let checked = checker.walk_function(&body);
        walks += 1;
        if !std::mem::take(&mut checker.learned.changed) {
            break checked;
        } else if walks == MOST_WALKS {
            let help = "annotate the `let`s that hold a `Next`";
            checker.walk.errors.report(
                function.name(),
                "cannot tell which values in this function have a stage-2 part",
                help,
            );
            break checked;
        }
    };
    let Walk { errors: found, types, held_from, closure_uses, .. } = checker.walk;
    errors.append(found);
    let is_lost = |expr: &crate::syntax::tree::Expr| {
        matches!(expr.kind, Kind::Variable(_)) && matches!(types.exprs.get(&expr.id), Some(Ty::Error))
    };
    body.visit(&mut |expr| {
        if errors.is_empty() && is_lost(expr) {
            errors.report(
                expr,
                "cannot tell whether this part of mixed data has a stage-2 part",
                "annotate the value that it comes from, and match it with the type's own name",
            );
        }
    });
    Body { params, term, held_from, items, types, closure_uses }
}

impl Want {
    const ANY: Want = Want { ty: Ty::Open, why: Why::Branches };
    const UNIT: Want = Want { ty: Ty::UNIT, why: Why::Branches };

    fn ground(why: Why) -> Self {
        Want { ty: Ty::Unknown, why }
    }

    fn declared(ty: Ty) -> Self {
        Want { ty, why: Why::Declared }
    }

    /// What a part must be, when the whole must be `self`.
    fn part(&self, ty: Option<Ty>) -> Self {
        match ty {
            Some(ty) => Want { ty, why: if self.why == Why::Prev { Why::Declared } else { self.why } },
            None => Want::ANY,
        }
    }
}

impl Checked {
    fn new(term: impl Into<Term>, ty: Ty) -> Self {
        Checked { term: term.into(), ty, is_view: false }
    }

    fn ground(expr: &Node, ty: Ty) -> Self {
        let flow = if matches!(ty, Ty::Never) { Flow::Diverges } else { Flow::Continues };
        Checked::new(Form::Ground(expr.clone(), flow), ty)
    }

    /// Ground code passes through token for token.
    fn or_ground(self, expr: &Node) -> Self {
        if self.term.is_ground() {
            Checked::ground(expr, self.ty)
        } else {
            self
        }
    }

    fn error() -> Self {
        Checked::new(Term::nothing(), Ty::Error)
    }
}

impl<'a> Checker<'a> {
    fn walk_function(&mut self, body: &Node) -> (Vec<Binding>, Term) {
        let signature = &self.function.signature;
        self.enter_function();
        let params = self.params.iter().zip(&signature.params).map(|(pattern, param)| {
            let lifetimes = signature.lifetimes_in(param.written.to_token_stream());
            let borrows = lifetimes.iter().map(ToString::to_string).collect();
            self.note_borrows(pattern, &if param.ty.is_late() { BTreeSet::new() } else { borrows });
            let binding = self.parameter(pattern, &param.ty, Some(param.ty.clone()));
            self.settle(pattern, None);
            binding
        });
        let params = params.collect();
        let checked = self.early(body, &Want { ty: signature.output.value.clone(), why: Why::Result });
        self.leave_target();
        (params, checked.term)
    }

    fn scope(&self) -> TypeScope<'a> {
        self.function.type_scope(&self.source.definitions)
    }

    fn printer(&self) -> Printer<'a> {
        Printer { runtime: self.runtime, definitions: &self.source.definitions }
    }

    fn site(&mut self) -> Site {
        self.walk.sites += 1;
        Site(self.walk.sites)
    }

    fn error(&mut self, tokens: impl ToTokens, problem: impl AsRef<str>, help: impl AsRef<str>) -> Checked {
        self.walk.errors.report(tokens, problem, help);
        Checked::error()
    }

    /// From the next walk on, checks `replacement` in the place of `expr`.
    fn rewrite(&mut self, expr: &Node, replacement: syn::Result<Node>) -> Checked {
        match replacement {
            Ok(replacement) => {
                self.learned.rewrites.insert(expr.id, replacement);
                self.learned.changed = true;
            }
            Err(error) => self.walk.errors.push(error),
        }
        Checked::new(Form::Diverge(Box::new(Term::nothing())), Ty::Error)
    }

    /// Checks stage-1 code that stage 1 may skip.
    fn guarded<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let (guarded, held, escapes) = (self.walk.guarded, self.walk.held.clone(), self.walk.escapes);
        self.walk.guarded = true;
        let checked = check(self);
        self.walk.guarded = guarded || self.walk.escapes > escapes;
        self.walk.held.retain(|variable, (site, _)| held.get(variable).is_some_and(|(before, _)| before == site));
        checked
    }

    /// Requires `checked` to have its stage-2 parts where `want` has them.
    fn conform(&mut self, expr: &Node, checked: Checked, want: &Want) -> Checked {
        if want.why == Why::Declared || want.ty.is_mixed() {
            self.refine(expr, &want.ty);
        }
        let (found, wanted) = (&checked.ty, &want.ty);
        // A closure type that was only learned from a call is checked at that call.
        let is_learned = found.as_closure().is_some()
            && wanted.as_closure().is_some_and(|closure| {
                closure.bound.is_none() && matches!(closure.boundary, ClosureBoundary::Parameter(_))
            });
        if found.agrees_with(wanted) || (found.is_late() && wanted.is_late()) || is_learned {
            return checked;
        } else if wanted.is_unit() && found.is_late() {
            return Checked::new(Form::Statement(Vec::new(), Box::new(checked.term)), Ty::UNIT);
        } else if found.is_unit()
            && (wanted.at_stage_two().is_unit() || (want.why == Why::Prev && checked.term.has_work))
        {
            return Checked::new(Form::Statement(Vec::new(), Box::new(checked.term)), wanted.clone());
        } else if wanted.is_mixed() && !found.is_mixed() && may_diverge(expr) {
            return Checked::new(Form::Diverge(Box::new(checked.term)), Ty::Never);
        }
        let (problem, help) = mismatch::describe(expr, found, want);
        let discarded = expr.parts.last().filter(|last| {
            matches!(last.kind, Kind::Statement(_))
                && wanted.is_late()
                && self.type_of(&last.parts[0]).is_late()
                && !self.type_of(&last.parts[0]).at_stage_two().is_unit()
        });
        if let (Kind::Block(_), Some(statement)) = (&expr.kind, discarded) {
            let semicolon = statement.template.own_tokens().into_iter().last();
            return self.error(semicolon, "this `;` discards the `Next` that the block should give", "remove it");
        }
        match expr.kind {
            Kind::Block(ref block) => self.error(
                tokens::group(proc_macro2::Delimiter::Brace, block.braces, TokenStream::new()),
                problem,
                help,
            ),
            _ => self.error(expr, problem, help),
        }
    }
}

/// Whether ground code might never finish in a way that only rustc can see.
fn may_diverge(expr: &Node) -> bool {
    match (&expr.kind, expr.parts.last()) {
        (Kind::Macro(Macro::Unknown), _) => true,
        (Kind::Try(_), Some(failure)) => sugar::is_failure(failure),
        (Kind::Block(_), Some(last)) if matches!(last.kind, Kind::Statement(_)) => {
            matches!(last.parts[0].kind, Kind::Call | Kind::Method(..)) && !last.any(&|part| part.is_marker())
                || may_diverge(&last.parts[0])
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests;
