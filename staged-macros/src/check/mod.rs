//! The modal rules: from the two-level tree to terms, or to errors.
//!
//! A use can show that something earlier has a stage-2 part (`let mut stack = Vec::new();` … `stack.push(x)`).
//! The checker notes what it learns and walks the body again, until a walk teaches it nothing. Only the last
//! walk's errors count.
//!
//! The rules are methods of [`Checker`], in a file for each kind of construct. What they keep track of is in
//! `borrows`, `reach`, `shapes` and the typer, none of which knows the checker.

mod bindings;
mod borrows;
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
mod late;
mod lending;
mod methods;
mod mismatch;
mod owned;
mod patterns;
mod reach;
mod retry;
mod shapes;
pub mod term;

pub use crate::typing::Types;
pub use borrows::HELD_LIFETIME;
pub use items::Items;
pub use lending::check_lent_closures;
pub use retry::{needs_crate_lifetimes, with_crate};

use crate::desugar::results::{successes, Passing};
use crate::items::ty::{ClosureBoundary, Printer, Ty};
use crate::items::{Function, Source};
use crate::syntax::builder::Builder;
use crate::syntax::form;
use crate::syntax::tree::{Expr, ExprId, Kind, Macro, Node, Pattern, Symbols, TargetId, Tree};
use crate::typing::{Hints, Typer, MOST_WALKS};
use crate::util::error::Errors;
use crate::util::ids::{IdMap, IdSet};
use crate::util::tokens;
use borrows::Borrows;
use proc_macro2::TokenStream;
use quote::ToTokens;
use reach::Reach;
use shapes::Shapes;
use syn::Lifetime;
use term::{Binding, Flow, Form, Site, Term};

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

/// What is fixed while a function is checked.
struct Given<'a> {
    params: &'a [Pattern],
    runtime: &'a TokenStream,
    items: &'a Items,
    hints: &'a Hints,
}

/// The constructs that earlier walks have found to have a stage-2 part.
#[derive(Default)]
struct Learned {
    /// Sugar, and what it stands for.
    rewrites: IdMap<ExprId, Node>,
    staged_closures: IdSet<ExprId>,
    /// The bodies of closures that can fail, as [`successes`] gives them.
    fallible_bodies: IdMap<ExprId, Node>,
    /// The bodies of closures that became loops, and can fail.
    fallible_blocks: IdSet<TargetId>,
    /// `try_fold`s and `try_for_each`s.
    split_tries: IdSet<ExprId>,
    /// The iterators that a loop consumes whole.
    loop_sources: IdSet<ExprId>,
}

/// Where one walk is, and what it has met so far.
#[derive(Default)]
struct WalkState {
    sites: usize,
    closures: usize,
    /// How many `next!`s are around the current point.
    quotes: usize,
    targets: Vec<jumps::JumpTarget>,
    holds: holds::HoldState,
    chains: methods::Chains,
    closure_uses: lending::ClosureUses,
    /// The [`long_form`](crate::syntax::template::Template::long_form) of the stage-2 part being checked.
    long_form: Option<&'static str>,
}

struct Checker<'a> {
    function: &'a Function,
    given: Given<'a>,
    symbols: &'a mut Symbols,
    typer: Typer<'a>,
    borrows: Borrows,
    reach: Reach,
    shapes: Shapes,
    learned: Learned,
    walk: WalkState,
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

