//! The paths and patterns for a record's variants.

use crate::plan::program::Unit;
use crate::plan::shape::{FieldId, RecordId, RegionId, Storage, Variant};
use proc_macro2::TokenStream;
use quote::quote;

/// `Record` or `Record::Variant`.
pub fn variant_path(unit: &Unit, record: RecordId, variant: &Variant) -> TokenStream {
    let (record, name) = (&unit.shape[record], &variant.name);
    let ty = &record.name;
    if record.is_struct() {
        quote!(#ty)
    } else {
        quote!(#ty::#name)
    }
}

/// Matches a record that got to `region`, and binds `fields`.
pub fn region(unit: &Unit, region: RegionId, fields: &[FieldId]) -> TokenStream {
    alternatives(unit, unit.shape[region].record, &mut unit.shape.variants_in(region), fields)
}

pub(super) fn alternatives(
    unit: &Unit,
    record: RecordId,
    variants: &mut dyn Iterator<Item = &Variant>,
    fields: &[FieldId],
) -> TokenStream {
    let (runtime, shape) = (&unit.runtime, &unit.shape);
    let mut bindings = TokenStream::new();
    for field in fields {
        let (name, local) = (&shape[*field].name, &shape[*field].local);
        bindings.extend(if name == local { quote!(#local,) } else { quote!(#name: #local,) });
    }
    let alternatives = variants.map(|variant| {
        let (path, rest) =
            (variant_path(unit, record, variant), (variant.fields.len() > fields.len()).then(|| quote!(..)));
        let pattern = if variant.fields.is_empty() { path } else { quote!(#path { #bindings #rest }) };
        match variant.storage {
            Storage::Implied => quote!(#runtime::None),
            _ if shape[record].has_implied_variant => quote!(#runtime::Some(#pattern)),
            _ => pattern,
        }
    });
    quote!(#(#alternatives)|*)
}
