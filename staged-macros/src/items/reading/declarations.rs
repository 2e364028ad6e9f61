//! The crate's types, signatures and constants, each parsed when it is first asked for, in the staged item's terms.

use super::index::EntryKind;
use super::lookup::{PathMeaning, Space};
use super::spelling::{path_of, unknown_type, Translator};
use super::Vantage;
use crate::items::{Data, PlainFunction};
use crate::stdlib::paths;
use crate::util::tokens;
use quote::ToTokens;
use syn::{Item, PathArguments, Type};

pub(super) enum Declaration {
    Data(Data),
    /// A constant is a function with no parameters here, and an associated type is one too.
    Function(PlainFunction),
}

impl Vantage {
    fn declaration(&self, id: usize) -> Option<&Declaration> {
        let read = || match self.index.entries[id].kind {
            EntryKind::Data => self.read_data(id).map(Declaration::Data),
            _ => self.read_function(id).map(Declaration::Function),
        };
        self.declarations[id].get_or_init(|| read().map(Box::new)).as_deref()
    }

    pub fn data(&self, id: usize) -> Option<&Data> {
        match self.declaration(id)? {
            Declaration::Data(data) => Some(data),
            Declaration::Function(_) => None,
        }
    }

    pub fn function(&self, id: usize) -> Option<&PlainFunction> {
        match self.declaration(id)? {
            Declaration::Function(function) => Some(function),
            Declaration::Data(_) => None,
        }
    }

    /// What the alias `id` stands for, if all of that can be named from here.
    pub fn expansion(&self, id: usize, arguments: &PathArguments) -> Option<Type> {
        let gaps =
            |rust: &dyn ToTokens| tokens::word_list(rust.to_token_stream()).iter().filter(|word| *word == "_").count();
        Translator::of(self, id).expand(id, arguments).filter(|expanded| gaps(expanded) <= gaps(arguments))
    }

    /// How many lifetime parameters a type has.
    pub fn lifetimes_of(&self, meaning: &PathMeaning) -> Option<usize> {
        match meaning {
            PathMeaning::Item(id) => {
                Some(self.index.entries[*id].parameters().iter().filter(|name| name.starts_with('\'')).count())
            }
            PathMeaning::External(path) => match &path[..] {
                [root, .., module, name] if paths::is_std_crate(root) => Some(paths::has_lifetime(module, name).into()),
                _ => None,
            },
            _ => None,
        }
    }

    fn read_data(&self, id: usize) -> Option<Data> {
        let entry = &self.index.entries[id];
        let (generics, mut variants, is_enum) = match entry.parse().filter(|_| !entry.mentions_next())? {
            Item::Struct(item) => (item.generics, vec![(item.ident, item.fields)], false),
            Item::Enum(item) => (
                item.generics,
                item.variants.into_iter().map(|variant| (variant.ident, variant.fields)).collect(),
                true,
            ),
            _ => return None,
        };
        let mut translator = Translator::of(self, id);
        let names: Vec<syn::Ident> = variants.iter().map(|(name, _)| name.clone()).collect();
        let is_conditional = |field: &syn::Field| field.attrs.iter().any(|attr| attr.path().is_ident("cfg"));
        for (name, fields) in &mut variants {
            // A disabled field gives its number to the next one.
            let mut is_in_doubt = names.iter().filter(|other| *other == name).count() > 1;
            let members: Vec<syn::Member> = fields.members().collect();
            for (field, member) in fields.iter_mut().zip(&members) {
                is_in_doubt |= field.ident.is_none() && is_conditional(field);
                if is_in_doubt || members.iter().filter(|other| *other == member).count() > 1 {
                    field.ty = unknown_type();
                }
                translator.translate(&mut field.ty);
            }
        }
        let path = path_of(&self.path_to(&PathMeaning::Item(id), Space::Types, &mut Vec::new())?, PathArguments::None)?;
        let mut data = Data::new(&path.segments.last()?.ident, &generics, variants, is_enum);
        let (_, arguments, _) = generics.split_for_impl();
        data.own_type = syn::parse2(quote::quote!(#path #arguments)).ok()?;
        for list in entry.attributes_named("derive") {
            data.traits.extend(entry.file.words(entry.file.inside(list + 1)));
        }
        for header in self.index.impls_naming(&PathMeaning::Item(id)) {
            if let (Some(PathMeaning::External(path)), false) =
                (&header.implemented, self.index.entries[header.id].is_conditional())
            {
                data.traits.extend(path.last().cloned());
            }
        }
        Some(data)
    }

    fn read_function(&self, id: usize) -> Option<PlainFunction> {
        let (entry, mut translator) = (&self.index.entries[id], Translator::of(self, id));
        let is_async = entry.file.find(entry.attributes.end..entry.keyword, "async").is_some();
        let mut signature: syn::Signature = match entry.parse().filter(|_| !is_async && !entry.mentions_next())? {
            Item::Fn(function) => function.sig,
            Item::Const(syn::ItemConst { ty, .. })
            | Item::Static(syn::ItemStatic { ty, .. })
            | Item::Type(syn::ItemType { ty, .. }) => {
                syn::parse_quote!(fn value() -> #ty)
            }
            _ => return None,
        };
        for input in &mut signature.inputs {
            if let syn::FnArg::Typed(param) = input {
                translator.translate(&mut param.ty);
            }
        }
        if let syn::ReturnType::Type(_, output) = &mut signature.output {
            translator.translate(output);
        }
        let mut function = PlainFunction { self_type: None, signature, outer_parameters: vec!["Self".to_owned()] };
        if let Some(container) = entry.container.map(|container| &self.index.entries[container]) {
            function.outer_parameters.extend(container.parameters());
            if let EntryKind::Impl(_) = container.kind {
                let Item::Impl(mut block) = container.parse()? else { return None };
                translator.translate(&mut block.self_ty);
                function.self_type = Some(*block.self_ty);
            }
        }
        Some(function)
    }
}
