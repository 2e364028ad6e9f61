//! The moves that splitting adds. A `hold!` moves its operand, and speculation runs both of two arms that each move
//! one value. Either is fine only if stage 1 has no later use for the variable.

use super::crossing::Crossing;
use super::rules::Stages;
use super::solver::{Fact, Reason};
use super::survey::{Local, Mention, Usage};
use super::Analysis;
use crate::items::traits::Answer;
use crate::items::ty::Ty;
use crate::syntax::tree::{ExprId, Node, VarId};
use crate::util::ids::{IdMap, IdSet};
use std::ops::Range;

#[derive(Default)]
pub struct Ownership {
    /// The stage-1 places that are to be cloned where the code would move them.
    pub cloned: IdSet<ExprId>,
    /// The mentions that hold an owned copy of a variable, by position.
    holds: IdMap<usize, VarId>,
    uses: IdMap<VarId, Uses>,
}

/// The positions at which stage 1 touches a variable, in order.
#[derive(Default)]
struct Uses {
    /// With the extent of the innermost and of the outermost stage-1 loop that repeats each.
    holds: Vec<(usize, Option<[Range<usize>; 2]>)>,
    /// All the others, those through its borrowers included.
    others: Vec<usize>,
    changes: Vec<usize>,
}

/// How a variable that several places hold is held once for them all.
pub enum Sharing {
    Move,
    Clone,
}

fn count_in(positions: &[usize], range: &Range<usize>) -> usize {
    positions.partition_point(|at| *at < range.end) - positions.partition_point(|at| *at < range.start)
}

impl Uses {
    fn of(local: &Local, body: &Analysis, stages: &Stages) -> Self {
        let mut uses = Uses::default();
        let borrowers = local.borrowers.iter().filter(|id| !stages.holds(Fact::Variable(*id)));
        let borrowed = borrowers.flat_map(|id| &body.survey.locals[&id].mentions).map(|mention| (mention, false));
        for (mention, is_own) in local.mentions.iter().map(|mention| (mention, true)).chain(borrowed) {
            let at = body.survey.start(&mention.expr);
            let loops = early_loops(mention, body, stages);
            if is_own && stages.is_held(&mention.expr) {
                uses.holds.push((at, loops));
                continue;
            }
            // What a loop does, it does until the loop is over.
            uses.others.extend([at].into_iter().chain(loops.map(|[_, outermost]| outermost.end - 1)));
            uses.changes.extend(mention.is_change.then_some(at));
        }
        uses.others.sort_unstable();
        uses.changes.sort_unstable();
        uses
    }

    fn is_used_after(&self, at: usize) -> bool {
        self.others.last() > Some(&at) || self.holds.last().is_some_and(|(last, _)| *last > at)
    }
}

fn early_loops(mention: &Mention, body: &Analysis, stages: &Stages) -> Option<[Range<usize>; 2]> {
    let mut loops = mention.repeats.iter().filter(|repeat| !stages.holds(Fact::Control(repeat.id)));
    let outermost = loops.next()?;
    Some([loops.next_back().unwrap_or(outermost), outermost].map(|repeat| body.survey.about(repeat).extent.clone()))
}

/// Whether stage 1 moves a value here that it is going to need again.
fn moves_too_soon(mention: &Mention, uses: &Uses, body: &Analysis, stages: &Stages) -> bool {
    let (path, at) = (&mention.path, body.survey.start(&mention.expr));
    let is_speculated = stages.speculated.get(&mention.expr.id).is_some_and(|fact| stages.holds(*fact));
    let is_behind_reference = path.id != mention.expr.id && matches!(body.types.get(&mention.expr), Ty::Ref(..));
    is_speculated
        && body.survey.about(path).usage == Usage::Value
        && !(mention.is_change || is_behind_reference || body.subject.plain.is_copy(&body.types.get(path)))
        && !(stages.holds(Fact::Late(path.id)) || stages.is_held(path))
        && !body.declared_type(path).is_some_and(|ty| ty.is_mixed())
        && uses.is_used_after(at)
}

