//! What each attribute of a staged function is for.

use syn::Attribute;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AttributeRole {
    /// It goes on the boundary.
    Doc,
    /// A lint level, or a hint for code generation.
    Everywhere,
    /// About the result that stage 2 gives.
    Result,
    /// For callers to see.
    Entry,
}

impl AttributeRole {
    pub fn of(attr: &Attribute) -> Option<Self> {
        Some(match attr.path().segments.first()?.ident.to_string().as_str() {
            "doc" => AttributeRole::Doc,
            "allow" | "warn" | "deny" | "forbid" | "inline" | "cold" | "track_caller" | "rustfmt" | "clippy" => {
                AttributeRole::Everywhere
            }
            "must_use" => AttributeRole::Result,
            "deprecated" => AttributeRole::Entry,
            _ => return None,
        })
    }
}
