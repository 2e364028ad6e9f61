//! Names and spans for generated code.

use crate::util::tokens;
use proc_macro2::{Ident, Span, TokenStream};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use syn::ext::IdentExt;
use syn::Lifetime;

/// The user's position with the macro's hygiene: errors land on the user's code, and lints do not.
pub fn at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

pub fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

pub fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(&format!("'{name}"), Span::mixed_site())
}

pub fn plain(ident: &Ident) -> String {
    ident.unraw().to_string()
}

pub fn camel_case(name: &str) -> String {
    let words = name.split('_').flat_map(|word| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters)
    });
    let joined: String = words.collect();
    match joined.chars().next() {
        Some(first) if first.is_alphabetic() => joined,
        _ => format!("Staged{joined}"),
    }
}

pub fn is_capitalized(ident: &Ident) -> bool {
    plain(ident).starts_with(char::is_uppercase)
}

/// FNV-1a: stable across compilers and platforms, which std's hasher is not.
pub fn stable_hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

/// Hands out names that differ in spelling as well as hygiene, so that printed code keeps its meaning.
#[derive(Clone, Default)]
pub struct Namer {
    /// Shared, so that a clone does not copy the source's words.
    avoided: Rc<HashSet<String>>,
    given: HashSet<String>,
    /// For each base, the last suffix that was tried.
    suffixes: HashMap<String, usize>,
}

impl Namer {
    pub fn avoiding(source: TokenStream) -> Self {
        Namer { avoided: Rc::new(tokens::words(source)), ..Namer::default() }
    }

    pub fn fresh(&mut self, base: &str) -> Ident {
        let suffix = self.suffixes.entry(base.to_owned()).or_default();
        loop {
            *suffix += 1;
            let name = match *suffix {
                1 if base == "gen" || syn::parse_str::<Ident>(base).is_err() => format!("{base}_"),
                1 => base.to_owned(),
                _ if base.starts_with(char::is_uppercase) => format!("{base}{suffix}"),
                _ => format!("{base}_{suffix}"),
            };
            if !self.avoided.contains(&name) && self.given.insert(name.clone()) {
                return local(&name);
            }
        }
    }

    pub fn label(&mut self, base: &str) -> Lifetime {
        loop {
            let label = lifetime(&self.fresh(base).to_string());
            if !self.avoided.contains(&label.to_string()) {
                return label;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quote::quote;

    #[test]
    fn fresh_names_avoid_the_source_keywords_and_each_other() {
        let mut namer = Namer::avoiding(quote!(let r#nodes = (link, 1);));
        let names = ["nodes", "nodes", "link", "type", "Node", "Node"].map(|base| namer.fresh(base).to_string());
        assert_eq!(names, ["nodes_2", "nodes_3", "link_2", "type_", "Node", "Node2"]);
    }

    #[test]
    fn camel_case_always_starts_with_a_letter() {
        assert_eq!(camel_case("dot_product"), "DotProduct");
        assert_eq!(camel_case("_2d"), "Staged2d");
    }
}
