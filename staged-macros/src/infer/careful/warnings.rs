//! Says where stage-1 work is lost, and what would keep it.

use super::effects::UNTYPED_RECEIVER;
use crate::infer::crossing::UNTYPED;
use crate::infer::report::{first_cause, quoted};
use crate::infer::rules::Stages;
use crate::infer::solver::Fact::{self, Control, Late};
use crate::infer::solver::Reason;
use crate::infer::termination::UNSHARED;
use crate::infer::{Analysis, Naming};
use crate::items::ty::Ty;
use crate::items::FunctionId;
use crate::stdlib::functions;
use crate::syntax::markers::has_marker;
use crate::syntax::tree::{self, Kind, Macro, Node, Tree, VarId};
use crate::util::ids::IdSet;
use crate::util::names;
use proc_macro2::Span;
use quote::ToTokens;

/// The methods that cost too little for their stage to matter.
const TRIFLES: &[&str] = &[
    "as_bytes",
    "as_deref",
    "as_ref",
    "as_slice",
    "as_str",
    "clone",
    "cloned",
    "copied",
    "expect",
    "into",
    "into_iter",
    "is_empty",
    "is_none",
    "is_some",
    "iter",
    "len",
    "ok",
    "to_owned",
    "to_string",
    "unwrap",
];

pub struct Warning {
    pub span: Span,
    /// A name in lower case, which rustc prints before the text.
    pub topic: &'static str,
    pub text: String,
}

/// `group` has the functions that are mutually recursive with this one.
pub(in crate::infer) fn of(body: &mut Analysis, stages: &Stages, tree: &Tree, group: &IdSet<usize>) -> Vec<Warning> {
    let mut warnings = missing_types(body, stages, tree);
    warnings.extend(unsplit_recursion(body, stages, group));
    // With a marker, the user has chosen the stages.
    let is_steered = has_marker(body.subject.function.body.to_token_stream());
    if warnings.is_empty() && !is_steered && !does_work(body, stages, &body.code) {
        warnings.push(idle_stage(body, stages));
    }
    warnings
}

/// The value nearest to the root of the proof whose type would have changed it.
fn untyped_cause(stages: &Stages, fact: Fact) -> Option<Node> {
    let causes = stages.solver.proof(fact).filter_map(|(_, reason)| match reason? {
        Reason(UNTYPED, value) => Some(value.clone()),
        Reason(UNTYPED_RECEIVER, call) => Some(call.receiver().clone()),
        _ => None,
    });
    causes.last()
}

/// What says that `expr` is at stage 2, if it is a call, a branch or a loop.
fn work_fact(body: &Analysis, stages: &Stages, expr: &Node) -> Option<Fact> {
    match &expr.kind {
        _ if !body.survey.find(expr)?.has_variables => None,
        _ if stages.sites.contains_key(&expr.id) => Some(Control(expr.id)),
        Kind::If | Kind::Match | Kind::Loop(..) => Some(Control(expr.id)),
        Kind::Call if !functions::is_constructor(expr) && !body.is_generated(expr) => Some(Late(expr.id)),
        Kind::Method(name, _) if !TRIFLES.iter().any(|trifle| name == trifle) => Some(Late(expr.id)),
        _ => None,
    }
}

fn nodes(expr: &Node, found: &mut Vec<Node>) {
    found.push(expr.clone());
    expr.parts.iter().for_each(|part| nodes(part, found));
}

fn missing_types(body: &mut Analysis, stages: &Stages, tree: &Tree) -> Vec<Warning> {
    let mut all = Vec::new();
    nodes(&body.code, &mut all);
    // Where a `?` fails, stage 2 makes the error again. Nothing is lost while it succeeds.
    let is_error = |cause: &Node| {
        cause
            .variables()
            .into_iter()
            .any(|id| !body.names.contains_key(&id) && tree.symbols.variable(id).name.to_string().starts_with("error"))
    };
    let suspect = |expr: &Node| {
        let fact = work_fact(body, stages, expr)?;
        Some((expr.clone(), fact, untyped_cause(stages, fact).filter(|cause| !is_error(cause))?))
    };
    let suspects: Vec<(Node, Fact, Node)> = all.iter().filter_map(suspect).collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    body.naming = Naming::Assumed;
    let with_types = Stages::of(body, tree);
    body.naming = Naming::Known;
    let (mut warned, mut warnings) = (Vec::new(), Vec::new());
    for (work, _, cause) in suspects.iter().filter(|(_, fact, _)| !with_types.holds(*fact)) {
        let (span, name, advice) = advice(body, tree, cause);
        if !warned.contains(&name) {
            let text = format!("{} runs at stage 2, because the macro cannot name the type of {name}: {advice}, or put it in `next!(…)` to accept that", quoted(work));
            warnings.push(Warning { span, topic: "early_work_at_stage_2", text });
            warned.push(name);
        }
    }
    warnings
}

/// Where to give `value` a type, what it is called, and how.
fn advice(body: &Analysis, tree: &Tree, value: &Node) -> (Span, String, String) {
    let Some(id) = value.as_variable() else {
        return (value.span, quoted(value), "bind it first, as in `let value: … = …;`".to_owned());
    };
    let (local, name) = (&body.survey.locals[&id], &tree.symbols.variable(id).name);
    match (body.names.contains_key(&id), local.binder.as_ref().map(|binder| &binder.kind), &local.origin) {
        (false, _, Some(origin)) => advice(body, tree, origin),
        (_, Some(Kind::Let(pattern, _)), _) if pattern.as_variable().is_some() => {
            (name.span(), format!("`{name}`"), format!("annotate `{name}`: `let {name}: … =`"))
        }
        _ => (
            name.span(),
            format!("`{name}`"),
            format!("annotate `{name}` after its pattern: `let {name}: … = {name};`"),
        ),
    }
}