/// `hints` are those of the `hold!`s that `infer` wrote.
pub fn function(source: &Source, function: &Function, tree: &mut Tree, hints: &Hints, errors: &mut Errors) -> Body {
    let (items, runtime) = (Items::of(&tree.body, errors), function.options.runtime());
    let body = match &function.signature.output.failure {
        Some(wrapper) => successes(
            &mut function.builder(&mut tree.symbols),
            &tree.body,
            TargetId::FUNCTION,
            Passing::of(wrapper.class),
        ),
        None => tree.body.clone(),
    };
    let mut checker = Checker {
        function,
        given: Given { params: &tree.params, runtime: &runtime, items: &items, hints },
        symbols: &mut tree.symbols,
        typer: Typer::new(source.resolver(function)),
        borrows: Borrows::default(),
        reach: Reach::default(),
        shapes: Shapes::default(),
        learned: Learned::default(),
        walk: WalkState::default(),
    };
    let (params, term) = checker.walk_until_stable(&body);
    let Checker { typer: Typer { types, errors: found, .. }, borrows, walk, .. } = checker;
    errors.append(found);
    let is_lost =
        |expr: &Expr| matches!(expr.kind, Kind::Variable(_)) && matches!(types.exprs.get(&expr.id), Some(Ty::Error));
    body.visit(&mut |expr| {
        if errors.is_empty() && is_lost(expr) {
            errors.report(
                expr,
                "cannot tell whether this part of mixed data has a stage-2 part",
                "annotate the value that it comes from, and match it with the type's own name",
            );
        }
    });
    Body { params, term, held_from: borrows.held_from, items, types, closure_uses: walk.closure_uses }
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
    fn walk_until_stable(&mut self, body: &Node) -> (Vec<Binding>, Term) {
        for _ in 1..MOST_WALKS {
            let checked = self.walk_function(body);
            if !self.typer.needs_another_walk {
                return checked;
            }
        }
        let (checked, help) = (self.walk_function(body), "annotate the `let`s that hold a `Next`");
        self.error(self.function.name(), "cannot tell which values in this function have a stage-2 part", help);
        checked
    }

    fn walk_function(&mut self, body: &Node) -> (Vec<Binding>, Term) {
        (self.walk, self.reach, self.shapes) = Default::default();
        self.typer.start_walk();
        self.borrows.held_from.clear();
        let (signature, mut params) = (&self.function.signature, Vec::new());
        self.shapes.parameters_end = self.given.params.iter().map(|param| param.variables.len()).sum::<usize>() + 1;
        self.enter_function();
        for (pattern, param) in self.given.params.iter().zip(&signature.params) {
            if !param.ty.is_late() {
                self.borrows.lend(pattern, &signature.lifetimes_in(param.written.to_token_stream()));
            }
            params.push(self.parameter(pattern, &param.ty, Some(param.ty.clone())));
            self.reach.note_fixed(&self.typer, self.symbols, pattern, None);
        }
        let checked = self.early(body, &Want { ty: signature.output.value.clone(), why: Why::Result });
        self.leave_target();
        (params, checked.term)
    }

    fn printer(&self) -> Printer<'a> {
        Printer { runtime: self.given.runtime, definitions: self.typer.names.definitions }
    }

    fn site(&mut self) -> Site {
        self.walk.sites += 1;
        Site(self.walk.sites)
    }

    fn error(&mut self, tokens: impl ToTokens, problem: impl AsRef<str>, help: impl AsRef<str>) -> Checked {
        self.typer.errors.report(tokens, problem, help);
        Checked::error()
    }

    /// Checks stage-1 code that stage 1 may skip.
    fn skippable(&mut self, expr: &Node, want: &Want) -> Checked {
        let (before, held) = (self.reach.enter_skippable(), self.walk.holds.shared.clone());
        let checked = self.early(expr, want);
        self.reach.leave_skippable(before);
        let shared = &mut self.walk.holds.shared;
        for variable in &shared.keys() {
            if held.get(&variable).is_none_or(|(site, _)| *site != shared[&variable].0) {
                shared.remove(&variable);
            }
        }
        checked
    }

    /// From the next walk on, checks `replacement` in the place of `expr`.
    fn rewrite(&mut self, expr: &Node, replacement: Node) -> Checked {
        self.learned.rewrites.insert(expr.id, replacement);
        self.typer.needs_another_walk = true;
        Checked::new(Form::Diverge(Box::new(Term::nothing())), Ty::Error)
    }

    fn build(&mut self) -> Builder<'_> {
        self.function.builder(self.symbols)
    }

    /// Requires `checked` to have its stage-2 parts where `want` has them.
    fn conform(&mut self, expr: &Node, checked: Checked, want: &Want) -> Checked {
        if want.why == Why::Declared || want.ty.is_mixed() {
            self.typer.refine(expr, &want.ty);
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
        let (problem, help) = mismatch::describe(expr, found, want, self.walk.holds.is_inside);
        let discarded = expr.parts.last().filter(|last| {
            matches!(last.kind, Kind::Statement(_))
                && wanted.is_late()
                && self.typer.of(last.operand()).is_late()
                && !self.typer.of(last.operand()).at_stage_two().is_unit()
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
        (Kind::Try(_), Some(failure)) => form::is_failure(failure),
        (Kind::Block(_), Some(last)) if matches!(last.kind, Kind::Statement(_)) => {
            matches!(last.operand().kind, Kind::Call | Kind::Method(..)) && !last.any(&|part| part.is_marker())
                || may_diverge(last.operand())
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests;