/// Puts off to stage 2 the uses of each variable that would otherwise need a `Clone` that it may not have.
/// Returns whether there were any.
pub fn avoid_clones(body: &Analysis, stages: &mut Stages) -> bool {
    let mut found: Vec<(Fact, Reason)> = Vec::new();
    for (id, local) in body.early_locals(stages) {
        let answer = body.subject.plain.is_clone(&body.types.variable(id));
        if answer == Answer::Yes || local.is_exclusive {
            continue;
        }
        let uses = Uses::of(local, body, stages);
        let is_owned = |mention: &&Mention| {
            stages.is_held(&mention.expr) && matches!(body.crossing(&mention.expr), Ok(Crossing::Owned))
        };
        let first = local.mentions.iter().find(is_owned);
        let must_be_cloned = first.is_some_and(|first| match uses.holds.as_slice() {
            [(at, None)] => uses.is_used_after(*at),
            _ => uses.others.last() >= Some(&first.statement),
        });
        let reason = |expr: &Node| Reason("stage 2 has taken {}, which may not be `Clone`", expr.clone());
        let later = local
            .mentions
            .iter()
            .filter(|mention| first.is_some_and(|first| body.survey.start(&mention.expr) >= first.statement));
        if must_be_cloned && later.clone().all(|mention| body.survey.about(&mention.expr).usage == Usage::Shared) {
            found.extend(later.map(|mention| (Fact::Late(mention.expr.id), reason(&mention.expr))));
        } else if answer == Answer::No && local.binder.is_some() {
            let culprit =
                local.mentions.iter().find(|mention| must_be_cloned || moves_too_soon(mention, &uses, body, stages));
            found.extend(culprit.map(|mention| (Fact::Variable(id), reason(&mention.expr))));
        }
    }
    found.retain(|(fact, _)| !stages.holds(*fact));
    let is_new = !found.is_empty();
    found.into_iter().for_each(|(fact, reason)| stages.solver.because(Fact::Always, fact, reason));
    is_new
}

impl Ownership {
    pub fn of(body: &Analysis, stages: &Stages) -> Self {
        let mut ownership = Ownership::default();
        for (id, local) in body.early_locals(stages) {
            let uses = Uses::of(local, body, stages);
            for mention in &local.mentions {
                let at = body.survey.start(&mention.expr);
                if moves_too_soon(mention, &uses, body, stages) {
                    ownership.cloned.insert(mention.path.id);
                } else if stages.is_held(&mention.expr) && !body.types.is_coerced(&mention.expr) {
                    let is_last = !uses.is_used_after(at) && early_loops(mention, body, stages).is_none();
                    match (body.crossing(&mention.expr), body.types.get(&mention.expr).referent().is_primitive()) {
                        (Ok(Crossing::Owned), _) if !is_last => ownership.cloned.extend([mention.expr.id]),
                        (Ok(Crossing::Owned), _) | (Ok(Crossing::Referent), false) => {}
                        _ => continue,
                    }
                    ownership.holds.insert(at, id);
                }
            }
            ownership.uses.insert(id, uses);
        }
        ownership
    }

    /// The variables to hold before `statement`, once for all their uses in what is left of `block`.
    pub fn shared(&self, statement: &Node, block: &Node, body: &Analysis) -> Vec<(VarId, Sharing)> {
        let extent = body.survey.about(statement).extent.clone();
        let rest = extent.start..body.survey.about(block).extent.end;
        let candidates: IdSet<VarId> = extent.filter_map(|at| self.holds.get(&at).copied()).collect();
        let sharing = |id: VarId| {
            let uses = &self.uses[&id];
            let holds: Vec<_> = uses.holds.iter().filter(|(at, _)| rest.contains(at)).collect();
            let loops = || holds.iter().filter_map(|(_, loops)| loops.as_ref());
            let is_worthwhile = holds.len() > 1 || loops().any(|[innermost, _]| innermost.start >= rest.start);
            let is_last = uses.others.last() < Some(&rest.start)
                && !uses.is_used_after(rest.end - 1)
                && loops().all(|[_, outermost]| outermost.start >= rest.start);
            (is_worthwhile && body.survey.locals[&id].declared_at < rest.start && count_in(&uses.changes, &rest) == 0)
                .then_some((id, if is_last { Sharing::Move } else { Sharing::Clone }))
        };
        candidates.iter().filter_map(sharing).collect()
    }
}

impl Analysis<'_> {
    fn early_locals<'b>(&'b self, stages: &'b Stages) -> impl Iterator<Item = (VarId, &'b Local)> {
        self.survey.locals.iter().filter(|(id, _)| !stages.holds(Fact::Variable(*id)))
    }
}
