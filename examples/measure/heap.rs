//! What the partial evaluator works on: head normal forms and heaps.
//!
//! The paper keeps variables apart by renaming. Here a term goes with the heap addresses of its
//! variables, so one measure can be entered twice and the heap needs no order.

use super::syntax::{Binary, Kind, Measure, Side, Term, Unary};
use crate::common::env::Env;
use crate::common::error::Offset;
use std::rc::Rc;

pub type Address = usize;
pub type Scope<'t> = Env<(&'t str, Address)>;
pub type Heap<'t> = Vec<Binding<'t>>;

/// A term that has not been evaluated.
#[derive(Clone)]
pub struct Thunk<'t> {
    pub term: &'t Term,
    pub scope: Scope<'t>,
}

impl<'t> Thunk<'t> {
    /// A subterm, in the same scope.
    pub fn part(&self, term: &'t Term) -> Thunk<'t> {
        let scope = self.scope.clone();
        Thunk { term, scope }
    }
}

/// A head normal form.
#[derive(Clone)]
pub enum Head<'t> {
    /// Residual code, which waits for a value that only the sampler has.
    Atom(Rc<Term>),
    Real(f64),
    Unit,
    Pair(Thunk<'t>, Thunk<'t>),
    Inject(Side, Thunk<'t>),
    /// The result of a comparison that is decided.
    Truth(Side),
    Measure(&'t Measure, Thunk<'t>),
}

#[derive(Clone)]
pub enum Binding<'t> {
    /// `x <- measure`
    Draw(&'t str, Thunk<'t>),
    /// `let inl x = sum`
    Guard(Side, &'t str, Thunk<'t>),
    /// `weight factor`
    Weight(Offset, Thunk<'t>),
    /// `x <- dirac head`: what a binding becomes once it has been forced.
    Known(Head<'t>),
}

impl Binding<'_> {
    /// Whether the binding can change the measure even if nothing uses its variable.
    pub fn has_mass(&self) -> bool {
        match self {
            Binding::Draw(_, measure) => !matches!(measure.term.kind, Kind::Measure(Measure::Dirac(_))),
            Binding::Guard(..) | Binding::Weight(..) => true,
            Binding::Known(_) => false,
        }
    }
}

// The abstract operations on numbers: they compute if they can, and build an atom if not.
impl Head<'_> {
    pub fn unary(&self, op: Unary, at: Offset) -> Self {
        match self {
            Head::Real(r) => Head::Real(op.apply(*r)),
            _ => Head::Atom(Term::new(at, Kind::Unary(op, self.number(at)))),
        }
    }

    pub fn binary(&self, op: Binary, other: &Self, at: Offset) -> Self {
        match (self, other) {
            (Head::Real(a), Head::Real(b)) => Head::Real(op.apply(*a, *b)),
            _ => Head::Atom(Term::new(at, Kind::Binary(op, self.number(at), other.number(at)))),
        }
    }

    pub fn less(&self, other: &Self, at: Offset) -> Self {
        match (self, other) {
            (Head::Real(a), Head::Real(b)) => Head::Truth(Side::of(a < b)),
            _ => Head::Atom(Term::new(at, Kind::Less(self.number(at), other.number(at)))),
        }
    }

    /// A head of type `real`, as a term.
    pub fn number(&self, at: Offset) -> Rc<Term> {
        match self {
            Head::Real(r) => Term::new(at, Kind::Real(*r)),
            Head::Atom(atom) => atom.clone(),
            _ => ill_typed(),
        }
    }
}

pub fn ill_typed() -> ! {
    unreachable!("the program has passed the type checker")
}
