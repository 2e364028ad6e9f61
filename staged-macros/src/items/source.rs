//! The item under `#[staged]`: the functions to split, and what else it declares.

use super::options::Options;
use super::ty::TypeScope;
use super::{type_name, Definitions, Owner, Resolver, Sight, Signature};
use crate::syntax::builder::Builder;
use crate::syntax::tree::Symbols;
use crate::util::error::Errors;
use crate::util::names;
use crate::util::visit_mut::VisitMut;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::rc::Rc;
use syn::{Attribute, Item};

/// The helper that gives a receiver the type of `self`, as a method call would.
pub const RECEIVER_HELPER: &str = "receiver";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct FunctionId(pub usize);

pub struct Source {
    pub options: Options,
    /// The module that was annotated, without its items.
    pub module: Option<syn::ItemMod>,
    /// What is not split. Impl blocks have lost their staged functions.
    pub items: Vec<Item>,
    pub definitions: Definitions,
    pub functions: Vec<Function>,
    /// The function bodies that do not parse, and have been replaced.
    pub broken_bodies: Vec<proc_macro2::Group>,
}

pub struct Function {
    pub attrs: Vec<Attribute>,
    pub vis: syn::Visibility,
    pub written: syn::Signature,
    pub body: syn::Block,
    pub owner: Option<Rc<Owner>>,
    pub options: Options,
    pub signature: Signature,
    pub elisions: Elisions,
    /// Whether inference has made stage-2 code call the plain function.
    pub is_called_unsplit: bool,
}

/// What the stage-1 parameters of a `late` function leave unnamed, as they are written.
#[derive(Clone, Default)]
pub struct Elisions {
    /// Whether one has an elided `&` or a `'_`.
    pub has_early_lifetime: bool,
    /// The type parameters that stand for each `impl Trait`. The plain function does not have them.
    pub impl_parameters: Vec<Ident>,
}

impl Source {
    pub fn resolver<'a>(&'a self, function: &'a Function) -> Resolver<'a> {
        Resolver { definitions: self.definitions.seen_with(&function.options), staged: &self.functions, function }
    }

    /// Writes out, in every signature, the lifetimes that the crate's types hide. Tells whether that is new.
    pub fn reveal_crate_lifetimes(&mut self) -> bool {
        if std::mem::replace(&mut self.definitions.sight, Sight::Lifetimes) != Sight::Item {
            return false;
        }
        for function in &mut self.functions {
            let definitions = self.definitions.seen_with(&function.options);
            definitions.reveal_lifetimes().visit_signature_mut(&mut function.written);
            function.signature =
                Signature::read(&function.written, function.owner.as_deref(), definitions, &mut Errors::default());
        }
        true
    }
}

impl Function {
    pub fn name(&self) -> &Ident {
        &self.written.ident
    }

    /// Whether the function is wanted with its markers erased, too.
    pub fn has_plain_function(&self) -> bool {
        let is_asked_for = self.options.unsplit.is_some() || self.options.late.is_some();
        is_asked_for || self.options.generalizes() || self.is_called_unsplit
    }

    pub fn parameter_name(&self, position: usize) -> Option<String> {
        match self.written.inputs.iter().nth(position)? {
            syn::FnArg::Receiver(_) => Some("self".to_owned()),
            syn::FnArg::Typed(typed) => crate::syntax::patterns::names_in(&typed.pat).first().map(names::plain),
        }
    }

    pub fn self_type(&self) -> Option<&syn::Type> {
        self.owner.as_ref().map(|owner| &owner.self_type)
    }

    pub fn owner_name(&self) -> Option<&Ident> {
        self.self_type().and_then(type_name)
    }

    /// `power`, or `Expr::eval`.
    pub fn display_name(&self) -> String {
        let owner = self.owner_name().map(|owner| format!("{}::", names::plain(owner)));
        owner.unwrap_or_default() + &names::plain(self.name())
    }

    pub fn boundary_name(&self) -> Ident {
        let owner = self.owner_name().map(names::plain).unwrap_or_default();
        format_ident!("{owner}{}Boundary", names::camel_case(&names::plain(self.name())), span = self.name().span())
    }

    /// A private method of the owner that does `job` for this function.
    pub fn method_helper(&self, job: &str) -> Ident {
        names::local(&format!("__{}_{job}", names::plain(self.name()).trim_start_matches('_')))
    }

    pub fn type_scope<'a>(&'a self, definitions: &'a Definitions) -> TypeScope<'a> {
        TypeScope { definitions, self_type: self.self_type(), closure_parameters: &self.signature.closure_parameters }
    }

    /// A builder of nodes for this function's tree.
    pub fn builder<'s>(&self, symbols: &'s mut Symbols) -> Builder<'s> {
        Builder { symbols, runtime: self.options.runtime() }
    }

    /// The signature and body, as they were written.
    pub fn tokens(&self) -> TokenStream {
        let (signature, body) = (&self.written, &self.body);
        quote!(#signature #body)
    }
}
