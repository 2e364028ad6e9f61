//! The parameters that a function or a closure has at each stage.

use super::tuples::{Regroup, Regrouping};
use crate::check::term::Binding;
use crate::items::ty::Printer;
use crate::syntax::tree::Stage;
use crate::util::names::Namer;
use crate::util::tokens;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, ToTokens};

/// A parameter of one stage.
pub struct Parameter {
    pub index: usize,
    pub pattern: TokenStream,
    /// `None` if the user wrote no type.
    pub ty: Option<TokenStream>,
    /// For a wrapper that only passes it on.
    pub name: Ident,
    /// Puts a divided tuple together again.
    pub prologue: Option<TokenStream>,
}

pub(super) fn at_stage(bindings: &[Binding], stage: Stage, printer: Printer, namer: &mut Namer) -> Vec<Parameter> {
    let present = bindings.iter().enumerate().filter(|(_, binding)| binding.ty.exists_at(stage));
    let parameter = |(index, binding): (usize, &Binding)| {
        let name = binding.name.clone().unwrap_or_else(|| namer.fresh("argument"));
        let own = if stage == Stage::One { &binding.early } else { &binding.late };
        let ty = binding.annotation.as_ref().and_then(|annotation| printer.divided(annotation, stage));
        let (pattern, prologue) = match Regrouping::of(&binding.ty, stage, Regroup::Join) {
            Some(join) => {
                let whole = join.apply(name.to_token_stream());
                (name.to_token_stream(), Some(quote!(#[allow(unused_mut, unused_variables)] let #own = #whole;)))
            }
            None => (own.clone(), None),
        };
        Parameter { index, pattern, ty, name, prologue }
    };
    present.map(parameter).collect()
}

impl ToTokens for Parameter {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (pattern, ty) = (&self.pattern, self.ty.iter());
        tokens.extend(quote!(#pattern #(: #ty)*));
    }
}

/// `ty` as a body can write it, with its lifetimes left to inference, and all of it if it has an `impl Trait`.
pub(super) fn inferred_type(ty: Option<TokenStream>) -> TokenStream {
    ty.filter(|ty| !tokens::words(ty.clone()).contains("impl")).map_or_else(|| quote!(_), tokens::elide_lifetimes)
}
