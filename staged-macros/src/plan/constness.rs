//! Which stages are `const`.

use super::program::{Program, Unit};
use super::recursion::seen;

/// The function's callees must have been decided.
pub(super) fn of_stage_one(program: &Program, unit: &Unit) -> bool {
    unit.function.written.constness.is_some()
        && unit.function.options.memo.is_none()
        && !unit.group.is_recursive()
        && !unit.shape.needs_heap()
        && !unit.holds_unknown_type()
        && unit.calls.iter().copied().filter_map(seen).all(|callee| callee == unit.id || program[callee].is_const)
}
