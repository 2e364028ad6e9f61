//! The types, constants and plain functions that a `#[staged]` block declares.

use super::{Owner, Sight};
use crate::items::ty::{Arg, Ty, TypeScope};
use crate::stdlib::types::Quality;
use crate::syntax::tree::Stage;
use crate::util::visit_mut::{self, VisitMut};
use crate::util::{names, tokens};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, ToTokens};
use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use syn::{GenericParam, Item, PathArguments};

#[derive(Clone, Default)]
pub struct Definitions {
    pub(super) data: Vec<Data>,
    pub(super) aliases: Vec<syn::ItemType>,
    pub(super) constants: Vec<(Ident, syn::Type)>,
    pub(super) functions: Vec<PlainFunction>,
    /// `Next`, and the names of mixed types and aliases.
    pub(super) mixed_names: HashSet<String>,
    /// The modules and enums that the block's `use` items import from, wherever they are.
    pub(super) imported: HashSet<String>,
    /// The name of the block, if it is a module.
    pub module: String,
    pub namesakes: std::rc::Rc<super::namesakes::Namesakes>,
    pub crate_source: std::rc::Rc<super::reading::CrateSource>,
    pub(super) sight: Sight,
    /// The same definitions, for a function that sees the whole crate.
    pub(super) with_crate: OnceCell<Box<Definitions>>,
}

/// A struct, as one variant named after it, or an enum.
#[derive(Clone)]
pub struct Data {
    pub name: Ident,
    pub generics: syn::Generics,
    pub variants: Vec<(Ident, syn::Fields)>,
    /// With its own parameters for arguments.
    pub own_type: syn::Type,
    pub is_enum: bool,
    pub is_mixed: bool,
    /// The generic parameters that stage 1's half uses, and those that stage 2's does.
    used: [HashSet<String>; 2],
    /// The words in its attributes, and in the traits that the block implements for it.
    pub(super) traits: HashSet<String>,
    positions: HashMap<String, usize>,
    /// For each variant, once they have been asked for.
    field_types: OnceCell<Vec<Vec<Ty>>>,
    pub(super) has_cell: OnceCell<bool>,
}

#[derive(Clone)]
pub struct PlainFunction {
    pub self_type: Option<syn::Type>,
    pub signature: syn::Signature,
    /// `Self`, and the generic parameters of its impl or trait.
    pub outer_parameters: Vec<String>,
}

pub fn parameter_name(parameter: &GenericParam) -> String {
    match parameter {
        GenericParam::Lifetime(parameter) => parameter.lifetime.to_string(),
        GenericParam::Type(parameter) => names::plain(&parameter.ident),
        GenericParam::Const(parameter) => names::plain(&parameter.ident),
    }
}

/// What `args` gives for the parameter `name` of `generics`: `'_` or `_` where it is left out.
pub fn argument_for(generics: &syn::Generics, args: &[Arg], name: &str) -> Option<Arg> {
    let is_lifetime = name.starts_with('\'');
    let mut same_kind =
        generics.params.iter().map(parameter_name).filter(|other| other.starts_with('\'') == is_lifetime);
    let position = same_kind.position(|other| other == name)?;
    let given = args.iter().filter(|arg| matches!(arg, Arg::Lifetime(_)) == is_lifetime).nth(position).cloned();
    Some(
        given.unwrap_or_else(|| if is_lifetime { Arg::Lifetime(names::lifetime("_")) } else { Arg::Type(Ty::Unknown) }),
    )
}

/// The last name in a type's path.
pub fn type_name(written: &syn::Type) -> Option<&Ident> {
    match written {
        syn::Type::Group(group) => type_name(&group.elem),
        syn::Type::Path(path) => path.path.segments.last().map(|last| &last.ident),
        _ => None,
    }
}

struct Imports<'n>(&'n mut HashSet<String>);

impl VisitMut for Imports<'_> {
    fn visit_use_path_mut(&mut self, path: &mut syn::UsePath) {
        self.0.insert(path.ident.to_string());
        visit_mut::visit_use_path_mut(self, path);
    }
}

