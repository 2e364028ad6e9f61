//! Combines what is known of two types, and tells whether their stage-2 parts are in the same places.

use super::{Class, ClosureBoundary, ClosureTy, Output, Ty};
use std::rc::Rc;

impl Ty {
    pub fn same_constructor(&self, other: &Ty) -> bool {
        let same = match (self, other) {
            (Ty::Named(left), Ty::Named(right)) => left.name == right.name,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        };
        same && self.children().len() == other.children().len()
    }

    /// `self`, with its gaps filled from `other`. Sets `learned` if any was.
    pub fn refined(&self, other: &Ty, learned: &mut bool) -> Ty {
        let take = match (self, other) {
            (_, Ty::Never | Ty::Error) => false,
            (Ty::Never, _) => return other.clone(),
            (_, Ty::Unknown | Ty::Open) => false,
            (Ty::Open, _) => true,
            (Ty::Unknown, _) => !other.is_mixed(),
            (Ty::Integer, _) => other.class() == Class::Integer,
            (Ty::Float, _) => other.class() == Class::Float,
            (Ty::Closure(own), Ty::Closure(wanted)) => return Ty::Closure(Rc::new(own.refined(wanted, learned))),
            (Ty::Ref(own, mutability, to), Ty::Ref(theirs, _, more)) => {
                return Ty::Ref(own.clone().or(theirs.clone()), *mutability, Box::new(to.refined(more, learned)));
            }
            _ => false,
        };
        if take {
            *learned = true;
            return other.clone();
        }
        if self.same_constructor(other) {
            let mut theirs = other.children().into_iter();
            return self
                .map_children(&mut |own| theirs.next().map_or_else(|| own.clone(), |more| own.refined(more, learned)));
        }
        // A `Vec` is often used as a slice, and a `Result` may leave its error type out.
        match (self, other.element()) {
            (Ty::Named(_) | Ty::Array(..), Some(element))
                if matches!(other, Ty::Slice(_)) && self.class() != Class::Pointer && self.element().is_some() =>
            {
                self.with_first_argument(self.argument(0).refined(&element, learned))
            }
            _ if self.class() == Class::Result && other.class() == Class::Result => {
                self.with_first_argument(self.argument(0).refined(&other.argument(0), learned))
            }
            _ => self.clone(),
        }
    }

    pub fn merged(&self, other: &Ty) -> Ty {
        self.refined(other, &mut false)
    }

    /// Whether a value of this type has its stage-2 parts where `wanted` has them.
    pub fn agrees_with(&self, wanted: &Ty) -> bool {
        match (self, wanted) {
            (Ty::Never | Ty::Error, _) | (_, Ty::Open | Ty::Never | Ty::Error) | (Ty::Next(_), Ty::Next(_)) => true,
            (Ty::Closure(found), Ty::Closure(wanted)) => found.agrees_with(wanted),
            (Ty::Ref(..), Ty::Ref(..)) => match (self.element(), wanted.element()) {
                (Some(found), Some(wanted)) => found.agrees_with(&wanted),
                _ => self.referent().agrees_with(wanted.referent()),
            },
            (Ty::Ref(..), Ty::Closure(_)) => self.referent().agrees_with(wanted),
            _ if self.class() == Class::Mixed || wanted.class() == Class::Mixed => {
                matches!((self, wanted), (Ty::Named(found), Ty::Named(wanted)) if found.name == wanted.name)
            }
            _ if self.class() == Class::Result && wanted.class() == Class::Result => {
                self.argument(0).agrees_with(&wanted.argument(0))
            }
            _ if self.same_constructor(wanted) => {
                self.children().iter().zip(wanted.children()).all(|(found, wanted)| found.agrees_with(wanted))
            }
            _ => !self.is_mixed() && !wanted.is_mixed(),
        }
    }
}

impl ClosureTy {
    fn refined(&self, wanted: &ClosureTy, learned: &mut bool) -> ClosureTy {
        let mut refined = self.clone();
        if wanted.boundary == ClosureBoundary::Dynamic && matches!(self.boundary, ClosureBoundary::Own(_)) {
            *learned = true;
            refined.boundary = ClosureBoundary::Dynamic;
        }
        refined.params.iter_mut().zip(&wanted.params).for_each(|(own, more)| *own = own.refined(more, learned));
        *learned |= self.output.failure.is_none() && wanted.output.failure.is_some();
        let whole = self.output.whole().refined(&wanted.output.whole(), learned);
        refined.output = match self.output.failure.as_ref().or(wanted.output.failure.as_ref()) {
            Some(_) => Output::of(whole),
            None => Output { failure: None, value: whole },
        };
        refined
    }

    fn agrees_with(&self, wanted: &ClosureTy) -> bool {
        let same_boundary =
            matches!(wanted.boundary, ClosureBoundary::Parameter(_)) || self.boundary == wanted.boundary;
        same_boundary
            && self.params.len() == wanted.params.len()
            && self.params.iter().zip(&wanted.params).all(|(own, wanted)| wanted.agrees_with(&own.closed()))
            && self.output.failure.is_some() == wanted.output.failure.is_some()
            && self.output.value.agrees_with(&wanted.output.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vec_of(element: Ty) -> Ty {
        Ty::std("Vec", [element])
    }

    #[test]
    fn an_open_element_learns_that_it_is_late() {
        let mut learned = false;
        let refined = vec_of(Ty::Open).refined(&vec_of(Ty::next(Ty::Unknown)), &mut learned);
        assert!(learned && refined.is_mixed());
    }

    #[test]
    fn a_ground_type_never_becomes_mixed() {
        assert!(!vec_of(Ty::Unknown).merged(&vec_of(Ty::next(Ty::Unknown))).is_mixed());
        assert!(!vec_of(Ty::Unknown).agrees_with(&vec_of(Ty::next(Ty::Unknown))));
    }
}
