//! Writes a record as the decisions and values on its variant's path.

use super::{nodes, number, writer, Codec};
use crate::check::term::{Access, Outcome};
use crate::emit::patterns::variant_path;
use crate::plan::shape::{Container, Content, FieldId, RecordId, Target, Variant};
use proc_macro2::TokenStream;
use quote::quote;

impl Codec<'_> {
    pub(super) fn save_record(self, id: RecordId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let arms = shape[id].stored().map(|variant| {
            let (names, locals): (Vec<_>, Vec<_>) =
                variant.fields.iter().map(|field| (&shape[*field].name, &shape[*field].local)).unzip();
            let (path, steps) = (variant_path(self.unit, id, variant), self.save_variant(variant));
            quote!(#path { #(#names: #locals),* } => { #steps })
        });
        quote!(match self { #(#arms)* } #runtime::Ok(()))
    }

    /// With a reference to each field in its variable.
    pub(super) fn save_variant(self, variant: &Variant) -> TokenStream {
        let (shape, writer) = (&self.unit.shape, writer());
        let mut steps = TokenStream::new();
        for region in shape.path_to(variant.leaf) {
            let arm = shape[region].parent.map(|(_, arm)| number(arm));
            steps.extend(arm.map(|arm| quote!(#writer.decision(#arm)?;)));
            steps.extend(shape[region].fields.iter().map(|field| self.save_field(*field)));
        }
        steps
    }

    fn save_field(self, id: FieldId) -> TokenStream {
        let (runtime, module, shape, writer) = (&self.unit.runtime, self.module(), &self.unit.shape, writer());
        let local = &shape[id].local;
        let itself = quote!(#module::Save::save(#local, #writer)?;);
        match &shape[id].content {
            Content::Held(hold) if matches!(hold.access, Access::Index | Access::Found) => {
                quote!(#writer.index(*#local)?;)
            }
            Content::Held(_) => quote!(#writer.held(#local)?;),
            Content::Call(call, target) => {
                let (group, list) = (nodes::group(), self.list_number(*target));
                let callee = match target {
                    Target::Boundary => itself,
                    Target::Successor => quote!(let _ = #local; #writer.successor(#group())?;),
                    Target::Node(_) | Target::ClosureNode => quote!(#writer.link(#group(), #list, *#local)?;),
                };
                let Outcome::Caught(_) = call.outcome else { return callee };
                quote! {
                    match #local {
                        #runtime::Some(#local) => { #writer.decision(1)?; #callee }
                        #runtime::None => #writer.decision(0)?,
                    }
                }
            }
            Content::Record(_) => itself,
            // The decisions before it tell whether stage 1 got here.
            Content::Rest(_) => quote!(if let #runtime::Some(#local) = #local { #itself }),
            Content::Loop(entries) => {
                let (all, each) = match entries.container {
                    Container::Count => (
                        quote!(0..*#local),
                        shape[entries.record].stored().map(|only| self.save_variant(only)).collect(),
                    ),
                    Container::List => (quote!(<[_]>::iter(#local)), itself),
                    Container::Last => (quote!(#runtime::Option::iter(#local)), itself),
                };
                quote!(#writer.iterations(#all, |#writer, #local| { #each #runtime::Ok(()) })?;)
            }
        }
    }
}
