//! A `break` or a `continue` must name its loop, once a rewrite has put a labelled block between the two.

use crate::syntax::builder::rebuilt;
use crate::syntax::form;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Expr, Jump, Kind, Node, TargetId};
use crate::util::ids::IdSet;
use proc_macro2::Ident;
use quote::{quote_spanned, ToTokens};
use std::rc::Rc;
use syn::Lifetime;

pub fn name_loops(body: &Node) -> Node {
    named(body, &mut Vec::new(), &mut IdSet::new())
}

/// `around` has the targets that `expr` is in, and `wanted` gets the loops that need a label.
fn named(expr: &Node, around: &mut Vec<Node>, wanted: &mut IdSet<TargetId>) -> Node {
    let depth = around.len();
    around.extend(expr.kind.own_target().map(|_| expr.clone()));
    let expr = rebuilt(expr, expr.parts.iter().map(|part| named(part, around, wanted)).collect());
    around.truncate(depth);
    match expr.kind {
        _ if form::written_label(&expr).is_some() => expr,
        Kind::Jump(jump) if matches!(around.last().map(|inner| &inner.kind), Some(Kind::Block(_))) => {
            let is_its_loop = |outer: &&Node| matches!(outer.kind, Kind::Loop(own, _) if own == jump.target());
            let Some(repeated) = around.iter().find(is_its_loop) else { return expr };
            wanted.insert(jump.target());
            with_label(&expr, &label(repeated, jump.target()))
        }
        Kind::Loop(target, _) if wanted.contains(&target) => with_label(&expr, &label(&expr, target)),
        _ => expr,
    }
}

/// A loop has its label's edition, so a new label takes the user's span.
pub fn label(repeated: &Node, target: TargetId) -> Lifetime {
    form::written_label(repeated).unwrap_or_else(|| Lifetime::new(&format!("'staged_loop_{}", target.0), repeated.span))
}

/// The jump or the loop `expr`, which has no label, with this one.
pub fn with_label(expr: &Node, label: &Lifetime) -> Node {
    let span = crate::util::names::at(expr.span);
    let slots: Vec<_> = (0..expr.parts.len()).map(|at| hole(at).into_token_stream()).collect();
    let rust = match expr.kind {
        Kind::Jump(jump) => {
            let keyword = Ident::new(if let Jump::Break(_) = jump { "break" } else { "continue" }, span);
            quote_spanned!(span=> #keyword #label #(#slots)*)
        }
        _ => {
            let rest = expr.template.fill_with(&slots);
            quote_spanned!(span=> #label: #rest)
        }
    };
    Rc::new(Expr {
        id: expr.id,
        kind: expr.kind.clone(),
        template: Template::new(rust),
        parts: expr.parts.clone(),
        span: expr.span,
    })
}
