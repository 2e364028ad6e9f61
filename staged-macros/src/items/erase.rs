//! Types as the plain function has them.

use super::ty::written_payload;
use super::{receiver_type, Data, Definitions, Function, FunctionId, Owner, Resolver, Sight, Signature, Source};
use crate::util::error::Errors;
use crate::util::tokens::{self, is_path_separator, is_punct, is_word};
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, ToTokens};
use std::rc::Rc;

/// The name that a mixed type has where its `Next`s are erased.
pub fn plain_name(name: &Ident) -> Ident {
    format_ident!("{}Unsplit", name, span = name.span())
}

/// Reads `Next<T>` as `T`, and each mixed type as its plain twin.
pub fn erase_types(rust: TokenStream, definitions: &Definitions) -> TokenStream {
    tokens::replace_names(erase_next(rust), &|name, _| {
        definitions.is_mixed_name(name).then(|| plain_name(name).into_token_stream())
    })
}

fn erase_next(rust: TokenStream) -> TokenStream {
    let input: Vec<TokenTree> = rust.into_iter().collect();
    let mut output: Vec<TokenTree> = Vec::new();
    // For each open `<`, whether it is a `Next`'s.
    let mut open: Vec<bool> = Vec::new();
    for (index, token) in input.iter().enumerate() {
        let previous = index.checked_sub(1).and_then(|at| input.get(at));
        match token {
            TokenTree::Group(group) => output.push(tokens::regroup(group, erase_next(group.stream()))),
            _ if is_punct(Some(token), '<') && is_word(previous, "Next") => {
                output.pop();
                while output.len() >= 2 && is_path_separator(&output[output.len() - 2..]) {
                    output.truncate(output.len() - 2);
                    if matches!(output.last(), Some(TokenTree::Ident(name)) if name != "mut") {
                        output.pop();
                    }
                }
                open.push(true);
            }
            _ if is_punct(Some(token), '<') && !open.is_empty() => {
                open.push(false);
                output.push(token.clone());
            }
            _ if is_punct(Some(token), '>') && !is_punct(previous, '-') && open.pop() == Some(true) => {}
            _ => output.push(token.clone()),
        }
    }
    output.into_iter().collect()
}

impl Definitions {
    /// `written` with each `Next<T>` read as `T`, and each mixed type as its plain twin.
    pub fn plain_type(&self, written: &syn::Type) -> syn::Type {
        let mut plain = written.clone();
        TypeEraser(self).visit_type_mut(&mut plain);
        plain
    }

    fn plain_ident(&self, name: &Ident) -> Ident {
        if self.is_mixed_name(name) {
            plain_name(name)
        } else {
            name.clone()
        }
    }

    fn plain_signature(&self, written: &syn::Signature) -> syn::Signature {
        let mut plain = written.clone();
        TypeEraser(self).visit_signature_mut(&mut plain);
        // `self: Next<&Self>` borrows its receiver, as `&self` does.
        let is_late = matches!(written.receiver(), Some(own) if written_payload(&receiver_type(own)).is_some());
        if let (true, Some(syn::FnArg::Receiver(receiver))) = (is_late, plain.inputs.first_mut()) {
            if let syn::Type::Reference(to) = receiver_type(receiver) {
                receiver.kind = syn::ReceiverKind::Reference(to.and_token, to.lifetime, to.mutability);
            }
        }
        plain
    }

    fn plain_data(&self, data: &Data) -> Data {
        let mut variants = data.variants.clone();
        for (name, fields) in &mut variants {
            *name = self.plain_ident(name);
            TypeEraser(self).visit_fields_mut(fields);
        }
        let mut plain = Data::new(&self.plain_ident(&data.name), &data.generics, variants, data.is_enum);
        plain.traits.clone_from(&data.traits);
        plain
    }
}

/// The item with every `Next<T>` read as `T`. Its staged functions are plain ones there.
pub struct PlainItem {
    definitions: Definitions,
    functions: Vec<Function>,
}

impl PlainItem {
    pub fn of(source: &Source) -> Self {
        Self::seeing(source, source.definitions.sight)
    }

    pub fn seeing(source: &Source, sight: Sight) -> Self {
        let (mixed, mut definitions) = (&source.definitions, Definitions::of(&[]));
        definitions.sight = sight;
        definitions.data = mixed.data.iter().map(|data| mixed.plain_data(data)).collect();
        definitions.imported = mixed
            .imported
            .iter()
            .map(|name| match mixed.data.iter().find(|data| data.name == name) {
                Some(data) => mixed.plain_ident(&data.name).to_string(),
                None => name.clone(),
            })
            .collect();
        definitions.namesakes = mixed.namesakes.clone();
        definitions.crate_source = mixed.crate_source.clone();
        definitions.constants.clone_from(&mixed.constants);
        definitions.functions.clone_from(&mixed.functions);
        for alias in &mixed.aliases {
            let (ident, ty) = (mixed.plain_ident(&alias.ident), Box::new(mixed.plain_type(&alias.ty)));
            definitions.aliases.push(syn::ItemType { ident, ty, ..alias.clone() });
        }
        let (mut erased, mut functions) = (Vec::new(), Vec::new());
        for function in &source.functions {
            let written = mixed.plain_signature(&function.written);
            let owner = function.owner.as_deref().map(|owner| {
                let mut plain = Owner { self_type: mixed.plain_type(&owner.self_type), ..owner.clone() };
                TypeEraser(mixed).visit_generics_mut(&mut plain.generics);
                Rc::new(plain)
            });
            definitions.add_function(owner.as_deref(), &written);
            erased.push((written, owner));
        }
        for (function, (written, owner)) in source.functions.iter().zip(erased) {
            let seen = definitions.seen_with(&function.options);
            functions.push(Function {
                signature: Signature::read(&written, owner.as_deref(), seen, &mut Errors::default()),
                attrs: Vec::new(),
                vis: syn::Visibility::Inherited,
                body: syn::Block { brace_token: function.body.brace_token, stmts: Vec::new() },
                options: function.options.clone(),
                elisions: function.elisions.clone(),
                is_called_unsplit: false,
                written,
                owner,
            });
        }
        PlainItem { definitions, functions }
    }

    pub fn resolver(&self, function: FunctionId) -> Resolver<'_> {
        let function = &self.functions[function.0];
        Resolver { definitions: self.definitions.seen_with(&function.options), staged: &[], function }
    }
}

struct TypeEraser<'d>(&'d Definitions);

impl VisitMut for TypeEraser<'_> {
    fn visit_type_mut(&mut self, written: &mut syn::Type) {
        while let (syn::Type::Path(_), Some(payload)) = (&*written, written_payload(written)) {
            *written = payload.clone();
        }
        visit_mut::visit_type_mut(self, written);
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        if let Some(first) = path.segments.iter_mut().find(|segment| segment.ident != "self") {
            first.ident = self.0.plain_ident(&first.ident);
        }
        visit_mut::visit_path_mut(self, path);
    }
}
