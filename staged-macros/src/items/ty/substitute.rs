//! Generic parameters: finding what they stand for, and replacing them.

use super::{Arg, Class, ClosureTy, Named, Output, Ty};
use proc_macro2::TokenStream;
use std::rc::Rc;
use syn::Lifetime;

impl Ty {
    /// Replaces generic parameters, lifetimes among them, each named as it is spelled.
    pub fn substitute(&self, argument: &dyn Fn(&str) -> Option<Arg>) -> Ty {
        let lifetime = |own: &Lifetime| match argument(&own.to_string()) {
            Some(Arg::Lifetime(given)) => Some(given).filter(|given| given.ident != "_"),
            Some(_) => None,
            None => Some(own.clone()),
        };
        let mentions_parameter =
            |rust: TokenStream| crate::util::tokens::word_list(rust).iter().any(|word| argument(word).is_some());
        match self.map_children(&mut |child| child.substitute(argument)) {
            Ty::Ref(own, mutability, to) => Ty::Ref(own.as_ref().and_then(lifetime), mutability, to),
            Ty::Written(written) if mentions_parameter(quote::quote!(#written)) => Ty::Unknown,
            Ty::Array(element, length) => match argument(&length.to_string()) {
                Some(Arg::Other(given)) => Ty::Array(element, given),
                Some(Arg::Type(Ty::Named(given))) => Ty::Array(element, quote::ToTokens::to_token_stream(&given.path)),
                Some(_) => Ty::Array(element, TokenStream::new()),
                None => Ty::Array(element, length),
            },
            Ty::Closure(closure) => Ty::Closure(Rc::new(ClosureTy {
                params: closure.params.iter().map(|param| param.substitute(argument)).collect(),
                output: Output::of(closure.output.whole().substitute(argument)),
                ..(*closure).clone()
            })),
            Ty::Named(named) => {
                let first = named.path.as_ref().and_then(|path| path.segments.first());
                match first.and_then(|segment| argument(&segment.ident.to_string())) {
                    Some(Arg::Type(given)) if named.path.as_ref().is_some_and(|path| path.segments.len() == 1) => given,
                    Some(_) => Ty::Unknown,
                    None => {
                        let args = named.args.iter().map(|arg| match arg {
                            Arg::Lifetime(own) => {
                                Arg::Lifetime(lifetime(own).unwrap_or_else(|| crate::util::names::lifetime("_")))
                            }
                            other => other.clone(),
                        });
                        Ty::Named(Rc::new(Named { args: args.collect(), ..(*named).clone() }))
                    }
                }
            }
            other => other,
        }
    }

    /// Finds what the generic parameters in `self` stand for in `actual`.
    pub fn match_against(&self, actual: &Ty, found: &mut dyn FnMut(String, Arg)) {
        match (self, actual) {
            (Ty::Named(named), _) if named.args.is_empty() && named.class == Class::Other && !actual.is_vague() => {
                found(named.name.to_string(), Arg::Type(actual.clone()));
            }
            (Ty::Ref(own, _, to), Ty::Ref(given, _, actual_to)) => {
                if let (Some(own), Some(given)) = (own, given) {
                    found(own.to_string(), Arg::Lifetime(given.clone()));
                }
                match (&**to, actual.element()) {
                    (Ty::Slice(element), Some(actual_element)) => element.match_against(&actual_element, found),
                    _ => to.match_against(actual_to, found),
                }
            }
            (Ty::Closure(own), _) => {
                let Some(given) = actual.as_closure() else { return };
                own.params.iter().zip(&given.params).for_each(|(own, given)| own.match_against(given, found));
                own.output.value.match_against(&given.output.value, found);
            }
            _ if self.same_constructor(actual) => {
                if let (Ty::Array(_, own), Ty::Array(_, given)) = (self, actual) {
                    found(own.to_string(), Arg::Other(given.clone()));
                }
                self.children().iter().zip(actual.children()).for_each(|(own, given)| own.match_against(given, found));
            }
            _ => {}
        }
    }
}
