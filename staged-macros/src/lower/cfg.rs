//! `cfg` inside the item. A macro cannot evaluate a predicate, so it hands rustc two copies of the item,
//! one for each answer, and is called again on the one that survives.

use crate::util::tokens::{self, is_punct, is_word};
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, Item, Stmt};

/// The two copies, if `item` still has a predicate to ask about. They are a macro's input rather than items, because
/// rustc's parser would drop the invisible brackets around each `$e`.
pub fn ask_rustc(runtime: &TokenStream, options: &TokenStream, item: &TokenStream) -> Option<TokenStream> {
    let predicate = first_predicate(item.clone())?;
    let [enabled, disabled] = [true, false].map(|holds| decide(item.clone(), &predicate.to_string(), holds));
    Some(quote! {
        #[cfg(#predicate)] #runtime::again! { (#options) #enabled }
        #[cfg(not(#predicate))] #runtime::again! { (#options) #disabled }
    })
}

/// The predicate of a `cfg` or `cfg_attr` in `[…]`, and the attributes that the latter applies.
fn conditional(tokens: &[TokenTree]) -> Option<(TokenStream, Option<Vec<TokenStream>>)> {
    let [hash, TokenTree::Group(brackets), ..] = tokens else { return None };
    let inside: Vec<TokenTree> = brackets.stream().into_iter().collect();
    let [name, TokenTree::Group(arguments)] = inside.as_slice() else { return None };
    if !is_punct(Some(hash), '#') || brackets.delimiter() != Delimiter::Bracket {
        return None;
    }
    let arguments: Vec<TokenTree> = arguments.stream().into_iter().collect();
    let pieces = arguments.split(|token| is_punct(Some(token), ',')).filter(|piece| !piece.is_empty());
    let mut pieces = pieces.map(|piece| piece.iter().cloned().collect::<TokenStream>());
    let predicate = pieces.next()?;
    match name.to_string().as_str() {
        "cfg" if !is_never(&predicate) => Some((predicate, None)),
        "cfg_attr" => Some((predicate, Some(pieces.collect()))),
        _ => None,
    }
}

/// `cfg(any())` marks what is known to be disabled.
fn is_never(predicate: &TokenStream) -> bool {
    predicate.to_string().replace(' ', "") == "any()"
}

/// Whether the group at `index` is the input of a macro other than a marker, which has its own grammar.
fn is_foreign_input(tokens: &[TokenTree], index: usize) -> bool {
    let back = |steps: usize| index.checked_sub(steps).and_then(|at| tokens.get(at));
    let called =
        matches!(back(2), Some(TokenTree::Ident(name)) if !crate::syntax::markers::is_marker_name(&name.to_string()));
    (is_punct(back(1), '!') && called) || is_word(back(3), "macro_rules")
}

fn first_predicate(stream: TokenStream) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    (0..tokens.len()).find_map(|index| match &tokens[index] {
        TokenTree::Group(group) if !is_foreign_input(&tokens, index) => first_predicate(group.stream()),
        _ => conditional(&tokens[index..]).map(|(predicate, _)| predicate),
    })
}

fn decide(stream: TokenStream, asked: &str, holds: bool) -> TokenStream {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    let mut output = TokenStream::new();
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        if let Some((_, applied)) =
            conditional(&tokens[index..]).filter(|(predicate, _)| predicate.to_string() == asked)
        {
            match applied {
                Some(applied) if holds => output.extend(quote!(#(#[#applied])*)),
                None if !holds => output.extend(quote!(#[cfg(any())])),
                _ => {}
            }
            index += 1;
        } else if let (TokenTree::Group(group), false) = (token, is_foreign_input(&tokens, index)) {
            output.extend([tokens::regroup(group, decide(group.stream(), asked, holds))]);
        } else {
            output.extend([token.clone()]);
        }
        index += 1;
    }
    output
}

pub fn strip_disabled(expr: &mut Expr) {
    strip(|visitor| visitor.visit_expr_mut(expr));
}

pub fn strip_disabled_in_item(item: &mut Item) {
    strip(|visitor| visitor.visit_item_mut(item));
}

/// Printing each node to see its attributes is costly, so this first looks whether there is any to find.
fn strip(mut visit: impl FnMut(&mut dyn VisitMut)) {
    let mut search = AnyCfg(false);
    visit(&mut search);
    if search.0 {
        visit(&mut Remove);
    }
}

/// Whether the attributes that `node` starts with disable it.
fn is_disabled(node: &impl quote::ToTokens) -> bool {
    let tokens: Vec<TokenTree> = node.to_token_stream().into_iter().collect();
    let attributes = tokens.chunks(2).take_while(|pair| is_punct(pair.first(), '#'));
    attributes.filter_map(|pair| pair.get(1)).any(|brackets| brackets.to_string().replace(' ', "") == "[cfg(any())]")
}

fn retain_enabled<T: quote::ToTokens, P: Default>(list: &mut Punctuated<T, P>) {
    if list.iter().any(is_disabled) {
        *list = std::mem::take(list).into_iter().filter(|element| !is_disabled(element)).collect();
    }
}

struct AnyCfg(bool);

impl VisitMut for AnyCfg {
    fn visit_attribute_mut(&mut self, attribute: &mut Attribute) {
        self.0 |= attribute.path().is_ident("cfg");
    }
}

struct Remove;

impl VisitMut for Remove {
    fn visit_item_mut(&mut self, item: &mut Item) {
        match item {
            Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => items.retain(|item| !is_disabled(item)),
            Item::Impl(block) => block.items.retain(|item| !is_disabled(item)),
            Item::Enum(definition) => retain_enabled(&mut definition.variants),
            _ => {}
        }
        visit_mut::visit_item_mut(self, item);
    }

    fn visit_fields_mut(&mut self, fields: &mut syn::Fields) {
        match fields {
            syn::Fields::Named(fields) => retain_enabled(&mut fields.named),
            syn::Fields::Unnamed(fields) => retain_enabled(&mut fields.unnamed),
            syn::Fields::Unit => {}
        }
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        retain_enabled(&mut signature.inputs);
        retain_enabled(&mut signature.generics.params);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        block.stmts.retain(|statement: &Stmt| !is_disabled(statement));
        visit_mut::visit_block_mut(self, block);
    }

    fn visit_pat_struct_mut(&mut self, pattern: &mut syn::PatStruct) {
        retain_enabled(&mut pattern.fields);
        visit_mut::visit_pat_struct_mut(self, pattern);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Match(choice) => choice.arms.retain(|arm| !is_disabled(arm)),
            Expr::Struct(literal) => retain_enabled(&mut literal.fields),
            Expr::Closure(closure) => retain_enabled(&mut closure.inputs),
            Expr::Call(syn::ExprCall { args: list, .. })
            | Expr::MethodCall(syn::ExprMethodCall { args: list, .. })
            | Expr::Array(syn::ExprArray { elems: list, .. })
            | Expr::Tuple(syn::ExprTuple { elems: list, .. }) => retain_enabled(list),
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
    }
}
