//! Reads the options of `#[staged(…)]`.

use crate::items::options::{Late, Memo, Options, Serde};
use crate::util::error::Errors;
use crate::util::tokens::is_punct;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;

/// Adds the options in `arguments` to those that `options` already has.
pub fn read(options: &mut Options, arguments: TokenStream, errors: &mut Errors) {
    let mut seen: Vec<Ident> = Vec::new();
    let parser = syn::meta::parser(|meta| {
        let name = meta.path.require_ident()?.clone();
        if seen.contains(&name) {
            return Err(meta.error(format!("`{name}` is given twice\nhelp: remove one")));
        }
        seen.push(name.clone());
        read_one(options, name, &meta)
    });
    if let Err(error) = parser.parse2(arguments.clone()) {
        errors.push(error);
        // The plain function is kept whatever else is wrong.
        let late = mentions_late(&arguments).map(|keyword| Late { keyword, parameters: Vec::new() });
        options.late = options.late.take().or(late);
    }
}

/// The word `late`, if it is one of the options in `arguments`.
pub(super) fn mentions_late(arguments: &TokenStream) -> Option<Ident> {
    let all: Vec<TokenTree> = arguments.clone().into_iter().collect();
    all.split(|token| is_punct(Some(token), ',')).find_map(|option| match option.first() {
        Some(TokenTree::Ident(name)) if name == "late" => Some(name.clone()),
        _ => None,
    })
}

fn read_one(options: &mut Options, name: Ident, meta: &ParseNestedMeta) -> syn::Result<()> {
    let needs_feature = |enabled: bool| match enabled {
        true => Ok(()),
        false => Err(meta.error(format!(
            "the `{name}` option needs a Cargo feature\nhelp: add `features = [\"{name}\"]` to the `staged` dependency"
        ))),
    };
    match name.to_string().as_str() {
        "unsplit" => options.unsplit = Some(name),
        "infer" => options.infer = Some(name),
        "late" => options.late = Some(read_late(name, meta)?),
        "owned" => options.owned = Some(name),
        "tail" => options.tail = Some(name),
        "explain" => options.explain = needs_feature(cfg!(feature = "explain")).map(|()| Some(name.clone()))?,
        "residual" => options.residual = needs_feature(cfg!(feature = "residual")).map(|()| Some(name.clone()))?,
        "serde" => {
            needs_feature(cfg!(feature = "serde"))?;
            options.serde = Some(read_serde(meta)?);
        }
        "memo" => options.memo = Some(read_memo(name, meta)?),
        "alias" => options.alias = Some(meta.value()?.parse()?),
        "crate" => options.krate = Some(meta.value()?.call(syn::Path::parse_mod_style)?),
        _ => {
            return Err(meta.error(format!(
                "`{name}` is not an option of `#[staged]`\nhelp: the options are `late(…)`, `owned`, `unsplit`, `serde`, `explain`, \
                     `memo`, `infer`, `residual`, `tail`, `alias = name` and `crate = path`"
            )))
        }
    }
    Ok(())
}

fn read_late(keyword: Ident, meta: &ParseNestedMeta) -> syn::Result<Late> {
    let list = || {
        let inside;
        syn::parenthesized!(inside in meta.input);
        inside.parse_terminated(Ident::parse_any, syn::Token![,])
    };
    let problem = "`late` needs the names of the stage-2 parameters\nhelp: list them, as in `late(x, y)`";
    let parameters = list().map_err(|_| syn::Error::new_spanned(&keyword, problem))?;
    Ok(Late { keyword, parameters: parameters.into_iter().collect() })
}

fn read_serde(meta: &ParseNestedMeta) -> syn::Result<Serde> {
    let mut serde = Serde { version: 0 };
    if meta.input.peek(syn::token::Paren) {
        meta.parse_nested_meta(|setting| {
            if !setting.path.is_ident("version") {
                return Err(setting.error("`serde` has no such setting\nhelp: write `serde` or `serde(version = N)`"));
            }
            serde.version = setting.value()?.parse::<syn::LitInt>()?.base10_parse()?;
            Ok(())
        })?;
    }
    Ok(serde)
}

fn read_memo(keyword: Ident, meta: &ParseNestedMeta) -> syn::Result<Memo> {
    let mut memo = Memo::new(keyword);
    if meta.input.peek(syn::token::Paren) {
        meta.parse_nested_meta(|setting| {
            if setting.path.is_ident("limit") {
                let limit: syn::Expr = setting.value()?.parse()?;
                if matches!(&limit, syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(number), .. }) if number.base10_digits() == "0") {
                    return Err(syn::Error::new_spanned(limit, "a boundary has at least one node\nhelp: give a limit of 1 or more"));
                }
                if matches!(&limit, syn::Expr::Lit(literal) if !matches!(literal.lit, syn::Lit::Int(_))) {
                    return Err(syn::Error::new_spanned(limit, "the limit is a number of nodes\nhelp: give an integer, or a `usize` constant"));
                }
                memo.limit = limit.to_token_stream();
            } else if setting.path.is_ident("generalize") {
                memo.generalize = setting.path.get_ident().cloned();
            } else if setting.path.is_ident("by_address") {
                memo.by_address = setting.path.get_ident().cloned();
            } else {
                return Err(setting.error("`memo` has no such setting\nhelp: its settings are `limit = N`, `generalize` and `by_address`"));
            }
            Ok(())
        })?;
    }
    Ok(memo)
}
