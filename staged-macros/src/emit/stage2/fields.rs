//! How stage 2 gets at what a record holds: the patterns for its variants, and references to its fields.

use super::Stage2;
use crate::check::term::Site;
use crate::emit::record::variant_path;
use crate::plan::shape::{Content, FieldId, RecordId, RegionId, Storage, Variant};
use crate::util::names;
use proc_macro2::{Span, TokenStream};
use quote::quote;

impl<'a> Stage2<'a> {
    /// The variants that stage 2 can meet among those that pass through `region`.
    pub fn variants(&self, region: RegionId) -> impl Iterator<Item = &'a Variant> {
        let shape = &self.unit.shape;
        shape[shape[region].record].variants[shape[region].variants.clone()]
            .iter()
            .filter(|variant| variant.storage != Storage::Skipped)
    }

    /// Matches a record that got to `region`, and binds `fields`.
    pub fn pattern(&self, region: RegionId, fields: &[FieldId]) -> TokenStream {
        self.alternatives(self.unit.shape[region].record, self.variants(region), fields)
    }

    fn alternatives(
        &self,
        record: RecordId,
        variants: impl Iterator<Item = &'a Variant>,
        fields: &[FieldId],
    ) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let bindings = fields.iter().map(|field| {
            let (name, local) = (&shape[*field].name, &shape[*field].local);
            if name == local {
                quote!(#local)
            } else {
                quote!(#name: #local)
            }
        });
        let bindings: Vec<TokenStream> = bindings.collect();
        let alternatives = variants.map(|variant| {
            let (path, rest) =
                (variant_path(self.unit, record, variant), (variant.fields.len() > fields.len()).then(|| quote!(..)));
            let pattern = if variant.fields.is_empty() { path } else { quote!(#path { #(#bindings,)* #rest }) };
            match variant.storage {
                Storage::Implied => quote!(#runtime::None),
                _ if shape[record].has_implied_variant() => quote!(#runtime::Some(#pattern)),
                _ => pattern,
            }
        });
        quote!(#(#alternatives)|*)
    }

    /// A reference to the record.
    pub fn scrutinee(&mut self, id: RecordId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        match shape[id].field.map(|field| (field, &shape[field].content)) {
            Some((field, Content::Record(_))) => self.field(field),
            Some((field, Content::Rest(_))) => {
                let optional = self.field(field);
                quote!(#runtime::reached(#optional))
            }
            _ => {
                let local = &shape[id].local;
                quote!(#local)
            }
        }
    }

    /// A reference to the field. Past a jump no pattern is around the code, so the field is looked up where it is used.
    pub fn field(&mut self, id: FieldId) -> TokenStream {
        let shape = &self.unit.shape;
        let (field, record) = (&shape[id], shape[shape[id].region].record);
        let (name, local) = (&field.name, &field.local);
        if let Some((_, used)) = self.open.iter_mut().find(|(region, _)| *region == field.region) {
            if !used.contains(&id) {
                used.push(id);
            }
            return quote!(#local);
        }
        let scrutinee = self.scrutinee(record);
        if shape[record].is_struct() && !shape[record].has_implied_variant() {
            return quote!((&#scrutinee.#name));
        }
        let holders = self.variants(shape[record].region).filter(|variant| variant.fields.contains(&id));
        let (pattern, runtime) = (self.alternatives(record, holders, &[id]), &self.unit.runtime);
        quote!((match #scrutinee { #pattern => #local, _ => #runtime::unreachable() }))
    }

    pub fn field_at(&mut self, site: Site, span: Span) -> Option<TokenStream> {
        let reference = self.field(*self.unit.shape.field_at.get(&site)?);
        Some(
            reference
                .into_iter()
                .map(|mut token| {
                    token.set_span(names::at(span));
                    token
                })
                .collect(),
        )
    }
}
