//! Chooses how stage 1 runs a recursion: as it is written, from a table that shares equal calls, or not at all.

use super::subtrees::walks_a_tree;
use crate::infer::solver::Fact::Control;
use crate::infer::termination::{Judge, Recursive};
use crate::items::options::Memo;
use crate::items::ty::{Class, Ty};
use crate::items::{Answer, Function};
use crate::syntax::form;
use crate::syntax::tree::{Expr, Kind, Mutability, Node};
use quote::ToTokens;

/// The most nodes of a recursion whose keys are numbers and addresses.
const MOST_NODES: usize = 100_000;
/// The same where a key is a container, which may grow with each call.
const MOST_NODES_BY_VALUE: usize = 4_000;

/// How many `let`s an argument is followed back through.
const DEEPEST_ORIGIN: usize = 6;

pub enum Course {
    AsWritten,
    Shared(Memo),
    /// As written if each call shrinks an argument towards a base case.
    Shrinking,
    Unsplit,
}

/// How a call is told from another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Small,
    Container,
}

/// `judged` has the calls within one group of `late` functions. `is_entered` says whether another function calls one.
pub fn judge_group(judged: &[(&Recursive, Judge)], functions: &[Function], is_entered: bool) -> Course {
    let is_speculated = is_entered || judged.iter().any(|(call, judge)| judge.stages.holds(call.point.speculated));
    let branches = |(call, judge): &(&Recursive, Judge)| {
        let is_rival = |(other, _): &(&Recursive, Judge)| {
            other.caller == call.caller
                && other.point.expr.id != call.point.expr.id
                && judge.parting(call.point, other.point).is_none()
        };
        is_in_loop(call, judge) || judged.iter().any(is_rival)
    };
    if walks_a_tree(judged, functions.len()) || (!is_speculated && !judged.iter().any(branches)) {
        return Course::AsWritten;
    }
    let is_parted = judged.iter().all(|(call, judge)| {
        !is_in_loop(call, judge) && Judge::early_arguments(call).any(|argument| is_part(argument, judge))
    });
    let function = judged[0].1.body.subject.function;
    let keys: Option<Vec<Key>> =
        judged.iter().map(|(call, judge)| key_of(call, judge, &functions[call.callee])).collect();
    let (limit, Some(keyword)) = (keys.and_then(|keys| keys.into_iter().max()), function.options.infer.clone()) else {
        return Course::Unsplit;
    };
    let limit = match limit {
        Some(Key::Small) => MOST_NODES,
        _ if !is_speculated => return Course::AsWritten,
        _ if is_parted => return Course::Shrinking,
        Some(Key::Container) => MOST_NODES_BY_VALUE,
        None => return Course::Unsplit,
    };
    let can_fall_back = judged.iter().all(|(_, judge)| falls_back(judge.body.subject.function));
    let memo = Memo { by_address: Some(keyword.clone()), ..Memo::new(keyword.clone()) };
    Course::Shared(if can_fall_back {
        Memo { limit: limit.to_token_stream(), generalize: Some(keyword), ..memo }
    } else {
        memo
    })
}

/// Whether a call past the limit can run as the plain function.
fn falls_back(function: &Function) -> bool {
    function.options.owned.is_none() && function.signature.output.failure.is_none()
}

fn is_in_loop(call: &Recursive, judge: &Judge) -> bool {
    let is_around = |repeated: &Node| call.point.arms.iter().any(|(id, _)| *id == repeated.id);
    let mut loops =
        judge.stages.decisions.iter().map(|point| &point.expr).filter(|expr| matches!(expr.kind, Kind::Loop(..)));
    loops.any(|repeated| is_around(repeated) && !judge.stages.holds(Control(repeated.id)))
}

/// Whether `argument` has been moved out of an owned parameter, or is a side of one that has lost an element.
fn is_part(argument: &Node, judge: &Judge) -> bool {
    let origin = |expr: &Node| judge.body.survey.locals[expr.variables().first()?].origin.clone();
    let chain: Vec<Node> = std::iter::successors(Some(argument.clone()), origin).take(DEEPEST_ORIGIN).collect();
    let calls =
        |names: &[&str]| chain.iter().any(|link| link.any(&|part| names.iter().any(|name| part.is_method(name))));
    let is_owned =
        |expr: &Node| !matches!(judge.body.types.get(expr), Ty::Ref(..)) && !judge.body.types.get(expr).is_primitive();
    let is_moved_out = form::root(argument).is_some()
        && chain.get(1).is_some_and(|whole| whole.as_variable().is_some() && is_owned(whole));
    let is_sliced = chain.iter().any(|link| {
        link.any(&|part: &Expr| {
            matches!(part.kind, Kind::Range(_)) && part.parts.iter().any(|end| form::integer(end) > Some(0))
        })
    });
    (is_moved_out && is_owned(argument))
        || (calls(&["partition", "filter"]) && (is_sliced || calls(&["split_first", "split_last", "skip"])))
}

/// `None` if the call cannot wait on a worklist.
fn key_of(call: &Recursive, judge: &Judge, callee: &Function) -> Option<Key> {
    let (body, caller) = (judge.body, judge.body.subject.function);
    let failure = |function: &Function| function.signature.output.failure.as_ref().map(|wrapper| wrapper.class);
    let passes_failure_on =
        failure(callee).is_none() || (body.subject.is_failure(&call.point.expr) && call.site.handlers.is_empty());
    let is_alike = caller.owner_name() == callee.owner_name() && failure(caller) == failure(callee);
    if !passes_failure_on
        || !is_alike
        || callee.signature.output.has_early_value()
        || (falls_back(caller) && body.has_parameter_patterns)
    {
        return None;
    }
    let key = |(position, (argument, ty)): (usize, &(Node, Ty))| {
        let is_passed_on = argument.as_variable().is_some_and(|id| {
            body.constant_parameters
                .iter()
                .enumerate()
                .any(|(own, parameter)| *parameter == Some(id) && (own == position || call.caller != call.callee))
        });
        let lenders = match (ty, body.types.get(argument)) {
            (Ty::Ref(..), Ty::Named(_)) => body.survey.owners(argument, &body.types),
            _ => body.survey.about(argument).lenders.clone(),
        };
        match ty {
            _ if ty.is_late() => Some(Key::Small),
            _ if ty.is_mixed() || !lenders.is_empty() => None,
            Ty::Ref(_, Mutability::Shared, _) => Some(Key::Small),
            _ if is_passed_on => (body.subject.plain.is_clone(ty) == Answer::Yes).then_some(Key::Small),
            _ if !body.subject.plain.is_hashable(ty) => None,
            _ => Some(
                if ty.any(&|part| {
                    matches!(part.class(), Class::Vec | Class::String | Class::Pointer | Class::Other)
                        && matches!(part, Ty::Named(_))
                        && !body.subject.plain.is_copy(part)
                }) {
                    Key::Container
                } else {
                    Key::Small
                },
            ),
        }
    };
    call.site.arguments.iter().enumerate().map(key).try_fold(Key::Small, |largest, key| Some(largest.max(key?)))
}
