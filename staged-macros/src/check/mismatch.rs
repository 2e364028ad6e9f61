//! The message for a value whose stage-2 parts are not where they are wanted.

use super::{Want, Why};
use crate::items::ty::Ty;
use crate::syntax::tree::{Kind, Node};
use crate::util::excerpt::excerpt;
use quote::ToTokens;

/// The problem, and the help.
pub(super) fn describe(expr: &Node, found: &Ty, want: &Want, is_in_hold: bool) -> (String, String) {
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
        Kind::Variable(_) => format!("carry it over with `hold!({text})`"),
        _ => format!("carry it over with `hold!({text})`, or compute it inside `next!(…)` from held values"),
    };
    let postpone = |what: &str| {
        match is_in_hold {
        true => format!("move {what} out of the `hold!`: read the value with {read}, and hold only the stage-1 values"),
        false => format!("move {what} into `next!(…)`; there, read the value with {read}, any other `Next` with `prev!` too, and stage-1 values with `hold!`"),
    }
    };
    let (but, help) = match want.why {
        Why::Prev if !found.is_mixed() => ("`prev!` takes a `Next`", format!("carry it over with `hold!({text})` instead")),
        Why::Prev => ("`prev!` takes a `Next`", "take it apart at stage 1, with `prev!` on each `Next` inside and `hold!` on a stage-1 part, such as its length".to_owned()),
        Why::Hold if matches!(expr.kind, Kind::Hold(_)) => ("`hold!` takes a stage-1 value", "remove one `hold!`".to_owned()),
        Why::Hold if !found.is_late() => ("`hold!` takes a stage-1 value", "hold only a stage-1 part of it, such as its length, and read each `Next` inside with `prev!`".to_owned()),
        Why::Hold => ("`hold!` takes a stage-1 value", format!("read it with {read} instead")),
        Why::Condition if found.as_closure().is_some() => ("stage 1 must decide on what it gives", super::methods::AS_A_LOOP.to_owned()),
        Why::Condition => ("stage 1 must decide on it", postpone("this decision")),
        Why::Operand => ("this operation runs at stage 1", postpone("the operation")),
        _ if found.as_closure().is_some() && want.ty.as_closure().is_some() => (
            "it is not the kind of closure that is expected here",
            "give it the same `Next` parameters and result; to choose among closures, bind each with a `let` and borrow it as `&dyn Fn(…) -> …`, within one `#[staged] mod`".to_owned(),
        ),
        _ if found.is_mixed() && want.ty.is_late() => ("a single `Next` is expected here", "build the value inside `next!(…)`, with `prev!` for each part".to_owned()),
        _ if found.is_mixed() && want.ty.is_mixed() => ("its stage-2 parts are not where they are expected", "put a `Next` exactly where the expected type has one, or change that type; `hold!` makes a `Next` of a stage-1 part".to_owned()),
        Why::Result if found.is_mixed() => ("the function's result is at stage 1", "declare the result as `Next<…>`".to_owned()),
        Why::Result => ("the function's result has a stage-2 part", carry),
        Why::Branches if found.is_mixed() => ("a stage-1 value is expected here", "make the branches agree on the stage, with `next!` or `hold!`".to_owned()),
        Why::Branches => ("another branch gives a stage-2 value", carry),
        Why::Declared if found.is_mixed() => ("a stage-1 value is expected here", "declare what receives it as `Next<…>`, to be set with `next!` and read with `prev!`; or, if that is a local variable or closure, move it into `next!(…)` with all its uses".to_owned()),
        Why::Declared => ("a value with a stage-2 part is expected here", carry),
    };
    (format!("{subject} is {kind}, but {but}"), help)
}

/// The problem and the help for `expr`, which indexes at stage 1 with `late`, a part of its index.
pub(super) fn late_index(expr: &Node, base: &Ty, late: &Node, is_next: bool) -> (String, String) {
    let value = if let Kind::Prev = late.kind { late.operand() } else { late };
    let (data, name) = (excerpt(expr.base().to_token_stream()), excerpt(value.to_token_stream()));
    let index = match expr.index().id == late.id {
        true if is_next => format!("prev!({name})"),
        true => name.clone(),
        false => "…".to_owned(),
    };
    let each = format!("`for (at, item) in {data}.iter().enumerate() {{ next!(if {index} == hold!(at) {{ … }}) }}`");
    let help = match base.is_mixed() {
        true => format!("keep the whole of `{data}` in a `Next`, and index that in stage-2 code; or prepare every item: {each}"),
        false => format!("if only stage 2 needs the item, write `hold!({data})[{index}]` in stage-2 code, outside any `hold!` or `prev!`; if stage 1 needs it, as for a staged call's stage-1 argument, prepare every one: {each}"),
    };
    (format!("`{name}` has its value only at stage 2, but stage 1 indexes with it"), help)
}
