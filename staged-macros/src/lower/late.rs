//! `late(…)`: the function stays as it is, and a copy with the marked signature is split.

use super::item_names;
use crate::items::options::Late;
use crate::items::{erase_types, name_elided, receiver_type, AttributeRole, Definitions, Elisions};
use crate::syntax::markers::{has_marker, is_staged_attribute, without_markers};
use crate::syntax::patterns::names_in;
use crate::util::error::Errors;
use crate::util::names::{self, Namer};
use crate::util::tokens;
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, ToTokens};
use syn::{parse_quote, FnArg, Item, ReturnType, Type};

/// The function as its callers had it.
pub fn plain_function(mut function: syn::ItemFn, definitions: &Definitions) -> TokenStream {
    function.attrs.retain(|attr| !is_staged_attribute(attr));
    let mut rust = function.to_token_stream();
    if has_marker(rust.clone()) || definitions.mentions_mixed(function.sig.to_token_stream()) {
        rust = erase_types(without_markers(rust), definitions);
    }
    quote!(#[allow(dead_code)] #rust)
}

/// The same, for an item that was refused whole.
pub fn kept(item: TokenStream) -> TokenStream {
    syn::parse2(item.clone()).map_or(item, |function| plain_function(function, &Definitions::of(&[])))
}

/// Turns `function` into the copy that is split.
pub fn mark(function: &mut syn::ItemFn, late: &Late, definitions: &Definitions, errors: &mut Errors) -> Elisions {
    function.attrs.retain(is_for_stages_too);
    let mut unique = UniqueItems { declared: Vec::new(), errors: Errors::default() };
    unique.visit_block_mut(&mut function.block);
    if !unique.errors.is_empty() {
        errors.append(unique.errors);
        function.block.stmts = parse_quote!(unreachable!());
    }
    let namer = Namer::avoiding(function.to_token_stream());
    let signature = &mut function.sig;
    signature.abi = None;
    let mut early = EarlyTypes { generics: &mut signature.generics, namer, found: Elisions::default() };
    let mut all: Vec<String> = Vec::new();
    for input in &mut signature.inputs {
        let (mut written, bound) = match &*input {
            FnArg::Typed(param) => ((*param.ty).clone(), names_in(&param.pat)),
            FnArg::Receiver(receiver) => (receiver_type(receiver), vec![receiver.self_token.into()]),
        };
        all.extend(bound.iter().map(names::plain));
        let is_named = |name: &Ident| late.parameters.iter().any(|own| names::plain(own) == names::plain(name));
        let is_late = bound.iter().any(is_named);
        if definitions.mentions_mixed(written.to_token_stream()) {
            let help = "write its plain type, and name the parameter in `late(…)`";
            errors.report(&written, "under `late`, a parameter's type cannot have `Next` in it", help);
            continue;
        } else if let Some(other) = bound.iter().find(|name| is_late && !is_named(name)) {
            let help = format!("add `{other}` to `late(…)`, or make it a parameter of its own");
            errors.report(other, format!("`{other}` is part of a stage-2 parameter"), help);
        }
        if is_late {
            make_late(&mut written);
        } else {
            early.note(&mut written);
        }
        match input {
            FnArg::Typed(param) => *param.ty = written,
            FnArg::Receiver(receiver) if is_late => {
                receiver.kind = syn::ReceiverKind::Typed(Default::default(), Box::new(written));
            }
            FnArg::Receiver(_) => {}
        }
    }
    for unknown in late.parameters.iter().filter(|name| !all.contains(&names::plain(name))) {
        let help = match all.is_empty() {
            true => "write `late()`, or add the parameter".to_owned(),
            false => format!("its parameters are `{}`", all.join("`, `")),
        };
        errors.report(unknown, format!("`{}` has no parameter `{unknown}`", signature.ident), help);
    }
    match &mut signature.output {
        // `!` cannot be a type argument.
        ReturnType::Type(_, output) if matches!(**output, Type::Never(_)) => signature.output = ReturnType::Default,
        ReturnType::Type(_, output) if !definitions.mentions_mixed(output.to_token_stream()) => make_late(output),
        _ => {}
    }
    early.found
}

/// A lint that is raised would be reported twice, and an example in the docs would be run again.
fn is_for_stages_too(attr: &syn::Attribute) -> bool {
    match AttributeRole::of(attr) {
        Some(AttributeRole::Doc) => matches!(&attr.meta, syn::Meta::List(list) if list.tokens.to_string() == "hidden"),
        Some(_) => !["warn", "deny", "forbid"].iter().any(|level| attr.path().is_ident(level)),
        None => false,
    }
}

fn make_late(written: &mut Type) {
    let span = names::at(tokens::first_span(&written.to_token_stream()));
    *written = syn::parse_quote_spanned!(span=> staged::Next<#written>);
}

/// Finds what the stage-1 parameters leave unnamed, and declares a type parameter for each `impl Trait`.
struct EarlyTypes<'a> {
    generics: &'a mut syn::Generics,
    namer: Namer,
    found: Elisions,
}

impl EarlyTypes<'_> {
    fn note(&mut self, written: &mut Type) {
        self.visit_type_mut(written);
        name_elided(&mut written.clone(), &mut || {
            self.found.has_early_lifetime = true;
            names::lifetime("static")
        });
    }
}

impl VisitMut for EarlyTypes<'_> {
    fn visit_type_mut(&mut self, written: &mut Type) {
        visit_mut::visit_type_mut(self, written);
        if let Type::ImplTrait(syn::TypeImplTrait { bounds, .. }) = written {
            let name = self.namer.fresh("Impl");
            self.generics.params.push(parse_quote!(#name: #bounds));
            *written = parse_quote!(#name);
            self.found.impl_parameters.push(name);
        }
    }
}

/// Reports the items of a body that must exist only once.
struct UniqueItems {
    /// The names that the blocks around the current point declare.
    declared: Vec<Ident>,
    errors: Errors,
}

impl UniqueItems {
    fn report(&mut self, tokens: &dyn ToTokens, what: &str) {
        let problem = format!("`late` keeps the function and splits a copy, so this {what} would become two");
        self.errors.report(tokens, problem, "move it out of the function");
    }
}

impl VisitMut for UniqueItems {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let outside = self.declared.len();
        for statement in &block.stmts {
            if let syn::Stmt::Item(item) = statement {
                self.declared.extend(item_names(item));
            }
        }
        visit_mut::visit_block_mut(self, block);
        self.declared.truncate(outside);
    }

    fn visit_item_mut(&mut self, item: &mut Item) {
        match &*item {
            Item::Static(own) => self.report(&own.ident, "`static`"),
            Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => {
                self.declared.extend(items.iter().flat_map(item_names));
            }
            Item::Impl(syn::ItemImpl { trait_, self_ty, .. }) => {
                let implemented = trait_.as_ref().map(|(path, _)| path);
                let words = tokens::words(quote!(#implemented #self_ty));
                if !self.declared.iter().any(|name| words.contains(&names::plain(name))) {
                    self.report(self_ty, "`impl`");
                }
            }
            _ => {}
        }
        visit_mut::visit_item_mut(self, item);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let name = call.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
        if name == "thread_local" || name == "lazy_static" {
            self.report(&call.path, &format!("`{name}!`"));
        }
    }
}
