//! Whether stage 2 has anything left to do after an expression.

use super::{without_markers, Search};
use crate::items::ty::Ty;
use crate::syntax::tree::{Block, Jump, Kind, Node};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Tail,
    Inner,
}

impl Search<'_> {
    /// To break out of a block or a loop in tail position is to return.
    pub(super) fn note_exit(&mut self, expr: &Node, position: Position) {
        if let (Kind::Block(Block { target: Some(target), .. }) | Kind::Loop(target, _), Position::Tail) =
            (&expr.kind, position)
        {
            self.exits.insert(*target);
        }
    }

    /// Whether `expr` is a stage-1 `Ok(…)` or `…?`, which stage 2 does not see.
    pub(super) fn only_wraps_success(&self, expr: &Node) -> bool {
        let is_wrapper =
            matches!(expr.kind, Kind::Try(_)) || expr.head_name().is_some_and(|name| name == "Ok" || name == "Some");
        is_wrapper
            && self.function.signature.output.failure.is_some()
            && expr.parts.last().is_some_and(|inside| self.type_of(inside).is_mixed())
    }

    /// The position of the statement that comes before `rest`, in a block that is in `position`.
    pub(super) fn position_before(&self, rest: &[Node], position: Position) -> Position {
        let gives_unit = self.function.signature.output.value.at_stage_two().merged(&Ty::UNIT).is_unit();
        match rest.iter().find(|part| !self.is_nothing(part)) {
            None if gives_unit => position,
            Some(following) if gives_unit && self.only_returns(following) => Position::Tail,
            _ => Position::Inner,
        }
    }

    /// Whether all that stage 2 sees of `expr` is `()`.
    fn is_nothing(&self, expr: &Node) -> bool {
        let expr = without_markers(expr);
        match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Statement(_), [code]) => self.is_nothing(code),
            (Kind::Call, [_, inside]) => self.only_wraps_success(expr) && self.is_nothing(inside),
            (kind, parts) => matches!(kind, Kind::Tuple) && parts.is_empty(),
        }
    }

    /// Whether all that stage 2 sees of `expr` is `return`.
    fn only_returns(&self, expr: &Node) -> bool {
        let expr = without_markers(expr);
        match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Statement(_) | Kind::Jump(_), [inside]) if self.only_returns(inside) => true,
            (Kind::Jump(Jump::Break(target)), value) => {
                self.exits.contains(target) && value.iter().all(|value| self.is_nothing(value))
            }
            _ => false,
        }
    }
}
