//! Reads the item under `#[staged]`: which functions to split, and what else the block declares.

use super::expectations::Softener;
use super::repair::{self, refused};
use super::{cfg, coarsen, late, options};
use crate::items::namesakes::Namesakes;
use crate::items::options::Options;
use crate::items::reading::CrateSource;
use crate::items::ty::{Class, Ty, TypeScope};
use crate::items::{type_name, Data, Definitions, Elisions, Function, Owner, Signature, Source};
use crate::syntax::markers::{has_marker, is_staged_attribute};
use crate::syntax::tree::Stage;
use crate::util::error::Errors;
use crate::util::tokens;
use crate::util::visit_mut::VisitMut;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, ToTokens};
use std::rc::Rc;
use syn::{Attribute, Item};

/// A function that is to be split, before the block's definitions are all known.
struct Candidate {
    function: syn::ItemFn,
    owner: Option<Rc<Owner>>,
    options: Options,
}

impl Candidate {
    /// `options` are those of the blocks around it.
    fn new(function: syn::ItemFn, owner: Option<Rc<Owner>>, options: &Options, errors: &mut Errors) -> Self {
        Candidate { options: with_attributes(options, &function.attrs, errors), function, owner }
    }

    /// What `late` leaves where the function was.
    fn plain_function(&self, source: &Source) -> Option<TokenStream> {
        let mut function = self.options.late.as_ref().map(|_| self.function.clone())?;
        repair::restore(&mut function, &source.broken_bodies);
        Some(late::plain_function(function, &source.definitions))
    }
}

impl Source {
    /// Fails only when there is no function to stand in for.
    pub fn read(options: Options, item: TokenStream, errors: &mut Errors) -> syn::Result<Self> {
        let crate_source = Rc::new(CrateSource::of(item.clone()));
        let mut broken_bodies = Vec::new();
        let mut item: Item = syn::parse2(item.clone())
            .or_else(|_| syn::parse2(repair::without_broken_bodies(item, &mut broken_bodies, errors)))?;
        cfg::strip_disabled_in_item(&mut item);
        let lone = matches!(item, Item::Fn(_));
        if !lone {
            Softener.visit_item_mut(&mut item);
        }
        let (module, mut items) = match item {
            Item::Mod(mut module) => match module.content.as_mut().map(|(_, items)| std::mem::take(items)) {
                Some(items) => (Some(module), items),
                None => {
                    return Err(unsupported(
                        &module.ident,
                        "a module in another file",
                        "write its items inline: `mod name { … }`",
                    ))
                }
            },
            Item::Impl(syn::ItemImpl { trait_: Some((path, _)), .. }) => return Err(trait_impl(&path)),
            Item::Trait(item) => {
                return Err(unsupported(&item.ident, "a trait", "stage a free function or an inherent method"))
            }
            Item::Fn(function)
                if function.sig.receiver().is_some()
                    || tokens::words(function.sig.to_token_stream()).contains("Self") =>
            {
                let message = "a method's boundary must be declared outside its `impl` block\nhelp: put `#[staged]` on the `impl` block";
                return Err(syn::Error::new_spanned(&function.sig.ident, message));
            }
            item @ (Item::Fn(_) | Item::Impl(_)) => (None, vec![item]),
            other => {
                return Err(unsupported(
                    other.to_token_stream().into_iter().next(),
                    "this item",
                    "put it on a function, an inherent `impl` block or an inline `mod`",
                ))
            }
        };
        if options.infer.is_some() && !lone {
            coarsen::coarsen(&mut items);
        }
        let mut definitions = Definitions::of(&items);
        definitions.crate_source = crate_source;
        definitions.module = module.as_ref().map(|module| module.ident.to_string()).unwrap_or_default();
        definitions.namesakes = Namesakes::of(&mut items, definitions.module.clone());
        let mut source =
            Source { options, module, definitions, broken_bodies, items: Vec::new(), functions: Vec::new() };
        if let (Some(alias), false) = (&source.options.alias, lone) {
            errors.report(
                alias,
                "one alias cannot name every function of a block",
                "put `#[staged(alias = …)]` on the function itself",
            );
            source.options.alias = None;
        }
        if !lone {
            refuse_late(&mut source.options, errors);
        }
        let mut candidates = Vec::new();
        for item in items {
            source.sort(item, lone, &mut candidates, errors);
        }
        for candidate in candidates {
            let function = source.function(candidate, errors);
            if lone && !function.signature.has_entry_points() {
                let help = "move it, with the staged functions that call it, into one `#[staged] mod`";
                errors.report(function.name(), "a function with mixed data in its signature is private to its block, so nothing could call this one", help);
            }
            source.functions.push(function);
        }
        Ok(source)
    }

