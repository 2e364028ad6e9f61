//! Reports the attributes and options that a function cannot have.

use crate::items::{AttributeRole, Function, BOUNDARY_LIFETIME};
use crate::util::error::Errors;

pub fn check(function: &Function, errors: &mut Errors) {
    for attr in function.attrs.iter().filter(|attr| AttributeRole::of(attr).is_none()) {
        errors.report(
            attr,
            "`#[staged]` cannot tell which stage this attribute is for",
            "put it on a plain function that calls that stage",
        );
    }
    let options = &function.options;
    let needs_plain = options.unsplit.as_ref().or(options.memo.as_ref().and_then(|memo| memo.generalize.as_ref()));
    if let (Some(option), true) = (needs_plain, function.signature.declares(BOUNDARY_LIFETIME)) {
        let problem =
            format!("`{option}` needs the plain function, which has no boundary for `'boundary` to borrow from");
        errors.report(option, problem, format!("remove `{option}`, or return an owned value"));
    }
}
