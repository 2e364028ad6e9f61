//! A mixed tuple is whole inside a function. Between functions, each stage passes only its own components.

use super::fragment::Fragment;
use crate::items::ty::Ty;
use crate::syntax::template::as_operand;
use crate::syntax::tree::Stage;
use crate::util::token_key::same_tokens;
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Clone, Copy)]
pub enum Regroup {
    /// From a whole tuple to the components of one stage.
    Divide,
    Join,
}

/// A pattern, and an expression over its variables.
pub struct Regrouping {
    from: TokenStream,
    to: TokenStream,
}

impl Regrouping {
    /// Nothing if a value of type `ty` stays as it is.
    pub fn of(ty: &Ty, stage: Stage, direction: Regroup) -> Option<Self> {
        let (whole, divided) = ty.tuple_forms(stage)?;
        let divided = divided.unwrap_or_else(|| quote!(()));
        match direction {
            _ if same_tokens(&whole, &divided) => None,
            Regroup::Divide => Some(Regrouping { from: whole, to: divided }),
            Regroup::Join => Some(Regrouping { from: divided, to: whole }),
        }
    }

    pub fn apply(&self, value: TokenStream) -> TokenStream {
        let (Regrouping { from, to }, value) = (self, as_operand(value));
        quote!(match #value { #from => #to })
    }
}

pub fn regroup(fragment: Fragment, ty: &Ty, stage: Stage, direction: Regroup) -> Fragment {
    match Regrouping::of(ty, stage, direction) {
        Some(regrouping) => fragment.map(&|value| regrouping.apply(value)),
        None => fragment,
    }
}
