//! The names of generated variables, types and functions.

use super::generics::{angled, turbofish, Host};
use super::program::Unit;
use crate::util::names::{self, Namer};
use crate::util::tokens;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The variables that the block's functions have in common.
pub struct Names {
    pub nodes: Ident,
    pub link: Ident,
    pub boundary: Ident,
    pub this: Ident,
    pub value: Ident,
    pub overflow: Ident,
    pub budget: Ident,
    pub state: Ident,
    pub pending: Ident,
}

impl Names {
    pub(super) fn new(namer: &mut Namer) -> Self {
        let [nodes, link, boundary, this, value, overflow, budget, state, pending] =
            ["nodes", "link", "boundary", "this", "value", "overflow", "budget", "state", "pending"]
                .map(|name| namer.fresh(name));
        Names { nodes, link, boundary, this, value, overflow, budget, state, pending }
    }
}

/// What a caller in another item finds a method's boundary by.
pub fn method_hash(name: &Ident) -> proc_macro2::Literal {
    proc_macro2::Literal::u64_unsuffixed(names::stable_hash(&names::plain(name)))
}

impl Unit<'_> {
    /// The boundary's type, with its own parameters as arguments.
    pub fn boundary_type(&self) -> TokenStream {
        let (name, arguments) = (self.function.boundary_name(), angled(&self.generics.arguments()));
        quote!(#name #arguments)
    }

    /// Where the bodies of the stages go, so that `Self` keeps its meaning.
    pub fn host(&self) -> Host {
        if self.function.owner.is_some() {
            Host::Owner
        } else {
            Host::Boundary
        }
    }

    /// `stage1` and its kin, which a method has on its own type as `name_stage1`.
    pub fn entry_name(&self, entry: &str) -> Ident {
        let span = self.function.name().span();
        match self.host() {
            Host::Boundary => Ident::new(entry, span),
            Host::Owner => format_ident!("{}_{entry}", self.function.name(), span = span),
        }
    }

    /// A private function beside the entry points.
    pub fn helper_name(&self, job: &str) -> Ident {
        match self.host() {
            Host::Boundary => names::local(job),
            Host::Owner => self.function.method_helper(job),
        }
    }

    /// The path of a helper, from another function of the same group.
    pub fn helper_path(&self, job: &str) -> TokenStream {
        self.helper_path_with(job, None)
    }

    /// The same, for a helper with one `more` generic argument than the function.
    pub fn helper_path_with(&self, job: &str, more: Option<TokenStream>) -> TokenStream {
        let (ty, mut arguments) = match &self.function.owner {
            Some(owner) => {
                let owner = tokens::elide_lifetimes(owner.host_type.clone());
                (quote!(<#owner>), self.generics.method_arguments(self.function))
            }
            // A call may lend a local for a lifetime that the boundary has but does not use.
            None if self.is_late() && !self.generics.lifetimes.is_empty() => {
                let boundary = tokens::elide_lifetimes(self.boundary_type());
                (quote!(<#boundary>), Vec::new())
            }
            None if self.group.members.len() == 1 => (quote!(Self), Vec::new()),
            None => {
                let boundary = self.boundary_type();
                (quote!(<#boundary>), Vec::new())
            }
        };
        arguments.extend(more);
        let (name, turbofish) = (self.helper_name(job), turbofish(&arguments));
        quote!(#ty::#name #turbofish)
    }
}
