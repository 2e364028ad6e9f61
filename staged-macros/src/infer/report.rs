//! Says why things are at stage 2: for `EXPLAIN`, and in errors.

use super::careful::effects::IMPURE;
use super::crossing::UNTYPED;
use super::rules::{Limit, Point, Stages};
use super::solver::{Fact, Reason};
use super::termination::{ENDLESS, EXPONENTIAL, UNSHARED};
use super::Analysis;
use crate::items::purity::Purity;
use crate::syntax::tree::{Header, Kind, Node, VarId};
use crate::util::error::Errors;
use crate::util::excerpt::excerpt;
use crate::util::ids::IdSet;
use quote::{quote, ToTokens};

pub const LATE_PARAMETER: &str = "{} is a `Next` parameter";
/// How the reasons begin that only pass a late value on.
const FLOWS: &[&str] = &[
    "it is bound from",
    "it is changed by",
    "stage 2 uses",
    "stage 2 decides on",
    "{} is a constant",
    "{} returns a",
    "{} may jump",
];

/// A longer chain is cut in the middle.
const LONGEST_CHAIN: usize = 8;

/// The code in backquotes, or the head of it if it has a body.
pub fn quoted(expr: &Node) -> String {
    let first = expr.parts.first();
    let head = match &expr.kind {
        Kind::If => quote!(if #first),
        Kind::Match => quote!(match #first),
        Kind::Loop(_, Header::While) => quote!(while #first),
        Kind::Loop(_, Header::For(pattern)) => quote!(for #pattern in #first),
        Kind::Loop(..) => quote!(loop),
        Kind::Success | Kind::Paren => return quoted(expr.operand()),
        _ => expr.to_token_stream(),
    };
    match (excerpt(head).as_str(), &expr.kind, expr.head_name()) {
        ("…", Kind::Method(name, _), _) => format!("`….{name}(…)`"),
        ("…", Kind::Closure(_), _) => "a closure".to_owned(),
        ("…", _, Some(name)) => format!("`{name}(…)`"),
        ("…", ..) => "a longer expression".to_owned(),
        (text, ..) => format!("`{text}`"),
    }
}

fn steps(body: &Analysis, stages: &Stages, fact: Fact) -> Vec<String> {
    let mut steps = Vec::new();
    for (at, (link, reason)) in stages.solver.proof(fact).enumerate() {
        let name = if let Fact::Variable(id) = link { body.names.get(&id) } else { None };
        let reason = reason.map(|Reason(text, expr)| match *text {
            LATE_PARAMETER if body.subject.is_careful() => format!("{} is late", quoted(expr)),
            _ => text.replace("{}", &quoted(expr)),
        });
        steps.extend(match (name.filter(|_| at > 0), reason) {
            (Some(name), Some(reason)) if reason.starts_with("it ") => Some(format!("`{name}` {}", &reason[3..])),
            (Some(name), None) => Some(format!("`{name}` is at stage 2")),
            (_, reason) => reason,
        });
    }
    steps.retain(|step| !step.is_empty());
    steps.dedup();
    if steps.len() > LONGEST_CHAIN {
        steps.splice(LONGEST_CHAIN / 2..steps.len() - LONGEST_CHAIN / 2, ["…".to_owned()]);
    }
    steps
}

/// What first put `fact` at stage 2, other than the plain flow of late data. Failing that, the parameter.
pub fn first_cause(body: &Analysis, stages: &Stages, fact: Fact) -> Option<String> {
    let (mut root, mut cause) = (None, None);
    for (link, reason) in stages.solver.proof(fact) {
        let name = if let Fact::Variable(id) = link { body.names.get(&id) } else { None };
        match (reason, name) {
            (Some(Reason(LATE_PARAMETER, _)), Some(name)) => root = Some(format!("it depends on `{name}`")),
            (Some(Reason(IMPURE, call)), _) => {
                let Purity::Impure(why) = body.purity(call) else { continue };
                cause = Some(why);
            }
            (Some(Reason(text, expr)), _) if !FLOWS.iter().any(|flow| text.starts_with(flow)) && !text.is_empty() => {
                let text = text.replace("{}", &quoted(expr));
                cause = Some(
                    name.zip(text.strip_prefix("it ")).map_or(text.clone(), |(name, rest)| format!("`{name}` {rest}")),
                );
            }
            _ => {}
        }
    }
    cause.or(root)
}

/// A line for each first cause, with the variables, loops and calls that it has put at stage 2.
fn first_causes(body: &Analysis, stages: &Stages) -> Vec<String> {
    let is_inferred = |id: &VarId| !body.parameters.get(id).is_some_and(|ty| ty.is_late());
    let variables = body.survey.locals.keys();
    let variables = variables
        .iter()
        .filter(is_inferred)
        .filter_map(|id| Some((format!("`{}`", body.names.get(&id)?), Fact::Variable(id))));
    let is_loop = |point: &&Point| matches!(point.expr.kind, Kind::Loop(..));
    let code = stages
        .decisions
        .iter()
        .filter(is_loop)
        .chain(&stages.calls)
        .map(|point| (quoted(&point.expr), Fact::Control(point.expr.id)));
    let mut lines: Vec<(String, Vec<String>)> = Vec::new();
    for (name, fact) in variables.chain(code) {
        // The copy of a loop that runs past its limit is inside a marker.
        let is_marked = stages
            .solver
            .proof(fact)
            .any(|(_, reason)| matches!(reason, Some(Reason(_, marker)) if marker.is_marker()));
        let Some(cause) = first_cause(body, stages, fact).filter(|_| !is_marked) else { continue };
        match lines.iter_mut().find(|(own, _)| *own == cause) {
            Some((_, names)) if names.contains(&name) => {}
            Some((_, names)) => names.push(name),
            None => lines.push((cause, vec![name])),
        }
    }
    lines.into_iter().map(|(cause, names)| format!("At stage 2: {} ({cause}).", names.join(", "))).collect()
}

/// A chain for each late variable that the signature does not make so, and for each call that runs unsplit.
pub fn notes(body: &Analysis, stages: &Stages) -> Vec<String> {
    if body.subject.is_careful() {
        return first_causes(body, stages);
    }
    let inferred = body
        .survey
        .locals
        .iter()
        .map(|(id, _)| id)
        .filter(|id| !body.parameters.get(id).is_some_and(|ty| ty.is_late()));
    let variables =
        inferred.filter_map(|id| Some((format!("`{}` is at stage 2:", body.names.get(&id)?), Fact::Variable(id))));
    let calls =
        stages.calls.iter().map(|call| (format!("{} runs unsplit:", quoted(&call.expr)), Fact::Control(call.expr.id)));
    let chain = |(heading, fact)| {
        let steps = steps(body, stages, fact).into_iter().map(|step| format!("  - {step}"));
        std::iter::once(heading).chain(steps)
    };
    variables.chain(calls).filter(|(_, fact)| stages.holds(*fact)).flat_map(chain).collect()
}

pub fn broken_limits(body: &Analysis, stages: &Stages, errors: &mut Errors) {
    let mut reported = IdSet::new();
    for (fact, expr, limit) in
        stages.limits.iter().filter(|(fact, expr, _)| stages.holds(*fact) && reported.insert(expr.id))
    {
        let cause = |texts: &[&str]| {
            stages.solver.proof(*fact).filter_map(|(_, reason)| reason).find(|Reason(text, _)| texts.contains(text))
        };
        let (problem, help) = wording(*limit, body);
        let help = if let Some(Reason(_, value)) = cause(&[UNTYPED]) {
            format!("bind {} with its type before it is used: `let name: Type = …;`", quoted(value))
        } else if cause(&[ENDLESS, EXPONENTIAL, UNSHARED]).is_some() {
            format!("{help}; or, if the stage-1 arguments take finitely many values, add `memo`")
        } else {
            help.to_owned()
        };
        let why: String = steps(body, stages, *fact).iter().map(|step| format!("\nnote: {step}")).collect();
        errors.report(expr, problem, format!("{help}{why}"));
    }
}

/// The problem and its remedy. Under `late`, `Next` is written only to fail at stage 1.
fn wording(limit: Limit, body: &Analysis) -> (&'static str, &'static str) {
    const FAIL_LATER: [&str; 2] = [
        "to fail at stage 2, put the whole result in the `Next`: `Next<Result<…>>` or `Next<Option<…>>`",
        "to fail at stage 2, take the `Next` out of the result",
    ];
    const MAKE_LATE: &str = "add the parameter to `late(…)`";
    let (problem, helps) = match limit {
        Limit::Failure => ("this fails stage 1, but it depends on stage 2", FAIL_LATER),
        Limit::FailingCall => ("this call may fail stage 1, but it cannot be made until stage 2", FAIL_LATER),
        Limit::EarlyResult => (
            "the signature says that stage 1 gives this result, but it depends on stage 2",
            ["declare the result as `Next<…>`", "take the `Next` out of the result"],
        ),
        Limit::CountedParameter => (
            "stage 2 asks how many share this value, but each run would get a clone of it",
            ["declare the parameter as `Next<…>`", MAKE_LATE],
        ),
        Limit::UniqueParameter => (
            "stage 2 consumes or changes this parameter, but it is not `Clone`, so only one run could have it",
            [MAKE_LATE, "add the parameter to `late(…)`, or give it a `Clone` bound"],
        ),
        Limit::MutableParameter => (
            "stage 2 needs this `&mut` parameter, which it does not have",
            ["declare the parameter as `Next<&mut …>`", MAKE_LATE],
        ),
    };
    (problem, helps[usize::from(body.subject.is_careful())])
}
