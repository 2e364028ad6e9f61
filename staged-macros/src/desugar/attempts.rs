//! Puts a test before each operation that stage 1 must not panic on.

use crate::syntax::builder::{holes, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{ExprId, Kind, Mutability, Node, VarId};
use crate::util::ids::IdMap;
use crate::util::names;
use proc_macro2::Ident;
use quote::quote_spanned;

/// An operation that may panic.
#[derive(Clone, Copy)]
pub struct Hazard {
    /// The method of the runtime's `Attempt` that tests it.
    pub test: &'static str,
    /// Whether it is an index whose place may be changed.
    pub place: Mutability,
}

/// What comes before an operation.
enum Preparation {
    /// As a `match`, so that the value's temporaries live as long as they did.
    Bind(VarId, Node),
    /// Gives the text of the panic, if there would be one.
    Test(Node),
}

pub struct AttemptWriter<'w, 'b> {
    pub build: &'w mut Builder<'b>,
    /// Each is removed once it has its test.
    pub hazards: &'w mut IdMap<ExprId, Hazard>,
    pub is_primitive: &'w dyn Fn(&Node) -> bool,
    /// The variable that a failed test binds the text to, and the jump that follows.
    pub failure: &'w mut dyn FnMut(&mut Builder) -> (VarId, Node),
}

impl AttemptWriter<'_, '_> {
    /// `expr` with every hazard in it tested, but for those in closures and stage-2 code.
    pub fn everywhere(&mut self, expr: &Node) -> Node {
        if expr.is_marker() || matches!(expr.kind, Kind::Closure(_) | Kind::Deferred(_)) {
            return expr.clone();
        }
        let parts = expr.parts.iter().map(|part| self.everywhere(part)).collect();
        self.operation(&rebuilt(expr, parts))
    }

    /// `expr` with its own hazard tested, and those of the places that it changes.
    pub fn operation(&mut self, expr: &Node) -> Node {
        let (mut before, hazard) = (Vec::new(), self.hazards.get(&expr.id).copied());
        if form::enclosing_place(expr).is_some() {
            if hazard.is_none_or(|hazard| hazard.place == Mutability::Mutable) {
                return expr.clone();
            }
            let place = self.place(expr, Mutability::Shared, &mut before);
            let reference = self.build.borrow(place);
            let reference = self.prepared(before, reference);
            let place = self.build.deref(reference);
            return self.build.operand(place);
        }
        let changes_entry = matches!(expr.kind, Kind::Assign | Kind::Binary(_) | Kind::Method(..) | Kind::Borrow(_))
            && self.has_hazard(expr.base());
        let parts = match expr.parts.as_slice() {
            _ if hazard.is_none() && !changes_entry => return expr.clone(),
            // `+=` on anything but a number is a call, which evaluates its place first.
            [place, value]
                if matches!(expr.kind, Kind::Assign)
                    || (form::is_assignment(expr) && (hazard.is_some() || (self.is_primitive)(place))) =>
            {
                let value = self.bound(value, &mut before);
                vec![self.place(place, Mutability::Mutable, &mut before), value]
            }
            [place, rest @ ..] if hazard.is_none() => {
                std::iter::once(self.place(place, Mutability::Mutable, &mut before)).chain(rest.to_vec()).collect()
            }
            [list, position] if hazard.is_some_and(|hazard| ["splitting", "indexing"].contains(&hazard.test)) => {
                let access = if expr.is_method("split_at") { Mutability::Shared } else { Mutability::Mutable };
                vec![self.place(list, access, &mut before), self.bound(position, &mut before)]
            }
            operands => operands.iter().map(|operand| self.bound(operand, &mut before)).collect(),
        };
        let written = self.tested(expr, parts, &mut before);
        self.prepared(before, written)
    }

    fn has_hazard(&self, place: &Node) -> bool {
        form::enclosing_place(place).is_some_and(|base| self.hazards.contains_key(&place.id) || self.has_hazard(base))
    }

    /// The same place, in a form that can be evaluated again.
    fn place(&mut self, expr: &Node, access: Mutability, before: &mut Vec<Preparation>) -> Node {
        match (&expr.kind, form::enclosing_place(expr)) {
            (Kind::Index, Some(base)) => {
                let (base, index) = (self.place(base, access, before), expr.index());
                let index = match index.kind {
                    Kind::Range(_) => rebuilt(index, index.parts.iter().map(|end| self.bound(end, before)).collect()),
                    _ => self.bound(index, before),
                };
                self.tested(expr, vec![base, index], before)
            }
            (_, Some(base)) => rebuilt(expr, vec![self.place(base, access, before)]),
            (Kind::Variable(_) | Kind::Path(..), None) => expr.clone(),
            (_, None) => {
                let ([value], span, operand) = (holes(), names::at(expr.span), self.build.operand(expr.clone()));
                let keyword = (access == Mutability::Mutable).then(|| quote_spanned!(span=> mut));
                let reference = self.build.splice(quote_spanned!(span=> &#keyword #value), &[operand], &[]);
                let reference = self.bound(&reference, before);
                let place = self.build.deref(reference);
                self.build.operand(place)
            }
        }
    }

    /// Even a literal is bound, so that the test and the operation agree on its type.
    fn bound(&mut self, value: &Node, before: &mut Vec<Preparation>) -> Node {
        let id = self.build.fresh("operand", value.span, Mutability::Shared);
        before.push(Preparation::Bind(id, self.build.operand(value.clone())));
        self.build.variable(id, value.span)
    }

    fn tested(&mut self, expr: &Node, operands: Vec<Node>, before: &mut Vec<Preparation>) -> Node {
        if let Some(hazard) = self.hazards.remove(&expr.id) {
            let (span, runtime) = (names::at(expr.span), self.build.runtime.clone());
            let (test, slots) = (Ident::new(hazard.test, span), (0..operands.len()).map(hole));
            let unit = (operands.len() == 1).then(|| quote_spanned!(span=> &()));
            let rust = quote_spanned!(span=> #runtime::Attempt(#(&(#slots),)* #unit).#test());
            let copies = operands.iter().map(|operand| self.build.copy(operand)).collect();
            before.push(Preparation::Test(self.build.symbols.node(Kind::Other, Template::new(rust), copies, span)));
        }
        rebuilt(expr, operands)
    }

    fn prepared(&mut self, before: Vec<Preparation>, operation: Node) -> Node {
        let ([first, second, third], span, runtime) = (holes(), names::at(operation.span), self.build.runtime.clone());
        let whole = before.into_iter().rev().fold(operation, |rest, step| match step {
            Preparation::Bind(id, value) => {
                let (rust, pattern) =
                    (quote_spanned!(span=> match #first { #first => #second }), self.build.pattern(&[id]));
                self.build.splice(rust, &[value, rest], &[pattern])
            }
            Preparation::Test(test) => {
                let (text, jump) = (self.failure)(self.build);
                let rust = quote_spanned!(span=> match #first { #first => #second, #runtime::None => #third });
                let pattern = self.build.variant_pattern("Some", text);
                self.build.splice(rust, &[test, jump, rest], &[pattern])
            }
        });
        self.build.operand(whole)
    }
}
