//! The passes that `late` adds to `infer`. They keep stage 1 from doing what the plain function would not.
//!
//! | What could go wrong | Module |
//! |---|---|
//! | a call gives another answer each time | `effects` |
//! | an index or an overflow panics | `hazards` |
//! | code runs that a test on stage-1 data was there to prevent | `guards`, `exits`, `premises` with `conditions` and `completion` |
//! | a loop or a recursion runs away | `loops`, `sharing` with `subtrees` |
//! | stage-1 work is lost without a word | `warnings` |

mod completion;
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
pub(super) use premises::{state_completions, state_premises};
pub(super) use sharing::{judge_group, Course};

use super::rules::Stages;
use super::solver::Fact::Variable;
use super::survey::Usage;
use super::Analysis;
use crate::items::traits::may_borrow;
use crate::items::ty::{Class, Ty};
use crate::syntax::form;
use crate::syntax::tree::{Expr, Kind, Macro, Node, Pattern, Tree, VarId};
use crate::util::tokens;

/// Whether the marked `tree` has a test of a hazard or a limit on a loop.
pub(super) fn uses_runtime_tests(tree: &Tree) -> bool {
    tree.body.any(&|expr| {
        matches!(expr.kind, Kind::Other) && tokens::words(expr.template.own_tokens()).contains("__private")
    })
}

/// Whether `test` holds of `expr` or of anything in it.
fn any_node(expr: &Node, test: &dyn Fn(&Node) -> bool) -> bool {
    test(expr) || expr.parts.iter().any(|part| any_node(part, test))
}

impl Analysis<'_> {
    /// Whether evaluating `expr` once more changes nothing, and gives the same value.
    pub(super) fn can_repeat(&self, expr: &Node) -> bool {
        let Some(start) = self.survey.find(expr).map(|about| about.extent.start) else { return false };
        let is_outer = |id: VarId| self.survey.local(id).declared_at < start;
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

    /// Whether `expr` has a temporary whose end could be noticed, and which a rewrite could drop at another time.
    pub(super) fn has_guard_temporary(&self, expr: &Node) -> bool {
        let is_guard =
            |part: &Node| !form::is_place(part) && self.subject.plain.may_have_destructor(&self.types.get(part));
        any_node(expr, &|part| match part.kind {
            Kind::Method(..) => {
                is_guard(part.receiver())
                    && !matches!(self.types.get(part.receiver()).class(), Class::Option | Class::Result)
            }
            Kind::Borrow(_) | Kind::Field(_) | Kind::Index | Kind::Unary(_) => is_guard(part.operand()),
            _ => false,
        })
    }

    /// Whether `expr` moves a value whose end could be noticed out of a variable that is declared before it.
    fn moves_a_guard(&self, expr: &Node) -> bool {
        let start = self.survey.find(expr).map_or(usize::MAX, |about| about.extent.start);
        let captures_all = matches!(&expr.kind, Kind::Closure(closure) if closure.capture.is_some());
        any_node(expr, &|part| {
            form::root(part)
                .is_some_and(|id| self.survey.locals.get(&id).is_some_and(|local| local.declared_at < start))
                && (captures_all || self.survey.find(part).is_none_or(|about| about.usage == Usage::Value))
                && self.subject.plain.may_have_destructor(&self.types.get(part))
        })
    }

    /// Whether `call` is the `default()` of one of the crate's types, which needs no argument to be worth doing early.
    pub(super) fn is_own_default(&self, call: &Node) -> bool {
        self.subject.is_careful()
            && call.head_name().is_some_and(|name| name == "default")
            && self.subject.plain.definitions.data_of(&self.types.get(call)).is_some()
    }

    /// Whether a name in `pattern` that looks like a variable is a constant.
    pub(super) fn names_a_constant(&self, pattern: &Pattern) -> bool {
        let plain = self.subject.plain;
        pattern
            .variables
            .iter()
            .any(|(name, _)| plain.constant(name).is_some() || plain.crate_constant(&name.clone().into()).is_some())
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
