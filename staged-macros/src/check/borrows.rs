//! Which of the parameters' lifetimes each value may borrow from. That gives a held reference its lifetime.

use super::term::HeldLifetime;
use crate::stdlib::methods::Habit;
use crate::syntax::tree::{Kind, Node, Pattern, Symbols, VarId};
use crate::typing::Typer;
use crate::util::ids::IdMap;
use crate::util::names;
use syn::Lifetime;

/// The boundary's lifetime for what may borrow from several parameters.
pub const HELD_LIFETIME: &str = "held";

impl HeldLifetime {
    pub fn name(&self) -> Lifetime {
        match self.0.as_slice() {
            [] => names::lifetime("static"),
            [only] => only.clone(),
            _ => names::lifetime(HELD_LIFETIME),
        }
    }

    /// The lifetimes that must outlive [`HELD_LIFETIME`].
    pub fn bounds(&self) -> &[Lifetime] {
        if self.0.len() > 1 {
            &self.0
        } else {
            &[]
        }
    }
}

#[derive(Default)]
pub(super) struct Borrows {
    /// It grows from walk to walk.
    of_variables: IdMap<VarId, Vec<Lifetime>>,
    /// The lifetimes that must outlive [`HELD_LIFETIME`].
    pub held_from: Vec<Lifetime>,
}

impl Borrows {
    /// The lifetime of what is made from `values`.
    pub fn lifetime_of(&self, typer: &Typer, values: &[Node]) -> HeldLifetime {
        let mut found = Vec::new();
        values.iter().for_each(|value| self.collect(typer, value, &mut found));
        let own = typer.names.function.signature.lifetimes();
        HeldLifetime(own.filter(|lifetime| found.contains(lifetime)).cloned().collect())
    }

    fn collect<'b>(&'b self, typer: &Typer, expr: &Node, found: &mut Vec<&'b Lifetime>) {
        let ty = typer.of(expr);
        if ty.is_primitive() || ty.is_late() {
            return;
        }
        let owner = match &expr.kind {
            Kind::Variable(id) => Some(*id),
            Kind::Borrow(_) => expr.operand().variables().first().copied(),
            _ => None,
        };
        found.extend(owner.and_then(|id| self.of_variables.get(&id)).into_iter().flatten());
        for (index, part) in expr.parts.iter().enumerate() {
            let is_source = match &expr.kind {
                Kind::If | Kind::Match | Kind::Arm(..) => expr.gives_value(index),
                Kind::Block(block) => block.target.is_some() || expr.gives_value(index),
                Kind::Index => index == 0,
                Kind::Method(name, _) => index == 0 || !Habit::Selecting.of(name),
                _ => true,
            };
            if is_source {
                self.collect(typer, part, found);
            }
        }
    }

    pub fn lend(&mut self, pattern: &Pattern, lifetimes: &[Lifetime]) {
        for (_, id) in &pattern.variables {
            self.add(*id, lifetimes);
        }
    }

    /// The pattern's variables may borrow whatever `value` does.
    pub fn inherit(&mut self, typer: &Typer, pattern: &Pattern, value: &Node) {
        self.lend(pattern, &self.lifetime_of(typer, std::slice::from_ref(value)).0);
    }

    /// `value` may end up inside `place`.
    pub fn note_stored(&mut self, typer: &mut Typer, symbols: &Symbols, place: &Node, value: &Node) {
        if let Some(id) = place.variables().first().filter(|id| symbols.variable(**id).mutable) {
            typer.needs_another_walk |= self.add(*id, &self.lifetime_of(typer, std::slice::from_ref(value)).0);
        }
    }

    /// Returns whether any was new.
    fn add(&mut self, id: VarId, lifetimes: &[Lifetime]) -> bool {
        let own = self.of_variables.get_or(id, Default::default());
        let count = own.len();
        for lifetime in lifetimes {
            if !own.contains(lifetime) {
                own.push(lifetime.clone());
            }
        }
        own.len() > count
    }
}
