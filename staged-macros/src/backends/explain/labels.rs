//! What the arrow for a call says: the stage-2 conditions around the call, and what it passes.

use super::captions::{path_to, Captions};
use crate::check::term::Call;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::seen;
use crate::syntax::tree::{Expr, Kind, Stage};
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};

/// Outer conditions past these would crowd the picture.
const MOST_CONDITIONS: usize = 3;

/// An expression for the runtime's `Label`.
pub fn of(program: &Program, unit: &Unit, call: &Call) -> TokenStream {
    let (runtime, around) = (&unit.runtime, conditions(unit, call));
    let region_of = |call: &Call| unit.shape.field_at.get(&call.site).map(|field| unit.shape[*field].region);
    let is_alike = |other: &Call| {
        other.site != call.site && region_of(other) == region_of(call) && conditions(unit, other) == around
    };
    let detail = match seen(call) {
        Some(callee) if !around.is_empty() && !unit.body.term.calls().into_iter().any(is_alike) => {
            late_arguments(unit, call, &program[callee])
        }
        _ => Captions(unit).call(call),
    };
    let question = around.first().and_then(|first| first.scrutinee.as_ref());
    let question = question.map(|scrutinee| format!("match {scrutinee}")).unwrap_or_default();
    let lines = around.iter().enumerate().map(|(index, Condition { scrutinee, text })| match scrutinee {
        Some(scrutinee) if index > 0 => format!("{scrutinee} is {text}"),
        _ => text.clone(),
    });
    let condition = lines.collect::<Vec<_>>().join("\n");
    quote!(#runtime::Label { question: #question, condition: #condition, detail: #detail })
}

#[derive(PartialEq)]
struct Condition {
    /// What is matched, if `text` is a pattern.
    scrutinee: Option<String>,
    text: String,
}

/// From the outside in, back to the loop entry or closure that the call's card stands for.
fn conditions(unit: &Unit, call: &Call) -> Vec<Condition> {
    let (captions, path) = (Captions(unit), path_to(&unit.tree.body, call.origin));
    let (mut stage, mut found) = (Stage::One, Vec::new());
    for (depth, step) in path.windows(2).enumerate() {
        match (stage, &step[0].kind) {
            (Stage::One, Kind::Loop(..) | Kind::Closure(_)) => found.clear(),
            (Stage::One, _) => {}
            (Stage::Two, _) => found.extend(condition(captions, step[0], step[1]).map(|text| {
                let is_arm = matches!(step[0].kind, Kind::Arm(..));
                Condition { scrutinee: is_arm.then(|| captions.expression(&path[depth - 1].parts[0])), text }
            })),
        }
        stage = step[0].stage_inside(stage);
    }
    found.split_off(found.len().saturating_sub(MOST_CONDITIONS))
}

/// What must hold for `whole` to run its `part`.
fn condition(captions: Captions, whole: &Expr, part: &Expr) -> Option<String> {
    let (parts, index) = (&whole.parts, whole.parts.iter().position(|own| own.id == part.id)?);
    match &whole.kind {
        Kind::Arm(pattern, _) if index + 1 == parts.len() => {
            let guard = &parts[..index];
            Some(captions.pattern(quote!(#pattern #(if #guard)*)))
        }
        Kind::If if index % 2 == 1 => Some(captions.expression(&parts[index - 1])),
        Kind::If if index == 2 => Some(captions.negation(&parts[0].to_token_stream())),
        Kind::If if index > 0 => Some("else".to_owned()),
        Kind::Binary(syn::BinOp::And(_)) if index == 1 => Some(captions.expression(&parts[0])),
        Kind::Binary(syn::BinOp::Or(_)) if index == 1 => Some(captions.negation(&parts[0].to_token_stream())),
        _ => None,
    }
}

/// `k = k - n - 1`, for each stage-2 argument that is not passed on under the same name.
fn late_arguments(unit: &Unit, call: &Call, callee: &Unit) -> String {
    let path = path_to(&unit.tree.body, call.origin);
    let written = path.last().map_or(&[][..], |node| &node.parts[node.parts.len().saturating_sub(call.args.len())..]);
    let change = |(param, argument): (&crate::check::term::Binding, _)| {
        let (name, value) = (param.name.as_ref().filter(|_| param.ty.is_late())?, Captions(unit).expression(argument));
        (*name != value).then(|| format!("{name} = {value}"))
    };
    callee.body.params.iter().zip(written).filter_map(change).collect::<Vec<_>>().join("\n")
}
