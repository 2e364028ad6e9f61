//! The temporaries that may still be alive at a tail call.

use super::{is_dropless, without_markers, Alive, Search};
use crate::items::ty::{Class, Ty};
use crate::syntax::tree::{self, Kind, Macro, Node};

impl Search<'_> {
    /// A `let` keeps the temporaries that it borrows.
    pub(super) fn extended_temporaries(&mut self, value: &Node, is_borrowed: bool, alive: &mut Alive) {
        match value.kind {
            _ if is_borrowed => self.temporaries(value, alive),
            // `format_args!` borrows its arguments.
            Kind::Macro(Macro::Unknown | Macro::Print) => alive.has_hidden |= self.is_late_code(value),
            Kind::Borrow(_) => self.temporaries(value.operand(), alive),
            Kind::Method(..)
            | Kind::Binary(_)
            | Kind::Closure(_)
            | Kind::Hold(_)
            | Kind::Statement(_)
            | Kind::Let(..) => {}
            Kind::Call if !value.head_name().is_some_and(crate::util::names::is_capitalized) => {}
            _ => value.parts.iter().for_each(|part| self.extended_temporaries(part, false, alive)),
        }
    }

    /// Notes each value that `expr` makes and may leave alive.
    pub(super) fn temporaries(&mut self, expr: &Node, alive: &mut Alive) {
        let is_place = matches!(
            expr.kind,
            Kind::Variable(_)
                | Kind::Field(_)
                | Kind::Index
                | Kind::Unary(syn::UnOp::Deref(_))
                | Kind::Paren
                | Kind::Next
                | Kind::Prev
        );
        match expr.kind {
            Kind::Hold(_) | Kind::Literal(_) | Kind::Statement(_) | Kind::Let(..) | Kind::Item(_) | Kind::Jump(_) => {
                return
            }
            Kind::Macro(Macro::Unknown) => alive.has_hidden |= self.is_late_code(expr),
            _ if is_place || self.is_surely_dropless(expr) => {}
            Kind::Test(_) | Kind::Arm(..) | Kind::Block(_) => {}
            _ if self.is_late_code(expr) => alive.probes.push(expr.id),
            _ => alive.has_hidden |= self.type_of(expr).is_mixed() && !is_dropless(self.type_of(expr)),
        }
        if !matches!(expr.kind, Kind::Closure(_) | Kind::Deferred(_)) {
            expr.parts.iter().for_each(|part| self.operand_temporaries(expr, part, alive));
        }
    }

    pub(super) fn operand_temporaries(&mut self, whole: &Node, part: &Node, alive: &mut Alive) {
        let is_first = whole.parts.first().is_some_and(|first| first.id == part.id);
        match whole.kind {
            Kind::Call if is_first => {}
            // An argument is moved, so only what it borrows stays.
            Kind::Call | Kind::Method(..) | Kind::Tuple if !is_first || matches!(whole.kind, Kind::Tuple) => {
                let argument = without_markers(part);
                if !matches!(argument.kind, Kind::Closure(_) | Kind::Deferred(_) | Kind::Hold(_)) {
                    argument.parts.iter().for_each(|inner| self.operand_temporaries(argument, inner, alive));
                }
            }
            _ => self.temporaries(part, alive),
        }
    }

    /// A loop moves the collection that it is given into its iterator.
    pub(super) fn probe_place(&self, iterated: &Node, alive: &mut Alive) {
        alive.has_hidden |= !self.is_late_code(iterated)
            && self.type_of(iterated).is_mixed()
            && !matches!(self.type_of(iterated), Ty::Ref(..));
    }

    fn has_std_type(&self, expr: &Node) -> bool {
        match self.type_of(expr).referent() {
            Ty::Unknown | Ty::Open | Ty::Written(_) => false,
            Ty::Named(named) => named.class != Class::Other,
            _ => true,
        }
    }

    /// Whether the type of `value` may come from a method that only has the name of one of std's.
    pub(super) fn has_guessed_type(&self, value: &Node, alive: &Alive) -> bool {
        value.any(&|part| match part.kind {
            Kind::Method(..) => !self.has_std_type(part.receiver()),
            Kind::Variable(id) => alive.guessed.contains(&id),
            _ => false,
        })
    }

    /// A guess from a method's name alone is not sure.
    fn is_surely_dropless(&self, expr: &Node) -> bool {
        match &expr.kind {
            Kind::Borrow(_) | Kind::Cast(_) | Kind::Macro(Macro::Matches(_)) => true,
            Kind::Binary(op) if tree::is_comparison(op) || tree::is_lazy(op) => true,
            _ => is_dropless(self.type_of(expr)) && expr.parts.iter().all(|part| self.has_std_type(part)),
        }
    }
}
