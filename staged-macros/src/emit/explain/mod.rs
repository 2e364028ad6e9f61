//! The `explain` option: `EXPLAIN`, which is the split as readable source.

mod calls;
mod captions;
mod listing;
mod print;
mod tidy;

use super::functions::Method;
use super::{boundary, Bodies};
use crate::generics::Host;
use crate::program::Program;
use listing::Listings;
use proc_macro2::TokenStream;
use quote::quote;

pub fn items(program: &Program, bodies: Bodies) -> TokenStream {
    let mut listings = Listings::new(program);
    let mut output = TokenStream::new();
    for unit in &program.units {
        if unit.function.options.explain.is_none() || !unit.function.signature.has_entry_points() {
            continue;
        }
        let (vis, name) = (boundary::visibility(unit), unit.function.display_name());
        let text = if matches!(bodies, Bodies::Real) { listings.text(unit) } else { String::new() };
        let docs = format!(" How `{name}` was split: the boundary's types and both stages, as source to read.");
        let rust = quote!(#[doc = #docs] #vis const EXPLAIN: &'static str = #text;);
        output.extend(super::implement(unit, Host::Boundary, &[Method { host: Host::Boundary, rust }]));
    }
    output
}
