//! Says of each recursive call whether stage 2 runs it as a loop.

use super::captions::Captions;
use crate::check::term::Call;
use crate::plan::program::Unit;
use crate::plan::tail::{Obstacle, TailCall};

/// One line for each call that stays within the function's group.
pub fn notes(unit: &Unit) -> Vec<String> {
    let recursive = unit.calls.iter().copied().filter(|call| unit.group.callee(call).is_some());
    let note = |call: &Call| {
        let fate = unit
            .tail_calls
            .loops
            .get(&call.origin)
            .map_or_else(|| recursion(unit, call), |tail_call| repetition(unit, tail_call));
        format!("`{}` {fate}.", Captions(unit).call(call))
    };
    recursive.map(note).collect()
}

fn repetition(unit: &Unit, call: &TailCall) -> String {
    let locals = call.locals.iter().map(|local| format!("`{local}`"));
    let has_macros = unit.tail_calls.probes.iter().any(|probe| unit.tail_calls.macro_statements.contains(probe));
    let probed = if has_macros { "a live temporary or a macro's variable" } else { "a live temporary" };
    let doubts: Vec<String> = locals.chain(call.has_probes.then(|| probed.to_owned())).collect();
    if doubts.is_empty() {
        "is a loop".to_owned()
    } else {
        format!("is a loop, but recurses if {} has a destructor", doubts.join(" or "))
    }
}

fn recursion(unit: &Unit, call: &Call) -> String {
    let reason = match unit.tail_calls.obstacles.get(&call.origin) {
        None => "it is not a tail call of the function".to_owned(),
        Some(Obstacle::CaughtFailure) => "its failure is caught".to_owned(),
        Some(Obstacle::MixedResult) => "the function's result is not a single `Next`".to_owned(),
        Some(Obstacle::OtherSignature) => {
            "the two functions differ in generics or result, or one takes a closure or an `impl Trait`".to_owned()
        }
        Some(Obstacle::Static) => "the callee declares a `static`, which a loop would copy".to_owned(),
        Some(Obstacle::NewType(argument)) => {
            format!("`{}` may not have the type of the caller's own argument", Captions(unit).expression(argument))
        }
        Some(Obstacle::MayBorrow(argument)) => {
            format!("`{}` may borrow from a local", Captions(unit).expression(argument))
        }
        Some(Obstacle::Shadowed(local)) => format!("a shadowed `{local}` may have a destructor"),
        Some(Obstacle::HiddenDestructor) => {
            "a macro, pattern or temporary may have left a destructor pending".to_owned()
        }
    };
    format!("recurses: {reason}")
}
