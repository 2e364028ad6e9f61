//! Rewrites that keep a body's meaning and let more of it stay at stage 1. A first solution shows where they help.

mod loops;

use super::build::{bottom_up, holes, rebuilt, Builder};
use super::rules::Stages;
use super::solver::Fact::{Control, Needed, Variable, Work};
use super::survey::Usage;
use super::{syntax, Body};
use crate::syntax::tree::{self, Expr, Kind, Mutability, Node, Pattern, Tree, VarId};
use crate::util::{names, tokens};
use proc_macro2::{Ident, Span};
use quote::{quote_spanned, ToTokens};
use std::collections::HashSet;
use std::rc::Rc;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Pat};

/// The most nodes that an arm may have, if a condition is to be split around two copies of it.
const LARGEST_COPY: usize = 80;

/// Returns whether anything changed.
pub fn conditions_and_iterators(body: &Body, stages: &Stages, tree: &mut Tree) -> bool {
    let is_question = |expr: &Expr| matches!(expr.kind, Kind::Try(_) | Kind::Success);
    let mut questioned = HashSet::new();
    tree.body.visit(&mut |expr| questioned.extend(is_question(expr).then(|| expr.parts[0].id)));
    // What the user has put at stage 2 stays as it is written.
    !tree.body.any(&|expr| matches!(expr.kind, Kind::Next))
        && rewrite(body, stages, tree, |improver, expr| match &expr.kind {
            Kind::If if stages.holds(Control(expr.id)) && expr.parts.len() <= 3 => {
                improver.split(&expr.parts[0], &expr.parts[1], expr.parts.get(2), expr.span)
            }
            Kind::Method(..) if !questioned.contains(&expr.id) => improver.as_loop(expr, None),
            _ if is_question(expr) => improver.as_loop(&expr.parts[0], Some(expr)),
            _ => None,
        })
}

/// Returns whether anything changed.
pub fn arms(body: &Body, stages: &Stages, tree: &mut Tree) -> bool {
    rewrite(body, stages, tree, |improver, expr| {
        (matches!(expr.kind, Kind::Match) && !stages.holds(Control(expr.id))).then(|| {
            let arms = expr.parts[1..].iter().map(|arm| improver.matched_again(&expr.parts[0], arm));
            rebuilt(expr, std::iter::once(expr.parts[0].clone()).chain(arms).collect())
        })
    })
}

fn rewrite(body: &Body, stages: &Stages, tree: &mut Tree, rule: impl Fn(&mut Improver, &Node) -> Option<Node>) -> bool {
    let build = Builder { symbols: &mut tree.symbols, runtime: body.subject.function.options.runtime() };
    let mut improver = Improver { body, stages, build };
    let improved = bottom_up(&tree.body, &mut |expr| rule(&mut improver, &expr).unwrap_or(expr));
    !Rc::ptr_eq(&std::mem::replace(&mut tree.body, improved), &tree.body)
}

impl Body<'_> {
    /// Whether `scrutinee` is still there, unchanged, in an arm that matches it against `pattern`.
    pub(super) fn can_match_again(&self, scrutinee: &Node, pattern: &Pattern) -> bool {
        let words = tokens::words(scrutinee.to_token_stream());
        if pattern.variables.iter().any(|(name, _)| words.contains(&names::plain(name))) {
            return false;
        }
        let is_lookup = |part: &Expr| {
            matches!(part.kind, Kind::Variable(_) | Kind::Literal(_) | Kind::Paren | Kind::Field(_) | Kind::Index)
                || matches!(part.kind, Kind::Unary(_) | Kind::Borrow(Mutability::Shared))
        };
        let is_borrowed = matches!(scrutinee.kind, Kind::Borrow(_))
            || self.subject.is_copy(&self.types.get(scrutinee))
            || self.survey.about(scrutinee).usage == Usage::Shared;
        is_borrowed && !self.survey.about(scrutinee).is_exclusive && !scrutinee.any(&|part| !is_lookup(part))
    }
}

struct Improver<'a> {
    body: &'a Body<'a>,
    stages: &'a Stages,
    build: Builder<'a>,
}

fn operands(condition: &Node, op: &BinOp) -> Vec<Node> {
    match &condition.unwrapped().kind {
        Kind::Binary(own) if std::mem::discriminant(own) == std::mem::discriminant(op) => {
            condition.unwrapped().parts.iter().flat_map(|part| operands(part, op)).collect()
        }
        _ => vec![condition.clone()],
    }
}

/// `pattern` with `_` for each variable that is not to be kept.
fn binding_only(pattern: &Pattern, keep: &dyn Fn(VarId) -> bool) -> Pattern {
    struct Unbind<'p>(&'p [(Ident, VarId)]);
    impl VisitMut for Unbind<'_> {
        fn visit_pat_mut(&mut self, part: &mut Pat) {
            visit_mut::visit_pat_mut(self, part);
            match part {
                Pat::Ident(name) if self.0.iter().any(|(dropped, _)| *dropped == name.ident) => {
                    *part = name.subpat.take().map_or_else(|| syn::parse_quote!(_), |(_, inside)| *inside);
                }
                _ => {}
            }
        }
        fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
            self.visit_pat_mut(&mut field.pat);
            if !matches!(*field.pat, Pat::Ident(_)) {
                field.colon_token.get_or_insert_with(Default::default);
            }
        }
    }
    let (variables, dropped): (Vec<_>, Vec<_>) = pattern.variables.iter().cloned().partition(|(_, id)| keep(*id));
    let mut syntax = pattern.syntax.clone();
    Unbind(&dropped).visit_pat_mut(&mut syntax);
    Pattern { syntax, annotation: None, variables }
}

