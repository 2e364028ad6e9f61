//! The type whose methods are split.

use super::{name_elided, parameter_name, Definitions};
use crate::items::ty::{Printer, TypeScope};
use crate::syntax::tree::Stage;
use crate::util::names::Namer;
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Attribute;

/// The impl block around a method.
#[derive(Clone)]
pub struct Owner {
    pub attrs: Vec<Attribute>,
    pub generics: syn::Generics,
    pub self_type: syn::Type,
    /// The type that gets the generated methods, and its parameters. Stage 1's half of a mixed type may have fewer.
    pub host_type: TokenStream,
    pub host_generics: syn::Generics,
}

impl Owner {
    pub fn of(block: &syn::ItemImpl, definitions: &Definitions, runtime: &TokenStream) -> Self {
        let (mut generics, mut self_type, mut namer) =
            (block.generics.clone(), (*block.self_ty).clone(), Namer::default());
        name_elided(&mut self_type, &mut || {
            let lifetime = namer.label("owner");
            generics.params.insert(0, syn::parse_quote!(#lifetime));
            lifetime
        });
        let ty = TypeScope { definitions, self_type: None, closure_parameters: &[] }.read_quietly(&self_type);
        let (mut host_type, mut host_generics) = (self_type.to_token_stream(), generics.clone());
        if ty.is_mixed() {
            host_type = Printer { runtime, definitions }.at_stage(&ty, Stage::One);
            // Each method repeats the bounds that it needs.
            let used = tokens::words(host_type.clone());
            let kept = generics.params.iter().filter(|parameter| used.contains(&parameter_name(parameter)));
            if kept.clone().count() < generics.params.len() {
                host_generics = syn::Generics { params: kept.cloned().collect(), where_clause: None, ..host_generics };
            }
        }
        Owner { attrs: block.attrs.clone(), generics, self_type, host_type, host_generics }
    }
}
