//! Rewrites that keep a body's meaning and let more of it stay at stage 1. A first solution shows where they help.

use super::build::{bottom_up, holes, rebuilt, Builder};
use super::rules::Stages;
use super::solver::Fact::{Control, Late, Needed, Variable, Work};
use super::survey::Usage;
use super::{syntax, Body};
use crate::tree::{self, Closure, Expr, Kind, Mutability, Node, Pattern, Tree, VarId};
use crate::ty::{Class, Printer, Ty};
use crate::{names, tokens};
use proc_macro2::{Ident, Span};
use quote::{quote_spanned, ToTokens};
use std::rc::Rc;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Pat};

/// The most nodes that an arm may have, if a condition is to be split around two copies of it.
const LARGEST_COPY: usize = 80;

/// Returns whether anything changed.
pub fn conditions_and_iterators(body: &Body, stages: &Stages, tree: &mut Tree) -> bool {
    // What the user has put at stage 2 stays as it is written.
    !tree.body.any(&|expr| matches!(expr.kind, Kind::Next))
        && rewrite(body, stages, tree, |improver, expr| match &expr.kind {
            Kind::If if stages.holds(Control(expr.id)) && expr.parts.len() <= 3 => {
                improver.split(&expr.parts[0], &expr.parts[1], expr.parts.get(2), expr.span)
            }
            Kind::Method(name, _) => improver.as_loop(expr, &name.to_string()),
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

    /// The `for` loop that an iterator's method stands for, if stage 1 can iterate and has work to do on each item.
    fn as_loop(&mut self, call: &Node, name: &str) -> Option<Node> {
        let step = if call.parts.len() == 1 && call.parts[0].is_method("map") { &call.parts[0] } else { call };
        let (source, function) = (&step.parts[0], step.parts.last()?);
        let Kind::Closure(closure) = &function.kind else { return None };
        let (code, item) = (function.parts[0].clone(), closure.params.last()?);
        if !self.is_worth_a_loop(source, function, closure) {
            return None;
        }
        let (span, runtime, ty) = (names::at(call.span), self.build.runtime.clone(), self.body.types.get(call));
        let state = self.build.fresh("state", span, Mutability::Mutable);
        let [now, before, after] = [(); 3].map(|()| self.build.variable(state, span));
        let [first, second] = holes();
        let (initial, each, result) = match (name, closure.params.as_slice()) {
            ("for_each", [_]) => {
                let each = self.build.statement(code);
                return Some(self.for_loop(item, source, vec![each]));
            }
            ("any" | "all", [_]) => return Some(self.search(name, item, source, code)),
            ("fold", [accumulator, _]) if call.parts.len() == 3 => {
                let accumulator = self.build.declare(accumulator.clone(), Some(before), &[], span);
                let update = self.build.splice(quote_spanned!(span=> #first = #second), &[now, code], &[]);
                (call.parts[1].clone(), vec![accumulator, self.build.statement(update)], after)
            }
            ("sum" | "product", [_]) if ty.is_number() && ty.is_nameable() => {
                let number =
                    Printer { runtime: &runtime, definitions: &self.body.subject.plain.definitions }.ground(&ty);
                let (method, op) =
                    (names::local(name), if name == "sum" { quote::quote!(+=) } else { quote::quote!(*=) });
                let neutral = quote_spanned!(span=> #runtime::Option::<#number>::None.into_iter().#method::<#number>());
                let update = self.build.splice(quote_spanned!(span=> #first #op #second), &[now, code], &[]);
                (self.build.splice(neutral, &[], &[]), vec![self.build.statement(update)], after)
            }
            ("collect" | "max" | "min", [_])
                if step.id != call.id && (name != "collect" || ty.class() == Class::Vec) =>
            {
                let push = self.build.splice(quote_spanned!(span=> #first.push(#second)), &[now, code], &[]);
                let result = rebuilt(call, vec![self.build.method(after, "into_iter")]);
                let empty = self.build.splice(quote_spanned!(span=> #runtime::Vec::new()), &[], &[]);
                (empty, vec![self.build.statement(push)], result)
            }
            _ => return None,
        };
        let (declaration, repeated) = (self.build.bind(state, initial), self.for_loop(item, source, each));
        let parts = vec![declaration, self.build.statement(repeated), result];
        let block = self.build.block(parts, span);
        Some(self.build.operand(block))
    }

    fn is_worth_a_loop(&self, source: &Node, function: &Node, closure: &Closure) -> bool {
        let is_iterator = matches!(self.body.types.get(source), Ty::Iter(_))
            || self.body.types.get(source).class() == Class::Range
            || source.is_method("iter");
        let returns = |part: &Expr| match part.kind {
            Kind::Jump(jump) => jump.target() == closure.target,
            Kind::Try(target) => target == closure.target,
            Kind::Macro(tree::Macro::Unknown) => true,
            _ => false,
        };
        let works = |part: &Expr| matches!(part.kind, Kind::Call | Kind::Method(..) | Kind::If | Kind::Match);
        is_iterator
            && self.stages.holds(Late(function.id))
            && (closure.capture.is_none() || !self.body.survey.about(function).is_exclusive)
            && closure.output.is_none()
            && !syntax::is_place(source)
            && self.has_only_early_variables(source)
            && !source.any(&|part| matches!(part.kind, Kind::Closure(_)) && part.any(&works))
            && function.any(&works)
            && !function.any(&returns)
    }

    /// `'found: { for item in source { if test { break 'found true } } false }`
    fn search(&mut self, name: &str, item: &Pattern, source: &Node, test: Node) -> Node {
        let (span, target, [value]) = (names::at(test.span), self.build.symbols.new_target(), holes());
        let [found, missed] =
            [name == "any", name != "any"].map(|answer| self.build.splice(quote::quote!(#answer), &[], &[]));
        let test = self.build.operand(test);
        let test = if name == "any" { test } else { self.build.splice(quote_spanned!(span=> !#value), &[test], &[]) };
        let stop = self.build.jump(target, Some(found), span);
        let each = self.build.branch(test, stop, None, span);
        let repeated = self.for_loop(item, source, vec![each]);
        let parts = vec![self.build.statement(repeated), missed];
        let block = self.build.labelled_block(Some(target), parts, span);
        self.build.operand(block)
    }

    fn for_loop(&mut self, item: &Pattern, source: &Node, mut each: Vec<Node>) -> Node {
        let (span, [items, body], mut item) = (names::at(source.span), holes(), item.clone());
        if item.annotation.is_some() {
            let whole = self.build.fresh("item", span, Mutability::Shared);
            let value = self.build.variable(whole, span);
            each.insert(0, self.build.declare(item, Some(value), &[], span));
            item = self.build.pattern(&[whole]);
        }
        let rust = quote_spanned!(span=> for #item in #items #body);
        let kind = Kind::Loop(self.build.symbols.new_target(), tree::Header::For(Rc::new(item)));
        let each = self.build.block(each, span);
        self.build.around_two(kind, rust, [source.clone(), each])
    }
}