fn size(expr: &Node) -> usize {
    1 + expr.parts.iter().map(size).sum::<usize>()
}

impl Improver<'_> {
    /// An arm with late variables becomes `P => { let P = scrutinee else { unreachable() }; body }`, where the outer
    /// `P` binds only the early ones. Then stage 1 can still choose the arm.
    fn matched_again(&mut self, scrutinee: &Node, arm: &Node) -> Node {
        let Kind::Arm(pattern, attrs) = &arm.kind else { return arm.clone() };
        let is_late = |id: VarId| self.stages.holds(Variable(id));
        let (outer, mut inner) = (binding_only(pattern, &|id| !is_late(id)), binding_only(pattern, &is_late));
        if inner.variables.is_empty() {
            return arm.clone();
        } else if let Pat::Or(cases) = &inner.syntax {
            inner.syntax = syn::parse_quote!((#cases));
        }
        let ([value, otherwise], span, runtime) = (holes(), names::at(arm.span), self.build.runtime.clone());
        let parts = [
            self.build.copy(scrutinee),
            self.build.splice(quote_spanned!(span=> { #runtime::unreachable() }), &[], &[]),
        ];
        let rust = quote_spanned!(span=> let #inner = #value else #otherwise;);
        let declaration = self.build.around_two(Kind::Let(Rc::new(inner), [].into()), rust, parts);
        let body = self.build.block(vec![declaration, arm.parts[0].clone()], span);
        let rust = quote_spanned!(span=> #(#attrs)* #outer => #value,);
        self.build.around(Kind::Arm(Rc::new(outer), attrs.clone()), rust, body)
    }

    /// `if early || late { a } else { b }` is `if early { a } else if late { a } else { b }`. That way stage 1 does
    /// not speculate `b` where `early` was there to guard it. Likewise for `&&`, and for operands in any order.
    fn split(&mut self, condition: &Node, then: &Node, otherwise: Option<&Node>, span: Span) -> Option<Node> {
        let Kind::Binary(op) = condition.unwrapped().kind else { return None };
        let (mut rest, is_or) = (operands(condition, &op), matches!(op, BinOp::Or(_)));
        let settled = if is_or { Some(then) } else { otherwise };
        let at = (0..rest.len()).find(|at| self.can_go_first(&rest[..*at], &rest[*at]))?;
        if !tree::is_lazy(&op) || settled.into_iter().chain(&rest[..at]).map(size).sum::<usize>() > LARGEST_COPY {
            return None;
        }
        let early = rest.remove(at);
        // The second copy of the arm would be in the scope of what `early` binds.
        if matches!((&early.kind, otherwise), (Kind::Test(pattern), Some(arm)) if self.build.would_capture(pattern, arm))
        {
            return None;
        }
        // What came before it still runs.
        let before = self.joined(&rest[..at], &op).map(|before| self.build.copy(&before));
        let mut parts: Vec<Node> = before.map(|before| self.build.ignore(before)).into_iter().collect();
        parts.extend(settled.map(|arm| self.build.copy(arm)));
        let settled = (!parts.is_empty()).then(|| self.build.block(parts, condition.span));
        let rest = self.joined(&rest, &op)?;
        let open = self.split(&rest, then, otherwise, span);
        let open = open.unwrap_or_else(|| self.build.branch(rest, then.clone(), otherwise.cloned(), span));
        Some(if is_or {
            self.build.branch(early, settled?, Some(open), span)
        } else {
            self.build.branch(early, open, settled, span)
        })
    }

    fn can_go_first(&self, before: &[Node], operand: &Node) -> bool {
        let is_inert = |expr: &Node| {
            let changes = |part: &Expr| self.body.survey.find(part).is_none_or(|about| about.usage == Usage::Mutable);
            !syntax::has_test(expr) && !expr.any(&changes) && self.body.survey.about(expr).exits.is_empty()
        };
        let is_early = match operand.kind {
            Kind::Test(_) => self.has_only_early_variables(operand),
            _ => !self.stages.holds(Work(operand.id)) && self.body.survey.find(operand).is_some(),
        };
        is_early && (before.is_empty() || before.iter().chain([operand]).all(is_inert))
    }

    /// For code that is at stage 2 in the first solution only because what is around it is.
    fn has_only_early_variables(&self, expr: &Node) -> bool {
        let Some(start) = self.body.survey.find(expr).map(|about| about.extent.start) else { return false };
        let is_outer = |id: &VarId| self.body.survey.locals.get(id).is_none_or(|local| local.declared_at < start);
        let mut outer = expr.variables().into_iter().filter(is_outer).peekable();
        let follows_from_it = |id| self.stages.solver.proof(Variable(id)).any(|(fact, _)| fact == Needed(expr.id));
        outer.peek().is_some() && outer.all(|id| !self.stages.holds(Variable(id)) || follows_from_it(id))
    }

    fn joined(&mut self, operands: &[Node], op: &BinOp) -> Option<Node> {
        let [left, right] = holes();
        operands.iter().cloned().reduce(|first, second| {
            self.build.around_two(Kind::Binary(*op), quote::quote!(#left #op #right), [first, second])
        })
    }
}
