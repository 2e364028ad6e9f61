//! Which stage-1 decisions go the same way whenever the function is given the same arguments.
//!
//! A recursive call with unchanged arguments that only such decisions guard would be reached again for ever, so it
//! can link back to its own node. Nothing here assumes purity: a pattern cannot see into a `Cell`.

use super::Checker;
use crate::items::ty::Class;
use crate::syntax::tree::{Kind, Macro, Node, Pattern};

/// Methods of std's containers that look only at their shape.
const LOOKS: [&str; 18] = [
    "len",
    "is_empty",
    "get",
    "first",
    "last",
    "split_first",
    "split_last",
    "as_str",
    "as_bytes",
    "as_slice",
    "is_some",
    "is_none",
    "iter",
    "starts_with",
    "ends_with",
    "contains",
    "strip_prefix",
    "strip_suffix",
];

impl Checker<'_> {
    /// Notes that stage 1 decides on `expr`.
    pub(super) fn note_decision(&mut self, expr: &Node) {
        self.walk.unsettled |= !self.is_settled(expr);
    }

    /// Notes the variables of a parameter, or of a pattern that takes `value` apart.
    pub(super) fn settle(&mut self, pattern: &Pattern, value: Option<&Node>) {
        if value.is_none_or(|value| self.is_settled(value)) {
            for (_, id) in &pattern.variables {
                if !self.symbols.variable(*id).mutable && !self.variable_type(*id).has_mutable_reference() {
                    self.walk.settled.insert(*id);
                }
            }
        }
    }

    fn is_settled(&self, expr: &Node) -> bool {
        let is_std = |part: &Node| {
            let ty = self.type_of(part);
            ty.element().is_some() || matches!(ty.referent().class(), Class::Str | Class::String | Class::Option)
        };
        let is_scalar =
            |part: &Node| matches!(part.kind, Kind::Literal(_)) || self.type_of(part).referent().is_primitive();
        let is_plain = match &expr.kind {
            Kind::Variable(id) => self.walk.settled.contains(id),
            Kind::Literal(_)
            | Kind::Paren
            | Kind::Tuple
            | Kind::Field(_)
            | Kind::Borrow(_)
            | Kind::Cast(_)
            | Kind::Range(_) => true,
            Kind::Test(_) | Kind::Macro(Macro::Matches(_)) | Kind::Unary(syn::UnOp::Deref(_)) => true,
            Kind::Unary(_) | Kind::Binary(_) => expr.parts.iter().any(is_scalar),
            Kind::Index => is_std(&expr.parts[0]),
            Kind::Method(name, _) => is_std(&expr.parts[0]) && LOOKS.iter().any(|known| name == known),
            _ => false,
        };
        is_plain && expr.parts.iter().all(|part| self.is_settled(part))
    }
}
