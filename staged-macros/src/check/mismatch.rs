//! The message for a value whose stage-2 parts are not where they are wanted.

use super::{Want, Why};
use crate::items::ty::Ty;
use crate::syntax::tree::{Kind, Node};
use crate::util::excerpt::excerpt;
use quote::ToTokens;

/// The problem, and the help.
pub(super) fn describe(expr: &Node, found: &Ty, want: &Want) -> (String, String) {
    let text = excerpt(expr.to_token_stream());
    let subject = if text == "…" || matches!(expr.kind, Kind::Block(_) | Kind::Closure(_)) {
        "this".to_owned()
    } else {
        format!("`{text}`")
    };
    let kind = match found {
        _ if found.is_late() => "a `Next`, whose value exists only at stage 2",
        _ if found.as_closure().is_some() => "a closure with a stage-2 part",
        _ if found.is_mixed() => "mixed data, with parts that exist only at stage 2",
        _ => "a stage-1 value",
    };
    let read = if found.is_late() { format!("`prev!({text})`") } else { "`prev!` of each part".to_owned() };
    let carry = match &expr.kind {
        Kind::Block(_) => "end the block with `next!(…)` or `hold!(…)`".to_owned(),
        Kind::Literal(_) | Kind::Path(..) => format!("write `next!({text})`"),
        _ => format!("carry it over with `hold!({text})`, or compute it at stage 2 with `next!(…)`"),
    };
    let (but, help) = match want.why {
        Why::Prev if !found.is_mixed() => ("`prev!` takes a `Next`", format!("carry it over with `hold!({text})` instead")),
        Why::Prev => ("`prev!` takes a `Next`", "take it apart at stage 1, and use `prev!` on each `Next` inside".to_owned()),
        Why::Hold if matches!(expr.kind, Kind::Hold(_)) => ("`hold!` takes a stage-1 value", "remove one `hold!`".to_owned()),
        Why::Hold => ("`hold!` takes a stage-1 value", format!("read it with {read} instead")),
        Why::Condition if found.as_closure().is_some() => ("stage 1 must decide on what it gives", super::methods::AS_A_LOOP.to_owned()),
Why::Condition => ("stage 1 must decide on it", format!("move this decision into `next!(…)`, and read the value there with {read}")),
        Why::Operand => ("this operation runs at stage 1", format!("move the operation into `next!(…)`, and read the value there with {read}")),
        _ if found.as_closure().is_some() && want.ty.as_closure().is_some() => (
            "it is not the kind of closure that is expected here",
            "give it the same `Next` parameters and result; to choose among closures, use `&dyn Fn` within one `#[staged] mod`".to_owned(),
        ),
        _ if found.is_mixed() && want.ty.is_late() => ("a single `Next` is expected here", "build the value inside `next!(…)`, with `prev!` for each part".to_owned()),
_ if found.is_mixed() && want.ty.is_mixed() => ("its stage-2 parts are not where they are expected", "make each part agree on its stage, with `next!` or `hold!`".to_owned()),
        Why::Result if found.is_mixed() => ("the function's result is at stage 1", "declare the result as `Next<…>`".to_owned()),
        Why::Result => ("the function's result has a stage-2 part", carry),
        Why::Branches if found.is_mixed() => ("a stage-1 value is expected here", "make the branches agree on the stage, with `next!` or `hold!`".to_owned()),
        Why::Branches => ("another branch gives a stage-2 value", carry),
        Why::Declared if found.is_mixed() => ("a stage-1 value is expected here", "declare what receives it as `Next<…>`, or move this code into `next!(…)`".to_owned()),
        Why::Declared => ("a value with a stage-2 part is expected here", carry),
    };
    (format!("{subject} is {kind}, but {but}"), help)
}
