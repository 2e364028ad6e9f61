//! Whether a recursion visits each part of a tree at most once. If so, it needs no table to end.

use crate::infer::solver::Fact::Control;
use crate::infer::termination::{Judge, Recursive};
use crate::infer::Analysis;
use crate::items::ty::{Arg, Ty};
use crate::stdlib::types::Quality;
use crate::syntax::form;
use crate::syntax::tree::{ExprId, Header, Kind, Mutability, Node, Pattern, VarId};
use crate::util::graph::components;
use quote::ToTokens;

/// The methods of std's that give their receiver's parts, each once.
const VIEWS: &[&str] =
    &["as_ref", "as_deref", "as_slice", "iter", "values", "enumerate", "rev", "skip", "unwrap", "expect"];
/// How many `let`s and patterns an argument is followed back through.
const DEEPEST: usize = 16;

#[derive(Clone, PartialEq, Eq)]
enum Step {
    /// A field, or a literal index.
    Member(String),
    /// What the pattern of this `let`, `match` or loop binds to the variable.
    Bound(ExprId, VarId),
}

/// A parameter, by its position, and the steps that lead from it to a part.
type Descent = (usize, Vec<Step>);

pub fn walks_a_tree(judged: &[(&Recursive, Judge)], functions: usize) -> bool {
    let routes = |(call, judge): &(&Recursive, Judge)| -> Vec<Option<Descent>> {
        let route = |(argument, ty): &(Node, Ty)| is_tree(ty).then(|| judge.body.route(argument, DEEPEST))?;
        call.site.arguments.iter().map(route).collect()
    };
    let mut routes: Vec<Vec<Option<Descent>>> = judged.iter().map(routes).collect();
    // A parameter counts only if every call gives it a part of another that counts, and of no other's.
    loop {
        let is_spoiled = |function: usize, position: usize| {
            judged
                .iter()
                .zip(&routes)
                .any(|((call, _), own)| call.callee == function && own.get(position).is_none_or(Option::is_none))
        };
        let is_spoiling = |(index, position): &(usize, usize)| {
            routes[*index][*position].as_ref().is_some_and(|(root, _)| {
                is_spoiled(judged[*index].0.caller, *root)
                    || routes[*index].iter().flatten().filter(|(other, _)| other == root).count() > 1
            })
        };
        let all =
            routes.iter().enumerate().flat_map(|(index, own)| (0..own.len()).map(move |position| (index, position)));
        let spoiling: Vec<(usize, usize)> = all.filter(is_spoiling).collect();
        if spoiling.is_empty() {
            break;
        }
        spoiling.into_iter().for_each(|(index, position)| routes[index][position] = None);
    }
    let steps = |index: usize| routes[index].iter().flatten().flat_map(|(_, steps)| steps);
    let idle = |caller: usize| -> Vec<usize> {
        let own = (0..judged.len()).filter(|index| judged[*index].0.caller == caller && steps(*index).next().is_none());
        own.map(|index| judged[index].0.callee).collect()
    };
    let goes_round = components(functions, &idle)
        .iter()
        .any(|cycle| cycle.iter().any(|caller| idle(caller).iter().any(|callee| cycle.contains(callee))));
    let is_repeated = |index: usize| {
        let (call, judge) = &judged[index];
        let is_early_loop = |id: &ExprId| {
            !judge.stages.holds(Control(*id))
                && judge
                    .stages
                    .decisions
                    .iter()
                    .any(|point| point.expr.id == *id && matches!(point.expr.kind, Kind::Loop(..)))
        };
        let mut loops = call.point.arms.iter().map(|(id, _)| *id).filter(is_early_loop);
        loops.any(|id| !steps(index).any(|step| matches!(step, Step::Bound(binder, _) if *binder == id)))
    };
    let overlap = |one: usize, other: usize| {
        let ((first, judge), (second, _)) = (&judged[one], &judged[other]);
        let pairs = routes[one]
            .iter()
            .flatten()
            .flat_map(|own| routes[other].iter().flatten().map(move |theirs| (own, theirs)));
        first.caller == second.caller
            && judge.parting(first.point, second.point).is_none()
            && !pairs.into_iter().any(|(own, theirs)| are_apart(own, theirs))
    };
    !goes_round
        && !(0..judged.len()).any(|index| is_repeated(index) || (0..index).any(|earlier| overlap(earlier, index)))
}

