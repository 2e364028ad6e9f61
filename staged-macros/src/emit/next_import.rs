//! Nothing generated mentions `Next`, so this keeps the user's import of it in use.

use crate::items::Source;
use crate::util::tokens::{self, is_path_separator, is_punct};
use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, ToTokens};
use syn::Item;

pub fn mention(source: &Source) -> Option<TokenStream> {
    let signatures = source.functions.iter().map(|function| function.written.to_token_stream());
    let bodies = source.functions.iter().map(|function| function.body.to_token_stream());
    let bodies = bodies.filter(|body| !tokens::words(body.clone()).contains("use"));
    let written =
        bare_next(signatures.chain(bodies).chain(source.items.iter().map(ToTokens::to_token_stream)).collect());
    let (runtime, krate) = (source.options.runtime(), source.options.crate_path());
    match written {
        _ if source.module.is_some() && !source.items.iter().any(imports_next) => None,
        Some(name) => Some(quote!(const _: #runtime::PhantomData<#name<()>> = #runtime::PhantomData;)),
        // The item does not name the type, which may be the user's own or absent. Its twin, the macro, is safe to name.
        None => Some(quote! {
            #[allow(unused_imports)]
            const _: () = { use #krate::Next; { use self::*; Next!() } };
        }),
    }
}

fn bare_next(rust: TokenStream) -> Option<TokenTree> {
    let tokens: Vec<TokenTree> = rust.into_iter().collect();
    tokens.iter().enumerate().find_map(|(index, token)| match token {
        TokenTree::Group(group) => bare_next(group.stream()),
        TokenTree::Ident(name) if name == "Next" && is_punct(tokens.get(index + 1), '<') => {
            (index < 2 || !is_path_separator(&tokens[index - 2..])).then(|| token.clone())
        }
        _ => None,
    })
}

fn imports_next(item: &Item) -> bool {
    fn brings_next(tree: &syn::UseTree) -> bool {
        match tree {
            syn::UseTree::Path(path) => brings_next(&path.tree),
            syn::UseTree::Group(group) => group.items.iter().any(brings_next),
            syn::UseTree::Name(syn::UseName { ident, .. })
            | syn::UseTree::Rename(syn::UseRename { rename: ident, .. }) => ident == "Next",
            syn::UseTree::Glob(_) => true,
        }
    }
    matches!(item, Item::Use(import) if brings_next(&import.tree))
}