    fn is_staged(&self, attrs: &[Attribute], signature: &syn::Signature, body: &syn::Block) -> bool {
        attrs.iter().any(is_staged_attribute)
            || self.definitions.mentions_mixed(quote!(#signature #body))
            || has_marker(body.to_token_stream())
    }

    fn sort(&mut self, item: Item, lone: bool, candidates: &mut Vec<Candidate>, errors: &mut Errors) {
        match item {
            Item::Fn(function) if lone || self.is_staged(&function.attrs, &function.sig, &function.block) => {
                let candidate = Candidate::new(function, None, &self.options, errors);
                self.items.extend(candidate.plain_function(self).map(Item::Verbatim));
                candidates.push(candidate);
                return;
            }
            Item::Impl(block) if block.trait_.is_none() => return self.sort_methods(block, candidates, errors),
            Item::Fn(ref function) => self.definitions.add_function(None, &function.sig),
            Item::Impl(syn::ItemImpl { trait_: Some((ref path, _)), .. })
                if self.definitions.mentions_mixed(item.to_token_stream()) =>
            {
                return errors.push(trait_impl(path));
            }
            Item::Const(syn::ItemConst { ref ty, .. }) | Item::Static(syn::ItemStatic { ref ty, .. })
                if self.definitions.mentions_mixed(ty.to_token_stream()) =>
            {
                errors.report(ty, "a `const` or `static` cannot be mixed data", "make it a function of the block");
            }
            Item::Mod(ref inner) if has_unstaged_markers(inner) => {
                errors.report(
                    &inner.ident,
                    "this module has markers, but a nested module is not split",
                    "put `#[staged::staged]` on it too",
                );
                return self.items.push(Item::Verbatim(refused(item.to_token_stream())));
            }
            Item::Trait(ref definition) if self.definitions.mentions_mixed(item.to_token_stream()) => {
                return errors.push(unsupported(
                    &definition.ident,
                    "a trait",
                    "stage a free function or an inherent method",
                ));
            }
            Item::Struct(syn::ItemStruct { ref ident, .. }) | Item::Enum(syn::ItemEnum { ref ident, .. }) => {
                let scope = TypeScope { definitions: &self.definitions, self_type: None, closure_parameters: &[] };
                for field in self.definitions.data(ident).into_iter().flat_map(Data::field_types) {
                    let is_boxed_closure = |ty: &Ty| ty.class() == Class::Pointer && ty.as_closure().is_some();
                    if scope.read(field, Stage::One, errors).any(&is_boxed_closure) {
                        errors.report(
                            field,
                            "a field cannot own a closure that has a stage-2 part",
                            "store an enum of the cases instead, or a whole stage-2 closure in a `Next`",
                        );
                    }
                }
            }
            _ => {}
        }
        self.items.push(item);
    }

    fn sort_methods(&mut self, mut block: syn::ItemImpl, candidates: &mut Vec<Candidate>, errors: &mut Errors) {
        let owner = Rc::new(Owner::of(&block, &self.definitions, &self.options.runtime()));
        let mut options = with_attributes(&self.options, &block.attrs, errors);
        refuse_late(&mut options, errors);
        block.attrs.retain(|attr| !is_staged_attribute(attr));
        let of_mixed_type = self.definitions.mentions_mixed(owner.self_type.to_token_stream());
        for item in std::mem::take(&mut block.items) {
            match item {
                syn::ImplItem::Fn(method)
                    if of_mixed_type || self.is_staged(&method.attrs, &method.sig, &method.block) =>
                {
                    if type_name(&owner.self_type).is_none() {
                        errors.report(
                            &owner.self_type,
                            "a boundary is named after its type, and this one has no name",
                            "stage a free function instead",
                        );
                    }
                    let syn::ImplItemFn { attrs, vis, modifiers, sig, block: body } = method;
                    let function = syn::ItemFn { attrs, vis, modifiers, sig, block: Box::new(body) };
                    let candidate = Candidate::new(function, Some(owner.clone()), &options, errors);
                    block.items.extend(candidate.plain_function(self).map(syn::ImplItem::Verbatim));
                    candidates.push(candidate);
                }
                other => {
                    if let syn::ImplItem::Fn(method) = &other {
                        self.definitions.add_function(Some(&owner), &method.sig);
                    }
                    block.items.push(other);
                }
            }
        }
        if !block.items.is_empty() {
            self.items.push(Item::Impl(block));
        }
    }

    fn function(&self, candidate: Candidate, errors: &mut Errors) -> Function {
        let Candidate { mut function, owner, mut options } = candidate;
        Softener.visit_item_fn_mut(&mut function);
        let mut elisions = Elisions::default();
        if let Some(late) = &options.late {
            elisions = late::mark(&mut function, late, &self.definitions, errors);
            options.infer = Some(late.keyword.clone());
        }
        let (mut attrs, vis, mut written, body) = (function.attrs, function.vis, function.sig, *function.block);
        let definitions = self.definitions.seen_with(&options);
        definitions.reveal_lifetimes().visit_signature_mut(&mut written);
        attrs.retain(|attr| !is_staged_attribute(attr));
        if let Some(keyword) = &written.asyncness {
            errors.push(unsupported(
                keyword,
                "an `async` function",
                "await the early input first, and return `Next<impl Future>` if stage 2 must wait",
            ));
        }
        if let syn::Safety::Unsafe(keyword) = &written.safety {
            errors.push(unsupported(keyword, "an `unsafe` function", "make it safe, with `unsafe` blocks inside"));
        }
        if let Some(abi) = &written.abi {
            errors.push(unsupported(abi, "an `extern` function", "call its stages from a plain `extern` function"));
        }

        if let (Some(alias), Some(_)) = (&options.alias, &owner) {
            errors.report(
                alias,
                "a method has no alias",
                "remove `alias`, and name its boundary with a `type` of your own",
            );
        }
        let alias = options.alias.as_ref().unwrap_or(&written.ident);
        if owner.is_none() && (Ty::primitive(&alias.to_string()).is_primitive() || alias == "str") {
            errors.report(
                alias,
                format!("a staged function's name is also a type, so this one would hide `{alias}`"),
                "rename it, or add `alias = name` to `#[staged]`",
            );
            options.alias = Some(format_ident!("{alias}_", span = alias.span()));
        }
        let signature = Signature::read(&written, owner.as_deref(), definitions, errors);
        Function { attrs, vis, written, body, owner, options, signature, elisions, is_called_unsplit: false }
    }
}

fn with_attributes(outer: &Options, attrs: &[Attribute], errors: &mut Errors) -> Options {
    let mut options = outer.clone();
    for attr in attrs.iter().filter(|attr| is_staged_attribute(attr)) {
        if let syn::Meta::List(list) = &attr.meta {
            options::read(&mut options, list.tokens.clone(), errors);
        }
    }
    options
}

/// For the options of a block.
fn refuse_late(options: &mut Options, errors: &mut Errors) {
    if let Some(late) = options.late.take() {
        let help = "leave `#[staged]` on the block, and put `#[staged(late(…))]` on each function to split";
        errors.report(late.keyword, "`late` names the parameters of one function, but this is a block", help);
    }
}

fn unsupported(tokens: impl ToTokens, what: &str, help: &str) -> syn::Error {
    syn::Error::new_spanned(tokens, format!("`#[staged]` cannot split {what}\nhelp: {help}"))
}

fn trait_impl(path: &syn::Path) -> syn::Error {
    unsupported(path, "a trait impl", "stage a free function or an inherent method, and call its stages from here")
}

fn has_unstaged_markers(module: &syn::ItemMod) -> bool {
    let is_unstaged = |item: &Item| matches!(item, Item::Fn(function) if !function.attrs.iter().any(is_staged_attribute) && has_marker(function.block.to_token_stream()));
    !module.attrs.iter().any(is_staged_attribute) && module.content.iter().flat_map(|(_, items)| items).any(is_unstaged)
}
