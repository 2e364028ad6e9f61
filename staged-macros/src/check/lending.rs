//! A closure that changes the shape of mixed data may be lent only to a function that stage 2 cannot keep from calling it.

use super::Body;
use crate::items::FunctionId;
use crate::syntax::tree::Node;
use crate::util::error::Errors;
use crate::util::graph::reachable;

/// What one body does with staged closures. A callee is `None` if it is out of sight.
#[derive(Default)]
pub(super) struct ClosureUses {
    pub is_any: bool,
    /// Whether it may call or lend one under stage-2 control.
    pub is_speculated: bool,
    pub lent_to: Vec<Option<FunctionId>>,
    pub reshaping: Vec<(Option<FunctionId>, Node)>,
}

pub fn check_lent_closures(bodies: &[Body], errors: &mut Errors) {
    let borrowers = |function: usize| bodies[function].closure_uses.lent_to.iter().flatten().map(|id| id.0).collect();
    let is_doubtful = |function: usize| {
        let uses = &bodies[function].closure_uses;
        uses.is_speculated || uses.lent_to.contains(&None)
    };
    for (callee, closure) in bodies.iter().flat_map(|body| &body.closure_uses.reshaping) {
        if callee.is_none_or(|callee| reachable(callee.0, &borrowers).into_iter().any(is_doubtful)) {
            let problem = "this closure changes the shape of mixed data, but stage 2 may decide whether it runs";
            let help = "keep the whole value in a `Next`, or call the closure only under stage-1 control in the same `#[staged] mod`";
            errors.report(closure, problem, help);
        }
    }
}
