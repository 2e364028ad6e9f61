//! The passes that `late` adds to `infer`. They keep stage 1 from doing what the plain function would not.
//!
//! | What could go wrong | Module |
//! |---|---|
//! | a call gives another answer each time | `effects` |
//! | an index or an overflow panics | `hazards` |
//! | code runs that a test on stage-1 data was there to prevent | `guards`, `exits`, `premises` with `conditions` |
//! | a loop or a recursion runs away | `loops`, `sharing` with `subtrees` |
//! | stage-1 work is lost without a word | `warnings` |

mod conditions;
pub mod effects;
mod exits;
mod guards;
mod hazards;
mod loops;
mod premises;
mod sharing;
mod subtrees;
pub mod warnings;

pub(super) use exits::hoist_exits;
pub(super) use guards::as_branches;
pub(super) use loops::bound_loops;
pub(super) use premises::state_premises;
pub(super) use sharing::{judge_group, Course};

use super::rules::Stages;
use super::solver::Fact::Variable;
use super::survey::Usage;
use super::Analysis;
use crate::items::traits::may_borrow;
use crate::items::ty::Ty;
use crate::syntax::form;
use crate::syntax::tree::{Expr, Kind, Macro, Node, VarId};

/// Whether `test` holds of `expr` or of anything in it.
fn any_node(expr: &Node, test: &dyn Fn(&Node) -> bool) -> bool {
    test(expr) || expr.parts.iter().any(|part| any_node(part, test))
}

impl Analysis<'_> {
    /// Whether evaluating `expr` once more changes nothing, and gives the same value.
    pub(super) fn can_repeat(&self, expr: &Node) -> bool {
        let Some(start) = self.survey.find(expr).map(|about| about.extent.start) else { return false };
        let is_outer = |id: VarId| self.survey.locals[&id].declared_at < start;
        !any_node(expr, &|part| {
            let Some(about) = self.survey.find(part) else { return true };
            let is_taken = about.usage == Usage::Value && !self.subject.plain.is_copy(&self.types.get(part));
            let is_outer_place = form::root(part).is_some_and(is_outer);
            match part.kind {
                Kind::Macro(Macro::Unknown | Macro::Print | Macro::Write) | Kind::Fail | Kind::Success => true,
                Kind::Next | Kind::Prev | Kind::Hold(_) | Kind::Try(_) | Kind::Jump(_) => true,
                _ if is_outer_place && (is_taken || about.usage == Usage::Mutable) => true,
                _ => self.effect(part).is_some() || self.site(part, super::calls::Marking::Unmarked).is_some(),
            }
        })
    }

    /// Whether the value of `expr` may borrow from a temporary, which a `let` would drop sooner than a `match`.
    pub(super) fn borrows_a_temporary(&self, expr: &Node) -> bool {
        let is_temporary = |part: &Node| {
            let ty = self.types.get(part);
            self.survey.find(part).is_none_or(|about| matches!(about.usage, Usage::Shared | Usage::Mutable))
                && matches!(part.kind, Kind::Call | Kind::Method(..) | Kind::Struct(..) | Kind::Macro(_) | Kind::Array)
                && !matches!(ty, Ty::Ref(..) | Ty::Iter(_))
                && !self.subject.plain.is_copy(&ty)
        };
        may_borrow(&self.types.get(expr)) && expr.parts.iter().any(|part| any_node(part, &is_temporary))
    }

    /// Whether `expr` uses stage-1 variables, and no others from outside it.
    fn is_on_early_data(&self, stages: &Stages, expr: &Node) -> bool {
        let Some(start) = self.survey.find(expr).map(|about| about.extent.start) else { return false };
        let is_outer = |id: &VarId| self.survey.locals.get(id).is_none_or(|local| local.declared_at < start);
        let mut outer = expr.variables().into_iter().filter(is_outer).peekable();
        outer.peek().is_some() && outer.all(|id| !stages.holds(Variable(id)))
    }

    fn changes(&self, code: &Expr, id: VarId) -> bool {
        code.any(&|part| matches!(part.kind, Kind::Variable(own) if own == id) && self.survey.is_change(part))
    }
}
