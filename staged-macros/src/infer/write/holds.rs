//! Stage-1 values in stage-2 code.

use super::{Gives, Writer};
use crate::infer::crossing::Crossing;
use crate::infer::ownership::Sharing;
use crate::infer::survey::Usage;
use crate::items::traits::may_borrow;
use crate::items::ty::{Class, Printer, Ty};
use crate::stdlib::methods::Habit;
use crate::syntax::builder::{holes, rebuilt};
use crate::syntax::form;
use crate::syntax::tree::{Block, Kind, Mutability, Node};
use crate::typing::Hint;
use crate::util::names;
use quote::quote_spanned;

/// How many `let`s a held value is followed back through.
const DEEPEST_ORIGIN: usize = 3;

impl Writer<'_> {
    /// Stage-2 code for the value that stage 1 computes in `expr`.
    pub(super) fn held(&mut self, expr: &Node) -> Node {
        let (ty, usage) = (self.body.types.get(expr), self.body.survey.about(expr).usage);
        let crossing = self.body.crossing(expr).unwrap_or(Crossing::Owned);
        if let Some(reference) = expr.as_variable().and_then(|id| self.shared.get(&id).copied()) {
            let reference = self.build.variable(reference, expr.span);
            let reference = self.build.prev(reference);
            return match crossing {
                Crossing::Referent => reference,
                _ if usage == Usage::Value => self.build.method(reference, "clone"),
                _ => self.place(reference),
            };
        }
        let value = if expr.as_variable().is_some() {
            expr.clone()
        } else {
            self.untested(|writer| writer.early(expr, Gives::Ground))
        };
        let value = if self.body.types.is_coerced(expr) { self.coerced(value, &ty) } else { value };
        match crossing {
            Crossing::Untyped(advice) => {
                self.hinted(value, Hint { ty, is_expected: false, advice: Some(advice), recorded_as: None })
            }
            Crossing::Referent => self.referent(value, &ty),
            Crossing::Borrowed => {
                let reference = self.build.borrow(value);
                let held = self.hold(reference, Ty::Ref(None, Mutability::Shared, Box::new(ty)));
                self.place(held)
            }
            Crossing::Copy if self.body.types.is_guessed_operand(expr) => {
                // It may be a number or a reference to one, and this is the number either way.
                let number = self.build.method(value, "clone");
                self.hinted(number, Hint { ty, is_expected: false, advice: None, recorded_as: None })
            }
            Crossing::Copy | Crossing::Nothing => self.hold(value, ty),
            Crossing::Owned => {
                let is_part = form::is_place(expr) && expr.as_variable().is_none();
                let value =
                    if is_part || self.ownership.cloned.contains(&expr.id) { self.cloned(value, &ty) } else { value };
                let held = self.hold(value, ty.clone());
                if usage == Usage::Value {
                    self.cloned(held, &ty)
                } else {
                    held
                }
            }
        }
    }

    /// A `hold!` of the user's, where inference has made the code around it stage-2 code.
    pub(super) fn marked_hold(&mut self, expr: &Node) -> Node {
        let held = rebuilt(expr, vec![self.early(expr.operand(), Gives::Ground)]);
        let ty = self.body.types.get(expr);
        if self.body.survey.about(expr).usage != Usage::Value || self.body.subject.plain.is_copy(&ty) {
            return held;
        }
        // At stage 1 it is a `Next` that each run clones.
        let block = self.build.block(vec![held], expr.span);
        self.build.prev(block)
    }

    /// Holds, once and for the rest of `block`, each variable that would otherwise be held again and again.
    pub(super) fn share(&mut self, statement: &Node, block: &Node, parts: &mut Vec<Node>) {
        for (id, sharing) in self.ownership.shared(statement, block, self.body) {
            if self.shared.contains_key(&id) {
                continue;
            }
            let (ty, name) = (self.body.types.variable(id), self.build.symbols.variable(id).name.clone());
            let value = self.build.variable(id, name.span());
            let reference = if let Ty::Ref(..) = ty {
                self.referent(value, &ty)
            } else {
                let value = if let Sharing::Clone = sharing { self.cloned(value, &ty) } else { value };
                let held = self.hold(value, ty);
                self.build.borrow(held)
            };
            let (new, quoted) =
                (self.build.fresh(&name.to_string(), name.span(), Mutability::Shared), self.build.next(reference));
            parts.push(self.build.bind(new, quoted));
            self.shared.insert(id, new);
        }
    }

    pub(super) fn cloned(&mut self, place: Node, ty: &Ty) -> Node {
        if matches!(ty.class(), Class::String | Class::Vec | Class::Map | Class::Set | Class::Option) {
            return self.build.method(place, "clone");
        }
        // Method syntax could look through a reference, or find some other `clone`.
        let ([value], runtime, reference) = (holes(), self.build.runtime.clone(), self.build.borrow(place));
        self.build.splice(quote_spanned!(names::at(reference.span)=> #runtime::Clone::clone(#value)), &[reference], &[])
    }

    fn coerced(&mut self, value: Node, ty: &Ty) -> Node {
        let ([slot], runtime) = (holes(), self.build.runtime.clone());
        let ty = Printer { runtime: &runtime, definitions: self.body.subject.plain.definitions }.ground(ty);
        self.build.splice(quote_spanned!(names::at(value.span)=> #runtime::identity::<#ty>(#slot)), &[value], &[])
    }

    /// A reference like `reference`, to a copy in the boundary.
    fn referent(&mut self, reference: Node, ty: &Ty) -> Node {
        let (owned, owned_type, view) = self.owned_copy(reference.clone(), ty);
        let mut hint = Hint {
            is_expected: self.takes_its_type_from_its_use(&owned, DEEPEST_ORIGIN),
            ty: owned_type,
            advice: None,
            recorded_as: None,
        };
        let held = match (&reference.kind, reference.parts.as_slice()) {
            // From 2024 on, `{ &temporary }` drops the temporary before it can be copied.
            (Kind::Block(Block { target: None, .. }), [borrow]) if matches!(borrow.kind, Kind::Borrow(_)) => {
                hint.recorded_as = Some(owned);
                let (unbraced, ..) = self.owned_copy(borrow.clone(), ty);
                self.hinted(unbraced, hint)
            }
            _ => self.hinted(owned, hint),
        };
        match view {
            Some(view) => self.build.method(held, view),
            None => {
                let reference = self.build.borrow(held);
                self.build.operand(reference)
            }
        }
    }

    /// A copy of what `reference` points to, its type, and the method that gives such a reference again.
    fn owned_copy(&mut self, reference: Node, ty: &Ty) -> (Node, Ty, Option<&'static str>) {
        let to = ty.argument(0);
        match &to {
            Ty::Slice(element) => {
                (self.build.method(reference, "to_vec"), Ty::std("Vec", [(**element).clone()]), Some("as_slice"))
            }
            _ if to.class() == Class::Str => {
                let ([text], runtime, span) = (holes(), self.build.runtime.clone(), names::at(reference.span));
                let reference = self.build.operand(reference);
                let owned =
                    self.build.splice(quote_spanned!(span=> #runtime::String::from(&*#text)), &[reference], &[]);
                (owned, Ty::primitive("String"), Some("as_str"))
            }
            _ => {
                let place = self.build.deref(reference);
                (if self.body.subject.plain.is_copy(&to) { place } else { self.cloned(place, &to) }, to, None)
            }
        }
    }

    fn place(&mut self, reference: Node) -> Node {
        let place = self.build.deref(reference);
        self.build.operand(place)
    }

    fn hold(&mut self, value: Node, ty: Ty) -> Node {
        // The name may be an alias for a reference, to which the value is only coerced.
        let may_be_alias = matches!(&ty, Ty::Named(named) if named.class == Class::Other && may_borrow(&ty));
        let is_expected = may_be_alias || self.takes_its_type_from_its_use(&value, DEEPEST_ORIGIN);
        self.hinted(value, Hint { ty, is_expected, advice: None, recorded_as: None })
    }

    /// Whether rustc may need the use of `value`, which is now in the other stage, to tell its type.
    fn takes_its_type_from_its_use(&self, value: &Node, depth: usize) -> bool {
        value.any(&|part| match &part.kind {
            Kind::Method(name, None) => Habit::TypedByUse.of(name),
            Kind::Path(..) => part.head_name().is_some_and(|name| Habit::TypedByUse.of(name)),
            Kind::Variable(id) => {
                let origin = self.body.survey.locals.get(id).and_then(|local| local.origin.as_ref());
                depth > 0 && origin.is_some_and(|origin| self.takes_its_type_from_its_use(origin, depth - 1))
            }
            _ => false,
        })
    }

    pub(super) fn hinted(&mut self, value: Node, hint: Hint) -> Node {
        if let Some(place) = self.held_attempt(&value, &hint) {
            return place;
        }
        let held = self.build.hold(value);
        self.hints.insert(held.id, Hint { ty: hint.ty.without_lifetimes(), ..hint });
        held
    }
}
