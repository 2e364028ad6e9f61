//! Turns to the crate for a function that would not compile with only its own item in sight.

use super::term::Form;
use super::Body;
use crate::items::traits::may_borrow;
use crate::items::{FunctionId, Source};
use crate::syntax::tree::Tree;
use crate::typing::{hints_from_crate, Hints};
use crate::util::error::Errors;

/// Checks a function. If it is marked and has holds of unknown type, checks it again with what the crate says of those.
pub fn with_crate(source: &Source, id: FunctionId, tree: &mut Tree, hints: &mut Hints, errors: &mut Errors) -> Body {
    let (function, before) = (&source.functions[id.0], errors.count());
    let body = super::function(source, function, tree, hints, errors);
    if function.options.infer.is_some() || errors.count() > before {
        return body;
    }
    *hints = hints_from_crate(source, id, tree, &body.types);
    match hints.values().next() {
        Some(_) => super::function(source, function, tree, hints, errors),
        None => body,
    }
}

/// Whether a held type hides a lifetime, or comes from the crate and may borrow from a parameter that hides one.
pub fn needs_crate_lifetimes(source: &Source, id: FunctionId, body: &Body, hints: &Hints) -> bool {
    let options = &source.functions[id.0].options;
    let mut is_needed = options.infer.is_none() && hints.values().any(|hint| may_borrow(&hint.ty));
    body.term.visit(&mut |term| {
        if let (Form::Hold(hold), None) = (&term.form, &options.late) {
            is_needed |= source.definitions.hides_lifetime(&hold.ty);
        }
    });
    is_needed
}
