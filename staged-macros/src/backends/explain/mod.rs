//! The `explain` option: `EXPLAIN`, which is the split as readable source, and `dot()`, which draws a boundary.

mod calls;
mod captions;
mod drawing;
mod labels;
mod listing;
mod marked;
mod markers;
mod print;
mod tidy;

use crate::emit::{boundary, Bodies};
use crate::plan::generics::{where_clause, Host};
use crate::plan::program::{Program, Unit};
use drawing::Drawing;
use listing::Listings;
use proc_macro2::TokenStream;
use quote::quote;

pub fn items(program: &Program, bodies: Bodies) -> TokenStream {
    let asked: Vec<&Unit> = program.units.iter().filter(|unit| unit.function.options.explain.is_some()).collect();
    if asked.is_empty() {
        return TokenStream::new();
    }
    let (mut listings, mut output) = (Listings::new(program), TokenStream::new());
    for unit in asked.iter().filter(|unit| unit.function.signature.has_entry_points()) {
        let text = if matches!(bodies, Bodies::Real) { listings.text(unit) } else { String::new() };
        output.extend(entry_points(program, unit, &text));
    }
    let drawn = program.with_inner_boundaries(&|unit| unit.function.options.explain.is_some());
    output.extend(drawn.into_iter().map(|unit| Drawing::new(program, unit).items(bodies)));
    output
}

fn entry_points(program: &Program, unit: &Unit, text: &str) -> TokenStream {
    let (vis, name, runtime) = (boundary::visibility(unit), unit.function.display_name(), &unit.runtime);
    let about = format!(" How `{name}` was split: the boundary's types and both stages, as source to read.");
    let clause = where_clause(&Drawing::new(program, unit).closure_bounds());
    let closures = (!clause.is_empty()).then(
        || quote!(#[doc = ""] #[doc = " Each closure must have returned the boundary of a function with `explain`."]),
    );
    // Rustdoc would print a bare literal in full, as one escaped line.
    let rust = quote! {
        #[doc = #about]
        #vis const EXPLAIN: &'static str = #runtime::identity(#text);
        /// A picture of this boundary in Graphviz's language, for `dot -Tsvg`. A huge one is cut short, and says so.
        #closures
        #[must_use]
        #vis fn dot(&self) -> #runtime::String #clause { #runtime::Picture::of(self) }
    };
    crate::emit::in_impl(unit, Host::Boundary, rust)
}
