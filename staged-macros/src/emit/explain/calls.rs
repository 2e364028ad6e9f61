//! Says of each recursive call whether stage 2 runs it as a loop.

use super::captions::Captions;
use crate::program::Unit;
use crate::tail::TailCall;
use crate::term::{Call, Outcome};

/// One line for each call that stays within the function's group.
pub fn notes(unit: &Unit) -> Vec<String> {
    let recursive = unit.body.term.calls().into_iter().filter(|call| unit.group.callee(call).is_some());
    let note = |call: &Call| {
        let fate = unit.tail_calls.loops.get(&call.origin).map_or_else(|| recursion(call), repetition);
        format!("`{}` {fate}.", Captions(unit).call(call))
    };
    recursive.map(note).collect()
}

fn repetition(call: &TailCall) -> String {
    let locals = call.locals.iter().map(|local| format!("`{local}`"));
    let doubts: Vec<String> = locals.chain(call.has_probes.then(|| "a live temporary".to_owned())).collect();
    if doubts.is_empty() {
        "is a loop".to_owned()
    } else {
        format!("is a loop, but recurses if {} has a destructor", doubts.join(" or "))
    }
}

fn recursion(call: &Call) -> String {
    let reason = match call.outcome {
        Outcome::Caught(_) => "its failure is caught",
        _ => "it is not a tail call, or a local may be in use during it",
    };
    format!("recurses: {reason}")
}
