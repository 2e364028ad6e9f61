//! What each stage has of a struct or an enum with `Next` inside.

use crate::items::ty::Printer;
use crate::items::{parameter_name, Definitions};
use crate::syntax::tree::Stage;
use crate::util::visit_mut::VisitMut;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::punctuated::Punctuated;
use syn::{Attribute, Item};

/// What comes before the fields of a struct or an enum.
pub struct DataHead<'i> {
    pub attrs: &'i mut Vec<Attribute>,
    pub name: &'i mut syn::Ident,
    pub generics: &'i mut syn::Generics,
}

pub fn head(item: &mut Item) -> Option<DataHead<'_>> {
    match item {
        Item::Struct(syn::ItemStruct { attrs, ident, generics, .. })
        | Item::Enum(syn::ItemEnum { attrs, ident, generics, .. }) => Some(DataHead { attrs, name: ident, generics }),
        _ => None,
    }
}

pub fn map_field_types(item: &mut Item, change: &dyn Fn(&syn::Type) -> TokenStream) {
    struct Fields<'c>(&'c dyn Fn(&syn::Type) -> TokenStream);
    impl VisitMut for Fields<'_> {
        fn visit_field_mut(&mut self, field: &mut syn::Field) {
            field.ty = syn::Type::Verbatim((self.0)(&field.ty));
        }
    }
    Fields(change).visit_item_mut(item);
}

/// Whether `item` is a struct, an enum or an alias with `Next` inside.
pub fn is_mixed_type(item: &Item, definitions: &Definitions) -> bool {
    match item {
        Item::Struct(syn::ItemStruct { ident, .. })
        | Item::Enum(syn::ItemEnum { ident, .. })
        | Item::Type(syn::ItemType { ident, .. }) => definitions.is_mixed_name(ident),
        _ => false,
    }
}

/// Nothing for an alias, which is written out where it is used.
pub fn at_stage(item: &Item, stage: Stage, printer: Printer) -> Option<Item> {
    let (definitions, mut item) = (printer.definitions, item.clone());
    let data = definitions.data(head(&mut item)?.name)?;
    map_field_types(&mut item, &|field| printer.at_stage(&definitions.field_type(data, field), stage));
    let DataHead { attrs, name, generics } = head(&mut item)?;
    *name = data.name_at(stage, name.span());
    let kept: Vec<String> = data.parameters_at(stage).collect();
    let dropped: Vec<String> = generics.params.iter().map(parameter_name).filter(|name| !kept.contains(name)).collect();
    let is_kept = |rust: TokenStream| crate::util::tokens::word_list(rust).iter().all(|word| !dropped.contains(word));
    generics.params =
        generics.params.iter().filter(|parameter| kept.contains(&parameter_name(parameter))).cloned().collect();
    if let Some(clause) = &mut generics.where_clause {
        clause.predicates =
            clause.predicates.iter().filter(|predicate| is_kept(predicate.to_token_stream())).cloned().collect();
    }
    if stage == Stage::Two {
        *attrs = attrs.iter().filter_map(late_derives).chain([syn::parse_quote!(#[doc(hidden)])]).collect();
    }
    Some(item)
}

pub(super) fn with_spared_lints(item: &Item) -> TokenStream {
    quote!(#[allow(dead_code, private_interfaces, missing_debug_implementations, missing_copy_implementations, clippy::all, clippy::pedantic)] #item)
}

/// Stage 2 only ever copies its part, or makes a default one.
fn late_derives(attr: &Attribute) -> Option<Attribute> {
    let derived = attr
        .path()
        .is_ident("derive")
        .then(|| attr.parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated))?
        .ok()?;
    let needed = derived.iter().filter(|path| {
        path.segments.last().is_some_and(|last| ["Clone", "Copy", "Default"].iter().any(|name| last.ident == name))
    });
    Some(syn::parse_quote!(#[derive(#(#needed),*)]))
}
