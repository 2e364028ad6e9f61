//! Whether stage 1 is sure to get to the current point, and if not, what that depends on.
//!
//! A recursive call with unchanged arguments would be reached again for ever, if every decision on the way to it is
//! *fixed* by the arguments. So it can link back to its own node. Nothing here assumes purity: a pattern cannot see
//! into a `Cell`.

use super::term::Guard;
use crate::items::ty::Class;
use crate::stdlib::methods::Habit;
use crate::syntax::tree::{Kind, Macro, Node, Pattern, Symbols, VarId};
use crate::typing::Typer;
use crate::util::ids::IdSet;

#[derive(Default)]
pub(super) struct Reach {
    /// Whether stage 1 might not get to the current point.
    pub may_skip: bool,
    /// Whether getting there may depend on more than the arguments.
    pub may_vary: bool,
    /// How many stage-1 jumps, failures and panics there have been.
    pub escapes: usize,
    /// The variables whose values depend on nothing but the arguments.
    fixed: IdSet<VarId>,
}

impl Reach {
    pub fn guard(&self) -> Guard {
        match (self.may_skip, self.may_vary) {
            (false, _) => Guard::Unguarded,
            (true, false) => Guard::ByArguments,
            (true, true) => Guard::Guarded,
        }
    }

    pub fn note_escape(&mut self) {
        self.escapes += 1;
        self.may_skip = true;
    }

    /// Returns what [`Self::leave_skippable`] needs.
    pub fn enter_skippable(&mut self) -> (bool, usize) {
        (std::mem::replace(&mut self.may_skip, true), self.escapes)
    }

    pub fn leave_skippable(&mut self, (may_skip, escapes): (bool, usize)) {
        self.may_skip = may_skip || self.escapes > escapes;
    }

    /// Notes that stage 1 decides on `expr`.
    pub fn note_decision(&mut self, typer: &Typer, expr: &Node) {
        self.may_vary |= !self.is_fixed(typer, expr);
    }

    /// Notes the variables of a parameter, or of a pattern that takes `value` apart.
    pub fn note_fixed(&mut self, typer: &Typer, symbols: &Symbols, pattern: &Pattern, value: Option<&Node>) {
        if value.is_none_or(|value| self.is_fixed(typer, value)) {
            for (_, id) in &pattern.variables {
                if !symbols.variable(*id).mutable && !typer.variable(*id).has_mutable_reference() {
                    self.fixed.insert(*id);
                }
            }
        }
    }

    fn is_fixed(&self, typer: &Typer, expr: &Node) -> bool {
        let is_std = |part: &Node| {
            let ty = typer.of(part);
            ty.element().is_some() || matches!(ty.referent().class(), Class::Str | Class::String | Class::Option)
        };
        let is_scalar = |part: &Node| matches!(part.kind, Kind::Literal(_)) || typer.of(part).referent().is_primitive();
        let is_plain = match &expr.kind {
            Kind::Variable(id) => self.fixed.contains(id),
            Kind::Literal(_) | Kind::Paren | Kind::Tuple | Kind::Field(_) | Kind::Borrow(_) => true,
            Kind::Cast(_) | Kind::Range(_) | Kind::Test(_) | Kind::Macro(Macro::Matches(_)) => true,
            Kind::Unary(syn::UnOp::Deref(_)) => true,
            Kind::Unary(_) | Kind::Binary(_) => expr.parts.iter().any(is_scalar),
            Kind::Index => is_std(expr.base()),
            Kind::Method(name, _) => is_std(expr.receiver()) && Habit::ShapeOnly.of(name),
            _ => false,
        };
        is_plain && expr.parts.iter().all(|part| self.is_fixed(typer, part))
    }
}
