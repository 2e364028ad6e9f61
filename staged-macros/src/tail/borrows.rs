//! Whether an argument of a tail call may borrow from the caller's frame.

use super::{is_reference, without_markers, Alive, Search};
use crate::tree::{Kind, Macro, Node};
use crate::ty::{Class, Ty};

/// Methods whose result borrows from what the receiver points to, and from nothing else.
const REBORROWS: [&str; 30] = [
    "split_first",
    "split_last",
    "split_first_mut",
    "split_at",
    "split_at_mut",
    "split_once",
    "get",
    "get_mut",
    "first",
    "last",
    "strip_prefix",
    "strip_suffix",
    "trim",
    "trim_start",
    "trim_end",
    "as_bytes",
    "as_slice",
    "as_str",
    "chars",
    "bytes",
    "iter",
    "unwrap",
    "expect",
    "next",
    "as_deref",
    "as_ref",
    "as_mut",
    "as_deref_mut",
    "split_first_chunk",
    "copied",
];

impl Search<'_> {
    /// Whether whatever `expr` borrows outlives the function's frame.
    pub(super) fn borrows_from_outside(&self, expr: &Node, alive: &Alive) -> bool {
        let expr = without_markers(expr);
        match (&expr.kind, expr.parts.as_slice()) {
            _ if self.type_of(expr).is_primitive() || self.type_of(expr).at_stage_two().is_primitive() => true,
            (Kind::Literal(_) | Kind::Path(..) | Kind::Hold(_) | Kind::Jump(_) | Kind::Macro(Macro::Panic), _) => true,
            (Kind::Variable(id), _) => alive.from_outside.contains(id) || self.variable_type(*id).is_none(),
            (Kind::Borrow(_), [place]) => self.lies_outside(place, alive),
            (Kind::Field(_) | Kind::Index | Kind::Unary(syn::UnOp::Deref(_)) | Kind::Try(_), [base, ..]) => {
                self.borrows_from_outside(base, alive)
            }
            (Kind::Method(name, _), [receiver, ..]) if REBORROWS.iter().any(|known| name == known) => {
                let is_temporary = !matches!(without_markers(receiver).kind, Kind::Variable(_));
                let is_std_view = matches!(self.type_of(receiver), Ty::Ref(..) | Ty::Iter(_))
                    || self.type_of(receiver).class() == Class::Option && name != "as_ref" && name != "as_mut";
                self.borrows_from_outside(receiver, alive)
                    && (is_std_view || is_temporary && self.lies_outside(receiver, alive))
            }
            (Kind::Call, [callee, arguments @ ..]) if callee.head_name().is_some_and(crate::names::is_capitalized) => {
                arguments.iter().all(|part| self.borrows_from_outside(part, alive))
            }
            (Kind::Tuple | Kind::Struct(..), parts) => parts.iter().all(|part| self.borrows_from_outside(part, alive)),
            (Kind::If, parts) => (0..parts.len())
                .filter(|index| expr.is_if_arm(*index))
                .all(|index| self.borrows_from_outside(&parts[index], alive)),
            (Kind::Block(_), [only]) => self.borrows_from_outside(only, alive),
            _ => false,
        }
    }

    /// Whether the place `expr` is in the boundary, or behind a reference from outside.
    fn lies_outside(&self, expr: &Node, alive: &Alive) -> bool {
        let expr = without_markers(expr);
        match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Hold(_), _) => self.is_late_code(expr),
            (Kind::Field(_) | Kind::Index | Kind::Unary(syn::UnOp::Deref(_)), [base, ..]) => {
                let is_borrowed = is_reference(self.type_of(base))
                    || matches!(self.type_of(base), Ty::Unknown)
                        && matches!(without_markers(base).kind, Kind::Variable(_));
                (is_borrowed && self.borrows_from_outside(base, alive)) || self.lies_outside(base, alive)
            }
            _ => false,
        }
    }
}
