//! What the arrow for a call says: the stage-2 conditions around the call, and what it passes.

use super::captions::Captions;
use crate::check::term::Call;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::seen;
use crate::plan::shape::Content;
use crate::syntax::tree::{Expr, Kind, Stage};
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};

/// Outer conditions past these would crowd the picture.
const MOST_CONDITIONS: usize = 3;

/// An expression for the runtime's `Label`.
pub fn of(program: &Program, unit: &Unit, call: &Call) -> TokenStream {
    let (runtime, around) = (&unit.runtime, conditions(unit, call));
    let is_alike = |other: &Call| other.site != call.site && conditions(unit, other) == around;
    let detail = match seen(call) {
        Some(callee) if !around.is_empty() && !neighbours(unit, call).into_iter().any(is_alike) => {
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

/// The calls that are stored in the same region as `call`, or like it are not stored.
fn neighbours<'t>(unit: &Unit<'t>, call: &Call) -> Vec<&'t Call> {
    let shape = &unit.shape;
    let Some(region) = shape.field_at.get(&call.site).map(|field| shape[*field].region) else {
        return unit.calls.iter().copied().filter(|other| !shape.field_at.contains_key(&other.site)).collect();
    };
    let own = shape[region].fields.iter().map(|field| &shape[*field]).filter(|field| field.region == region);
    own.filter_map(|field| if let Content::Call(other, _) = field.content { Some(other) } else { None }).collect()
}

#[derive(PartialEq)]
struct Condition {
    /// What is matched, if `text` is a pattern.
    scrutinee: Option<String>,
    text: String,
}

/// From the outside in, back to the loop entry or closure that the call's card stands for.
fn conditions(unit: &Unit, call: &Call) -> Vec<Condition> {
    let (captions, path) = (Captions(unit), unit.ancestry.path_to(call.origin));
    let (mut stage, mut found) = (Stage::One, Vec::new());
    for (depth, step) in path.windows(2).enumerate() {
        match (stage, &step[0].kind) {
            (Stage::One, Kind::Loop(..) | Kind::Closure(_)) => found.clear(),
            (Stage::One, _) => {}
            (Stage::Two, _) => found.extend(condition(captions, step[0], step[1]).map(|text| {
                let is_arm = matches!(step[0].kind, Kind::Arm(..));
                Condition { scrutinee: is_arm.then(|| captions.expression(path[depth - 1].head())), text }
            })),
        }
        stage = step[0].stage_inside(stage);
    }
    found.split_off(found.len().saturating_sub(MOST_CONDITIONS))
}

/// What must hold for `whole` to run its `part`.
fn condition(captions: Captions, whole: &Expr, part: &Expr) -> Option<String> {
    match &whole.kind {
        Kind::Arm(pattern, _) if whole.body().id == part.id => {
            let guard = whole.guard().into_iter();
            Some(captions.pattern(quote!(#pattern #(if #guard)*)))
        }
        Kind::If => match whole.parts.iter().position(|own| own.id == part.id)? {
            0 => None,
            2 => Some(captions.negation(&whole.head().to_token_stream())),
            block if block % 2 == 1 => whole.parts.get(block - 1).map(|condition| captions.expression(condition)),
            _ => Some("else".to_owned()),
        },
        Kind::Binary(syn::BinOp::And(_)) if whole.right().id == part.id => Some(captions.expression(whole.left())),
        Kind::Binary(syn::BinOp::Or(_)) if whole.right().id == part.id => {
            Some(captions.negation(&whole.left().to_token_stream()))
        }
        _ => None,
    }
}

/// `k = k - n - 1`, for each stage-2 argument that is not passed on under the same name.
fn late_arguments(unit: &Unit, call: &Call, callee: &Unit) -> String {
    let written = unit.ancestry.node(call.origin).map_or(&[][..], |node| node.inputs());
    let change = |(param, argument): (&crate::check::term::Binding, _)| {
        let (name, value) = (param.name.as_ref().filter(|_| param.ty.is_late())?, Captions(unit).expression(argument));
        (*name != value).then(|| format!("{name} = {value}"))
    };
    callee.body.params.iter().zip(written).filter_map(change).collect::<Vec<_>>().join("\n")
}
