//! What one function's options ask of the functions that it calls.

use super::program::{Program, Unit};
use super::recursion::seen;
use crate::items::FunctionId;

impl<'t> Program<'t> {
    /// The functions that are `chosen`, and all that `next` leads to from them, in source order.
    pub fn spread(&self, chosen: &dyn Fn(&Unit) -> bool, next: &dyn Fn(&Unit) -> Vec<FunctionId>) -> Vec<&Unit<'t>> {
        let mut is_found = vec![false; self.units.len()];
        let mut pending: Vec<FunctionId> = self.units.iter().filter(|unit| chosen(unit)).map(|unit| unit.id).collect();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_found[id.0], true) {
                pending.extend(next(&self[id]));
            }
        }
        self.units.iter().filter(|unit| is_found[unit.id.0]).collect()
    }

    /// The functions that are `chosen`, and those whose records can be inside their boundaries.
    #[cfg(any(feature = "explain", feature = "residual", feature = "serde"))]
    pub fn with_inner_boundaries(&self, chosen: &dyn Fn(&Unit) -> bool) -> Vec<&Unit<'t>> {
        self.spread(chosen, &|unit| [unit.callees().as_slice(), &unit.group.members].concat())
    }

    /// The functions whose stage 2 runs in the loop of `unit`'s tail calls, `unit` first.
    pub fn tail_loop_members(&self, unit: &Unit) -> Vec<&Unit<'t>> {
        let tail_callees = |caller: &Unit| caller.tail_calls.loops.values().map(|call| call.callee).collect();
        let mut members = self.spread(&|other| other.id == unit.id, &tail_callees);
        members.retain(|member| member.id != unit.id);
        members.insert(0, &self[unit.id]);
        members
    }
}

impl Unit<'_> {
    /// The functions of the block that it calls, with repeats.
    pub fn callees(&self) -> Vec<FunctionId> {
        self.calls.iter().copied().filter_map(seen).collect()
    }
}

/// The functions that are wanted with their markers erased, and those that they call.
pub(super) fn plain_functions(program: &Program) -> Vec<FunctionId> {
    let wanted = program.spread(&|unit| unit.function.has_plain_function(), &|unit| unit.callees());
    wanted.iter().map(|unit| unit.id).collect()
}