/// Whether a parameter of this type points to something that owns its parts.
fn is_tree(ty: &Ty) -> bool {
    let shares = |part: &Ty| match part {
        Ty::Named(named) => {
            Quality::Counted.of(&named.name) || named.args.iter().any(|argument| matches!(argument, Arg::Lifetime(_)))
        }
        other => matches!(other, Ty::Ref(..)) || other.is_vague(),
    };
    matches!(ty, Ty::Ref(_, Mutability::Shared, to) if !to.any(&shares))
}

fn are_apart((root, steps): &Descent, (other_root, other_steps): &Descent) -> bool {
    root == other_root
        && match steps.iter().zip(other_steps).find(|(one, other)| one != other) {
            Some((Step::Member(_), Step::Member(_))) => true,
            Some((Step::Bound(one, _), Step::Bound(other, _))) => one == other,
            _ => false,
        }
}

impl Analysis<'_> {
    fn route(&self, expr: &Node, depth: usize) -> Option<Descent> {
        let ty = self.types.get(expr);
        let owned = if let (Ty::Ref(_, _, to), false) = (&ty, matches!(expr.kind, Kind::Field(_) | Kind::Index)) {
            to
        } else {
            &ty
        };
        let is_shared = owned.any(&|part| matches!(part, Ty::Named(named) if Quality::Counted.of(&named.name)));
        if is_shared
            || matches!(owned, Ty::Ref(..))
            || (matches!(expr.kind, Kind::Field(_)) && ty.any(&|part| matches!(part, Ty::Ref(..))))
            || ty.is_vague()
        {
            return None;
        }
        let further = |base: &Node, step: Step, depth: usize| {
            self.route(base, depth).map(|(root, steps)| (root, [steps, vec![step]].concat()))
        };
        match &expr.kind {
            Kind::Paren | Kind::Borrow(Mutability::Shared) | Kind::Unary(syn::UnOp::Deref(_)) => {
                self.route(expr.operand(), depth)
            }
            Kind::Field(member) => further(expr.base(), Step::Member(member.to_token_stream().to_string()), depth),
            Kind::Index => further(expr.base(), Step::Member(form::integer(expr.index())?.to_string()), depth),
            Kind::Method(name, _) if VIEWS.iter().any(|view| name == view) => {
                (!self.subject.plain.has_crate_method(&self.types.get(expr.receiver()), name))
                    .then(|| self.route(expr.receiver(), depth))?
            }
            Kind::Variable(id) if !self.survey.locals[id].mentions.iter().any(|mention| mention.is_change) => {
                let local = &self.survey.locals[id];
                let (Some(binder), Some(origin)) = (&local.binder, &local.origin) else {
                    return Some((self.constant_parameters.iter().position(|own| *own == Some(*id))?, Vec::new()));
                };
                let is_item = matches!(binder.kind, Kind::Loop(_, Header::For(_)));
                match pattern_of(binder, *id)? {
                    pattern if !is_item && pattern.as_variable().is_some() => self.route(origin, depth.checked_sub(1)?),
                    // `whole @ …` is no smaller, and the rest of a slice may be as long as a stack is deep.
                    pattern if pattern.syntax.to_token_stream().to_string().contains('@') => None,
                    _ => further(origin, Step::Bound(binder.id, *id), depth.checked_sub(1)?),
                }
            }
            _ => None,
        }
    }
}

fn pattern_of(binder: &Node, id: VarId) -> Option<&Pattern> {
    let patterns = std::iter::once(binder).chain(&binder.parts).filter_map(|node| match &node.kind {
        Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Arm(pattern, _) | Kind::Loop(_, Header::For(pattern)) => {
            Some(&**pattern)
        }
        _ => None,
    });
    patterns.into_iter().find(|pattern| pattern.variables.iter().any(|(_, own)| *own == id))
}
