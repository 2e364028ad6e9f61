//! The options of `#[staged(…)]`.

use crate::error::Errors;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, ToTokens};
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;

const DEFAULT_MEMO_LIMIT: usize = 1_000_000;

/// Each option keeps the word that asked for it, for messages to point at.
#[derive(Clone, Default)]
pub struct Options {
    pub unsplit: Option<Ident>,
    pub serde: Option<Serde>,
    pub explain: Option<Ident>,
    pub memo: Option<Memo>,
    pub infer: Option<Ident>,
    pub residual: Option<Ident>,
    pub tail: Option<Ident>,
    pub alias: Option<Ident>,
    pub krate: Option<syn::Path>,
}

#[derive(Clone)]
pub struct Serde {
    pub version: u32,
}

#[derive(Clone)]
pub struct Memo {
    pub keyword: Ident,
    /// A constant expression.
    pub limit: TokenStream,
    pub generalize: Option<Ident>,
}

impl Options {
    /// Adds the options in `arguments` to those that `self` already has.
    pub fn read(&mut self, arguments: TokenStream, errors: &mut Errors) {
        let mut seen: Vec<Ident> = Vec::new();
        let parser = syn::meta::parser(|meta| {
            let name = meta.path.require_ident()?.clone();
            if seen.contains(&name) {
                return Err(meta.error(format!("`{name}` is given twice\nhelp: remove one")));
            }
            seen.push(name.clone());
            self.read_one(name, &meta)
        });
        if let Err(error) = parser.parse2(arguments) {
            errors.push(error);
        }
    }

    fn read_one(&mut self, name: Ident, meta: &ParseNestedMeta) -> syn::Result<()> {
        let needs_feature = |enabled: bool| {
            match enabled {
            true => Ok(()),
            false => Err(meta.error(format!(
                "the `{name}` option needs a Cargo feature\nhelp: add `features = [\"{name}\"]` to the `staged` dependency"
            ))),
        }
        };
        match name.to_string().as_str() {
            "unsplit" => self.unsplit = Some(name),
            "infer" => self.infer = Some(name),
            "tail" => self.tail = Some(name),
            "explain" => self.explain = needs_feature(cfg!(feature = "explain")).map(|()| Some(name.clone()))?,
            "residual" => self.residual = needs_feature(cfg!(feature = "residual")).map(|()| Some(name.clone()))?,
            "serde" => {
                needs_feature(cfg!(feature = "serde"))?;
                self.serde = Some(read_serde(meta)?);
            }
            "memo" => self.memo = Some(read_memo(name, meta)?),
            "alias" => self.alias = Some(meta.value()?.parse()?),
            "crate" => self.krate = Some(meta.value()?.call(syn::Path::parse_mod_style)?),
            _ => {
                return Err(meta.error(format!(
                    "`{name}` is not an option of `#[staged]`\nhelp: the options are `unsplit`, `serde`, `explain`, \
                     `memo`, `infer`, `residual`, `tail`, `alias = name` and `crate = path`"
                )))
            }
        }
        Ok(())
    }

    pub fn generalizes(&self) -> bool {
        self.memo.as_ref().is_some_and(|memo| memo.generalize.is_some())
    }

    pub fn crate_path(&self) -> TokenStream {
        self.krate.as_ref().map_or_else(|| quote!(::staged), ToTokens::to_token_stream)
    }

    /// The one module through which generated code reaches everything it calls.
    pub fn runtime(&self) -> TokenStream {
        let krate = self.crate_path();
        quote!(#krate::__private)
    }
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
    let mut memo = Memo { keyword, limit: DEFAULT_MEMO_LIMIT.to_token_stream(), generalize: None };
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
            } else {
                return Err(setting.error("`memo` has no such setting\nhelp: write `memo`, `memo(limit = N)` or `memo(limit = N, generalize)`"));
            }
            Ok(())
        })?;
    }
    Ok(memo)
}
