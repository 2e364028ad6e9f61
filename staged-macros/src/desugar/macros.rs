//! Gives a macro at stage 2 the variables that it must have under their own names.

use crate::syntax::builder::{bottom_up, holes, Builder};
use crate::syntax::tree::{Kind, Node, Pattern, VarId};
use crate::util::names;
use quote::quote_spanned;

/// The call with a part for each variable that its macro captures. Those parts have no hole, so they never print.
pub fn with_captures(build: &mut Builder, call: &Node) -> Node {
    let Some(hidden) = build.symbols.hidden.get(&call.id).cloned() else { return call.clone() };
    let captured = hidden.captures.iter().map(|capture| build.variable(capture.variable, call.span));
    call.with_parts(call.parts.iter().cloned().chain(captured).collect())
}

/// How stage 2 gets a value of its own from a stage-1 variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Duplicate {
    Copy,
    Clone,
}

/// `let name: Next<_> = name;` for each of `variables`, and the call with its tokens unchanged, reading those.
pub fn with_late_copies(build: &mut Builder, call: &Node, variables: &[(VarId, Duplicate)]) -> (Vec<Node>, Node) {
    let (span, mut declarations, mut call) = (names::at(call.span), Vec::new(), call.clone());
    for (id, duplicate) in variables {
        let (name, mut value) = (build.symbols.variable(*id).name.clone(), build.variable(*id, span));
        if *duplicate == Duplicate::Clone {
            let ([slot], runtime) = (holes(), build.runtime.clone());
            value = build.splice(quote_spanned!(span=> #runtime::Clone::clone(&#slot)), &[value], &[]);
        }
        let copy = build.symbols.new_variable(name, false);
        let pattern = Pattern { annotation: Some(syn::parse_quote!(Next<_>)), ..build.pattern(&[copy]) };
        declarations.push(build.declare(pattern, Some(value), &[syn::parse_quote!(#[allow(unused_variables)])], span));
        call = bottom_up(&call, &mut |part| match part.kind {
            Kind::Variable(own) if own == *id => {
                build.symbols.node(Kind::Variable(copy), part.template.clone(), Vec::new(), part.span)
            }
            _ => part,
        });
    }
    (declarations, call)
}
