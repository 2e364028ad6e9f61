//! Rewrites that let stage 1 decide a branch that it otherwise could not.

use crate::syntax::builder::{holes, Builder};
use crate::syntax::tree::{self, Kind, Node, VarId};
use crate::util::names;
use proc_macro2::Span;
use quote::quote_spanned;
use std::rc::Rc;
use syn::{BinOp, Pat};

/// The most nodes that an arm may have, if a condition is to be split around two copies of it.
const LARGEST_COPY: usize = 80;

/// Whether an operand of a condition is stage 1's, and may be evaluated before the operands in front of it.
pub type CanGoFirst<'f> = &'f dyn Fn(&[Node], &Node) -> bool;

/// An arm with late variables becomes `P => { let P = scrutinee else { unreachable() }; body }`, where the outer
/// `P` binds only the early ones. Then stage 1 can still choose the arm.
pub fn matched_again(build: &mut Builder, scrutinee: &Node, arm: &Node, is_late: &dyn Fn(VarId) -> bool) -> Node {
    let Kind::Arm(pattern, attrs) = &arm.kind else { return arm.clone() };
    let (outer, mut inner) = (pattern.binding_only(&|id| !is_late(id)), pattern.binding_only(is_late));
    if inner.variables.is_empty() {
        return arm.clone();
    } else if let Pat::Or(cases) = &inner.syntax {
        inner.syntax = syn::parse_quote!((#cases));
    }
    let ([value, otherwise], span, runtime) = (holes(), names::at(arm.span), build.runtime.clone());
    let parts = [build.copy(scrutinee), build.splice(quote_spanned!(span=> { #runtime::unreachable() }), &[], &[])];
    let rust = quote_spanned!(span=> let #inner = #value else #otherwise;);
    let declaration = build.around_two(Kind::Let(Rc::new(inner), [].into()), rust, parts);
    let body = build.block(vec![declaration, arm.body().clone()], span);
    let rust = quote_spanned!(span=> #(#attrs)* #outer => #value,);
    build.around(Kind::Arm(Rc::new(outer), attrs.clone()), rust, body)
}

/// `if early || late { a } else { b }` is `if early { a } else if late { a } else { b }`. That way stage 1 does
/// not speculate `b` where `early` was there to guard it. Likewise for `&&`, and for operands in any order.
pub fn early_operand_first(
    build: &mut Builder,
    condition: &Node,
    then: &Node,
    otherwise: Option<&Node>,
    span: Span,
    can_go_first: CanGoFirst,
) -> Option<Node> {
    let Kind::Binary(op) = condition.unwrapped().kind else { return None };
    let (mut rest, is_or) = (operands(condition, &op), matches!(op, BinOp::Or(_)));
    let decided = if is_or { Some(then) } else { otherwise };
    let at = (0..rest.len()).find(|at| can_go_first(&rest[..*at], &rest[*at]))?;
    if !tree::is_lazy(&op) || decided.into_iter().chain(&rest[..at]).map(size).sum::<usize>() > LARGEST_COPY {
        return None;
    }
    let early = rest.remove(at);
    // The second copy of the arm would be in the scope of what `early` binds.
    if matches!((&early.kind, otherwise), (Kind::Test(pattern), Some(arm)) if build.would_capture(pattern, arm)) {
        return None;
    }
    // What came before it still runs.
    let before = joined(build, &rest[..at], &op).map(|before| build.copy(&before));
    let mut parts: Vec<Node> = before.map(|before| build.ignore(before)).into_iter().collect();
    parts.extend(decided.map(|arm| build.copy(arm)));
    let decided = (!parts.is_empty()).then(|| build.block(parts, condition.span));
    let rest = joined(build, &rest, &op)?;
    let open = early_operand_first(build, &rest, then, otherwise, span, can_go_first);
    let open = open.unwrap_or_else(|| build.branch(rest, then.clone(), otherwise.cloned(), span));
    Some(if is_or { build.branch(early, decided?, Some(open), span) } else { build.branch(early, open, decided, span) })
}

fn joined(build: &mut Builder, operands: &[Node], op: &BinOp) -> Option<Node> {
    let [left, right] = holes();
    operands
        .iter()
        .cloned()
        .reduce(|first, second| build.around_two(Kind::Binary(*op), quote::quote!(#left #op #right), [first, second]))
}

fn operands(condition: &Node, op: &BinOp) -> Vec<Node> {
    match &condition.unwrapped().kind {
        Kind::Binary(own) if std::mem::discriminant(own) == std::mem::discriminant(op) => {
            condition.unwrapped().parts.iter().flat_map(|part| operands(part, op)).collect()
        }
        _ => vec![condition.clone()],
    }
}

fn size(expr: &Node) -> usize {
    1 + expr.parts.iter().map(size).sum::<usize>()
}