impl Definitions {
    pub fn of(items: &[Item]) -> Self {
        let mut found = Definitions::default();
        found.mixed_names.insert("Next".to_owned());
        for item in items {
            if !matches!(item, Item::Struct(_) | Item::Enum(_)) {
                Imports(&mut found.imported).visit_item_mut(&mut item.clone());
            }
            match item {
                Item::Struct(item) => found.data.push(Data::new(
                    &item.ident,
                    &item.generics,
                    vec![(item.ident.clone(), item.fields.clone())],
                    false,
                )),
                Item::Enum(item) => {
                    let variants = item.variants.iter().map(|variant| (variant.ident.clone(), variant.fields.clone()));
                    found.data.push(Data::new(&item.ident, &item.generics, variants.collect(), true));
                }
                Item::Type(item) => found.aliases.push(item.clone()),
                Item::Const(syn::ItemConst { ident, ty, .. }) | Item::Static(syn::ItemStatic { ident, ty, .. }) => {
                    found.constants.push((ident.clone(), (**ty).clone()));
                }
                _ => {}
            }
        }
        for item in items {
            let (name, rust) = match item {
                Item::Struct(syn::ItemStruct { ident, attrs, .. }) | Item::Enum(syn::ItemEnum { ident, attrs, .. }) => {
                    (Some(ident), quote!(#(#attrs)*))
                }
                Item::Impl(syn::ItemImpl { trait_: Some((path, _)), self_ty, .. }) => {
                    (type_name(self_ty), quote!(#path))
                }
                _ => continue,
            };
            if let Some(data) = found.data.iter_mut().find(|data| Some(&data.name) == name) {
                data.traits.extend(tokens::word_list(rust));
            }
        }
        found.find_mixed_types();
        found.find_used_parameters();
        found
    }

    pub fn add_function(&mut self, owner: Option<&Owner>, signature: &syn::Signature) {
        let outer_parameters = owner.iter().flat_map(|owner| &owner.generics.params).map(parameter_name).collect();
        let self_type = owner.map(|owner| owner.self_type.clone());
        self.functions.push(PlainFunction { self_type, signature: signature.clone(), outer_parameters });
        self.with_crate.take();
    }

    fn find_mixed_types(&mut self) {
        let bodies = self
            .data
            .iter()
            .map(|data| (data.name.to_string(), data.field_types().map(ToTokens::to_token_stream).collect()));
        let aliases = self.aliases.iter().map(|alias| (alias.ident.to_string(), alias.ty.to_token_stream()));
        let mut ground: Vec<(String, TokenStream)> = bodies.chain(aliases).collect();
        while let Some(at) = ground.iter().position(|(_, body)| self.mentions_mixed(body.clone())) {
            self.mixed_names.insert(ground.swap_remove(at).0);
        }
        for data in &mut self.data {
            data.is_mixed = self.mixed_names.contains(&data.name.to_string());
        }
    }

    /// A half may not declare a parameter that it does not use, and may use one only through another type.
    fn find_used_parameters(&mut self) {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for index in 0..self.data.len() {
                if !self.data[index].is_mixed {
                    continue;
                }
                for stage in [Stage::One, Stage::Two] {
                    let printer = crate::items::ty::Printer { runtime: &quote!(runtime), definitions: self };
                    let printed = self.data[index]
                        .field_types()
                        .map(|field| printer.at_stage(&self.field_type(&self.data[index], field), stage));
                    let used = tokens::words(printed.collect());
                    let seen = &mut self.data[index].used[stage as usize];
                    grew |= !used.is_subset(seen);
                    seen.extend(used);
                }
            }
        }
    }

    pub fn field_type(&self, data: &Data, written: &syn::Type) -> Ty {
        TypeScope { definitions: self, self_type: Some(&data.own_type), closure_parameters: &[] }.read_quietly(written)
    }

    /// The types of the fields of each variant, in terms of the type's own parameters.
    pub fn variant_types<'d>(&self, data: &'d Data) -> &'d [Vec<Ty>] {
        let read = |(_, fields): &(Ident, syn::Fields)| {
            fields.iter().map(|field| self.field_type(data, &field.ty).closed()).collect()
        };
        data.field_types.get_or_init(|| data.variants.iter().map(read).collect())
    }

    /// The fields of a variant, in a value of type `instance`.
    pub fn fields_in(&self, data: &Data, variant: usize, instance: &Ty) -> Vec<(syn::Member, Ty)> {
        let args = if let Ty::Named(named) = instance { named.args.as_slice() } else { &[] };
        let types = self.variant_types(data)[variant].iter();
        let types = types.map(|ty| ty.substitute(&|name| argument_for(&data.generics, args, name)));
        data.variants[variant].1.members().zip(types).collect()
    }

    pub fn field_in(&self, data: &Data, variant: usize, member: &syn::Member, instance: &Ty) -> Option<Ty> {
        let args = if let Ty::Named(named) = instance { named.args.as_slice() } else { &[] };
        let position = data.variants[variant].1.members().position(|own| own == *member)?;
        Some(self.variant_types(data)[variant][position].substitute(&|name| argument_for(&data.generics, args, name)))
    }

    /// Whether `rust` names `Next<…>` or a mixed type.
    pub fn mentions_mixed(&self, rust: TokenStream) -> bool {
        let tokens: Vec<proc_macro2::TokenTree> = rust.into_iter().collect();
        tokens.iter().enumerate().any(|(index, token)| match token {
            proc_macro2::TokenTree::Group(group) => self.mentions_mixed(group.stream()),
            proc_macro2::TokenTree::Ident(name) if name == "Next" => tokens::is_punct(tokens.get(index + 1), '<'),
            proc_macro2::TokenTree::Ident(name) => {
                let qualified = index >= 3
                    && tokens::is_path_separator(&tokens[index - 2..])
                    && !tokens::is_word(tokens.get(index - 3), "self");
                !qualified && self.mixed_names.contains(&name.to_string())
            }
            _ => false,
        })
    }

    pub fn is_mixed_name(&self, name: &Ident) -> bool {
        name != "Next" && self.mixed_names.contains(&name.to_string())
    }

    /// The name, if `path` can only mean an item of this module.
    pub fn local_name(path: &syn::Path) -> Option<&Ident> {
        let local = path.leading_colon.is_none()
            && (path.segments.len() == 1 || (path.segments.len() == 2 && path.segments[0].ident == "self"));
        path.segments.last().map(|last| &last.ident).filter(|_| local)
    }

    /// Writes `'_` for each lifetime that a type in sight hides, as `Cow<str>` does.
    pub fn reveal_lifetimes(&self) -> impl VisitMut + '_ {
        struct Reveal<'d>(&'d Definitions);
        impl VisitMut for Reveal<'_> {
            fn visit_type_path_mut(&mut self, ty: &mut syn::TypePath) {
                visit_mut::visit_type_path_mut(self, ty);
                let declared = self.0.lifetimes_of(&ty.path).filter(|_| ty.qself.is_none());
                let Some(last) = ty.path.segments.last_mut() else { return };
                let is_std = Quality::Borrowing.of(&last.ident) && !last.arguments.is_none();
                let hidden = (0..declared.unwrap_or(usize::from(is_std))).map(|_| names::lifetime("_"));
                last.arguments = match &last.arguments {
                    _ if hidden.len() == 0 => return,
                    PathArguments::None => PathArguments::AngleBracketed(syn::parse_quote!(<#(#hidden),*>)),
                    PathArguments::AngleBracketed(syn::AngleBracketedGenericArguments { args, .. })
                        if !matches!(args.first(), Some(syn::GenericArgument::Lifetime(_))) =>
                    {
                        PathArguments::AngleBracketed(syn::parse_quote!(<#(#hidden,)* #args>))
                    }
                    _ => return,
                };
            }
        }
        Reveal(self)
    }

    pub fn data(&self, name: &Ident) -> Option<&Data> {
        self.data.iter().find(|data| data.name == *name)
    }

    pub fn alias(&self, name: &Ident) -> Option<&syn::ItemType> {
        self.aliases.iter().find(|alias| alias.ident == *name)
    }

    pub fn constant(&self, name: &Ident) -> Option<&syn::Type> {
        self.constants.iter().find(|(declared, _)| declared == name).map(|(_, ty)| ty)
    }

    /// A function that is not split: a free one, or one of the type called `owner`.
    pub fn function(&self, owner: Option<&Ident>, name: &Ident) -> Option<&PlainFunction> {
        self.functions.iter().find(|function| {
            function.signature.ident == *name && function.self_type.as_ref().and_then(type_name) == owner
        })
    }

    /// The struct or variant that `path` constructs, and the variant's number.
    pub fn constructor(&self, path: &syn::Path, self_type: Option<&syn::Type>) -> Option<(&Data, usize)> {
        let mut names = path.segments.iter().map(|segment| &segment.ident).skip_while(|name| *name == "self");
        let resolve = |name: &Ident| self.data(if name == "Self" { type_name(self_type?)? } else { name });
        let position = |data: &Data, wanted: &Ident| data.position(&wanted.to_string());
        match (names.next()?, names.next(), names.next()) {
            (owner, Some(variant), None) => resolve(owner).and_then(|data| Some((data, position(data, variant)?))),
            (name, None, _) if ["Some", "None", "Ok", "Err"].iter().any(|prelude| name == prelude) => None,
            (name, None, _) => match resolve(name).filter(|data| !data.is_enum) {
                Some(data) => Some((data, 0)),
                // A variant that `use` has brought into scope.
                None => {
                    let imported = self.data.iter().filter(|data| self.imported.contains(&data.name.to_string()));
                    let mut owners = imported.filter_map(|data| Some((data, position(data, name)?)));
                    owners.next().filter(|_| owners.next().is_none())
                }
            },
            _ => None,
        }
    }
}

impl Data {
    pub(super) fn new(
        name: &Ident,
        generics: &syn::Generics,
        variants: Vec<(Ident, syn::Fields)>,
        is_enum: bool,
    ) -> Self {
        let (_, arguments, _) = generics.split_for_impl();
        Data {
            own_type: syn::parse_quote!(#name #arguments),
            name: name.clone(),
            generics: generics.clone(),
            positions: variants.iter().enumerate().rev().map(|(at, (name, _))| (name.to_string(), at)).collect(),
            variants,
            is_enum,
            is_mixed: false,
            used: Default::default(),
            traits: HashSet::new(),
            field_types: OnceCell::new(),
            has_cell: OnceCell::new(),
        }
    }

    /// The number of an enum's variant.
    pub(super) fn position(&self, variant: &str) -> Option<usize> {
        self.positions.get(variant).copied().filter(|_| self.is_enum)
    }

    /// What they are depends on what is in sight.
    pub(super) fn forget_types(&mut self) {
        (self.field_types, self.has_cell) = Default::default();
    }

    pub fn field_types(&self) -> impl Iterator<Item = &syn::Type> {
        self.variants.iter().flat_map(|(_, fields)| fields).map(|field| &field.ty)
    }

    /// Stage 1's half keeps the type's own name.
    pub fn name_at(&self, stage: Stage, span: Span) -> Ident {
        match stage {
            Stage::One => Ident::new(&names::plain(&self.name), span),
            Stage::Two => format_ident!("{}AtStage2", self.name, span = span),
        }
    }

    pub fn parameters_at(&self, stage: Stage) -> impl Iterator<Item = String> + '_ {
        self.generics.params.iter().map(parameter_name).filter(move |name| self.used[stage as usize].contains(name))
    }

    /// The path of a constructor in stage 2's half.
    pub fn late_constructor(&self, variant: usize, span: Span) -> TokenStream {
        let (name, variant) = (self.name_at(Stage::Two, span), &self.variants[variant].0);
        if self.is_enum {
            quote!(#name::#variant)
        } else {
            quote!(#name)
        }
    }
}

/// A generic parameter, as the argument that stands for it.
pub fn as_argument(parameter: &GenericParam) -> TokenStream {
    match parameter {
        GenericParam::Lifetime(parameter) => parameter.lifetime.to_token_stream(),
        GenericParam::Type(syn::TypeParam { ident, .. }) | GenericParam::Const(syn::ConstParam { ident, .. }) => {
            ident.to_token_stream()
        }
    }
}
