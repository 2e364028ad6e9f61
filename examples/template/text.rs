//! Text templates, with the template and the field names early and the fields' values late.

use staged::{staged, Next};

/// Appends `template` to `out`, with each `{{name}}` replaced by the value at that name's place.
///
/// Stage 1 does the searching and finds the mistakes. Stage 2 only copies text.
#[staged(unsplit)]
pub fn render<'t>(
    template: &'t str,
    names: &[&str],
    values: Next<&[&str]>,
    out: Next<&mut String>,
) -> Result<Next<()>, TemplateError> {
    let mut rest: &'t str = template;
    while let Some((text, field)) = rest.split_once("{{") {
        let Some((name, after)) = field.split_once("}}") else {
            let offset = template.len() - rest.len() + text.len();
            return Err(TemplateError::Unclosed { offset });
        };
        let slot: usize = slot_of(name.trim(), names)?;
        next! {
            prev!(out).push_str(hold!(text: &'t str));
            prev!(out).push_str(prev!(values)[hold!(slot)]);
        };
        rest = after;
    }
    Ok(next!(prev!(out).push_str(hold!(rest))))
}

/// The place of the field `name` among `names`.
pub fn slot_of(name: &str, names: &[&str]) -> Result<usize, TemplateError> {
    match names.iter().position(|known| *known == name) {
        Some(slot) => Ok(slot),
        None => Err(TemplateError::UnknownField(name.to_owned())),
    }
}

/// A mistake in a template.
#[derive(Debug, PartialEq)]
pub enum TemplateError {
    Unclosed { offset: usize },
    UnknownField(String),
}

impl std::fmt::Display for TemplateError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Unclosed { offset } => write!(f, "the `{{{{` at byte {offset} is never closed"),
            Self::UnknownField(name) => write!(f, "there is no field `{name}`"),
        }
    }
}

impl std::error::Error for TemplateError {}