fn unsplit_recursion(body: &Analysis, stages: &Stages, group: &IdSet<usize>) -> Vec<Warning> {
    let (mut blamed, mut warnings) = (Vec::new(), Vec::new());
    for point in &stages.calls {
        let (site, unsplit) = (&stages.sites[&point.expr.id], Control(point.expr.id));
        let Some(FunctionId(callee)) = site.callee.filter(|callee| group.contains(&callee.0)) else { continue };
        let Some(Reason(text, culprit)) = stages.solver.proof(unsplit).find_map(|(_, reason)| reason) else { continue };
        let is_accepted = stages
            .solver
            .proof(unsplit)
            .any(|(_, reason)| matches!(reason, Some(Reason(_, marker)) if marker.is_marker()));
        if is_accepted || untyped_cause(stages, unsplit).is_some() {
            continue;
        }
        let is_early = |(argument, ty): &&(Node, Ty)| {
            !ty.is_late()
                && !argument
                    .as_variable()
                    .is_some_and(|id| body.parameters.contains_key(&id) && !stages.holds(Fact::Variable(id)))
        };
        let position = site.arguments.iter().position(|(argument, _)| argument.id == culprit.id).or_else(|| {
            let changing = site.arguments.iter().enumerate().filter(|(_, own)| is_early(own));
            changing
                .max_by_key(|(_, (argument, _))| {
                    !body.types.get(argument).is_primitive()
                        || body.types.get(argument).class() == crate::items::ty::Class::Float
                })
                .map(|(position, _)| position)
        });
        let function = &body.subject.source.functions[callee];
        let name = position.and_then(|position| function.parameter_name(position)).unwrap_or_else(|| "…".to_owned());
        let argument = position.map_or(&site.call, |position| &site.arguments[position].0);
        let advice = match *text {
            UNSHARED => format!("stage 1 cannot tell that `{name}` ever ends it: make `{name}` an integer or a reference into the stage-1 input, or add `memo` if it takes finitely many values"),
            _ if position.is_some() => format!(
                "{} is not there at stage 1 ({}): add `{name}` to `late(…)`, or choose it from stage-1 data alone",
                quoted(argument),
                first_cause(body, stages, Late(argument.id)).unwrap_or_else(|| "it is late".to_owned()),
            ),
            _ => format!("{}: take it out of there", text.replace("{}", &quoted(culprit))),
        };
        if !blamed.contains(&name) {
            let text = format!(
                "the recursion in {} runs unsplit, because {advice}; or put the call in `next!(…)` to accept that",
                quoted(&site.call)
            );
            warnings.push(Warning { span: argument.span, topic: "unsplit_recursion", text });
            blamed.push(name);
        }
    }
    warnings
}

fn does_work(body: &Analysis, stages: &Stages, expr: &Node) -> bool {
    let is_work = match &expr.kind {
        _ if stages.sites.contains_key(&expr.id) => return !stages.holds(Control(expr.id)),
        Kind::If | Kind::Match | Kind::Loop(..) => !stages.holds(Control(expr.id)),
        Kind::Binary(op) if tree::is_lazy(op) => !stages.holds(Control(expr.id)),
        Kind::Call
        | Kind::Method(..)
        | Kind::Binary(_)
        | Kind::Index
        | Kind::Cast(_)
        | Kind::Macro(Macro::Format | Macro::Matches(_)) => !stages.holds(Late(expr.id)),
        Kind::Unary(op) => !matches!(op, syn::UnOp::Deref(_)) && !stages.holds(Late(expr.id)),
        _ => false,
    };
    (is_work && body.survey.about(expr).has_variables) || expr.parts.iter().any(|part| does_work(body, stages, part))
}

fn idle_stage(body: &Analysis, stages: &Stages) -> Warning {
    let (mut all, function) = (Vec::new(), body.subject.function);
    nodes(&body.code, &mut all);
    let is_early_parameter = |id: &VarId| body.parameters.get(id).is_some_and(|ty| !ty.is_late());
    let helper = all.iter().filter(|expr| matches!(expr.kind, Kind::Call | Kind::Method(..))).find_map(|call| {
        let name = body.subject.plain.is_crate_function(call, &body.types.get(call.base()))?;
        let is_early = |input: &Node| body.is_on_early_data(stages, input);
        (call.inputs().iter().any(is_early) && !call.inputs().iter().all(is_early)).then_some((call, name))
    });
    let on_early_data = all.iter().filter(|expr| {
        body.is_on_early_data(stages, expr)
            || (!expr.parts.is_empty() && expr.variables().iter().all(is_early_parameter))
    });
    let hindered = on_early_data
        .into_iter()
        .find_map(|expr| Some((expr, first_cause(body, stages, work_fact(body, stages, expr)?)?)));
    let (span, why) = match (helper, hindered) {
        (Some((call, name)), _) => (call.span, format!("its stage-1 data goes to `{name}`, which runs whole: put the two in one `#[staged]` module or inherent impl, and give each `late(…)`")),
        (_, Some((expr, cause))) => (expr.span, {
            let is_effect = super::any_node(expr, &|part| body.effect(part).is_some());
            let advice = if is_effect { "put it in `hold!(…)` if once is enough" } else { "give its early part a `let` or a `for` loop of its own" };
            format!("{} waits for stage 2 ({cause}): {advice}", quoted(expr))
        }),
        _ => (function.name().span(), "every operation needs a late parameter: compute something from the other parameters alone, or take `#[staged]` off".to_owned()),
    };
    Warning {
        span,
        topic: "idle_stage_1",
        text: format!("stage 1 of `{}` does no work, because {why}", names::plain(function.name())),
    }
}
