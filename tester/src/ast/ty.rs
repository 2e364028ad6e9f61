//! Types.

use super::Constructor;

/// How a function takes a closure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Impl,
    /// As a type parameter `F`.
    Named,
    Dyn,
    /// As an `impl FnMut`.
    Mutable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    /// `i64`
    Int,
    Bool,
    /// `&[i64]`
    List,
    /// A value that logs its drop.
    Guard,
    /// The type parameter `T`.
    Generic,
    Next(Box<Ty>),
    Tuple(Vec<Ty>),
    Option(Box<Ty>),
    /// `Result<_, i64>`
    Result(Box<Ty>),
    Vec(Box<Ty>),
    /// An array of two.
    Array(Box<Ty>),
    /// `enum Value { Known(i64), Late(Next<i64>) }`
    Value,
    /// `struct Point { early: i64, late: Next<i64> }`
    Point,
    /// `enum Chain { End, Link(Next<i64>, Box<Chain>) }`
    Chain,
    BoxedChain,
    Closure(Passing, Vec<Ty>, Box<Ty>),
    /// An iterator. No program names this type.
    Items(Box<Ty>),
}

impl Ty {
    pub const UNIT: Ty = Ty::Tuple(Vec::new());

    pub fn next(self) -> Ty {
        Ty::Next(Box::new(self))
    }

    pub fn option(self) -> Ty {
        Ty::Option(Box::new(self))
    }

    /// Whether `test` holds of this type or of one written inside it.
    pub fn mentions(&self, test: fn(&Ty) -> bool) -> bool {
        let any = |types: &[Ty]| types.iter().any(|ty| ty.mentions(test));
        test(self)
            || match self {
                Ty::Next(inner)
                | Ty::Option(inner)
                | Ty::Result(inner)
                | Ty::Vec(inner)
                | Ty::Array(inner)
                | Ty::Items(inner) => inner.mentions(test),
                Ty::Tuple(parts) => any(parts),
                Ty::Closure(_, parameters, result) => any(parameters) || result.mentions(test),
                _ => false,
            }
    }

    /// Whether the program itself defines this type.
    pub fn is_declared(&self) -> bool {
        matches!(self, Ty::Value | Ty::Point | Ty::Chain | Ty::BoxedChain)
    }

    pub fn is_ground(&self) -> bool {
        !self.mentions(|ty| matches!(ty, Ty::Next(_)) || ty.is_declared())
    }

    pub fn is_copy(&self) -> bool {
        !self.mentions(|ty| matches!(ty, Ty::Guard | Ty::Vec(_) | Ty::Chain | Ty::BoxedChain))
    }

    /// Whether this is one of the small ground types that programs assign to and hold.
    pub fn is_scalar(&self) -> bool {
        match self {
            Ty::Option(inner) => inner.is_scalar(),
            _ => matches!(self, Ty::Int | Ty::Bool | Ty::Generic),
        }
    }

    /// The ways to build a value of this type, simplest first, with the types of their fields.
    pub fn constructors(&self) -> Vec<(Constructor, Vec<Ty>)> {
        let late = Ty::Int.next();
        match self {
            Ty::Tuple(parts) => vec![(Constructor::Tuple, parts.clone())],
            Ty::Option(inner) => vec![(Constructor::None, vec![]), (Constructor::Some, vec![(**inner).clone()])],
            Ty::Result(inner) => vec![(Constructor::Ok, vec![(**inner).clone()])],
            Ty::Vec(item) => (0..4).map(|length| (Constructor::Vec, vec![(**item).clone(); length])).collect(),
            Ty::Array(item) => vec![(Constructor::Array, vec![(**item).clone(); 2])],
            Ty::Value => vec![(Constructor::Known, vec![Ty::Int]), (Constructor::Late, vec![late])],
            Ty::Point => vec![(Constructor::Point, vec![Ty::Int, late])],
            Ty::Chain => vec![(Constructor::End, vec![]), (Constructor::Link, vec![late, Ty::BoxedChain])],
            Ty::BoxedChain => vec![(Constructor::Box, vec![Ty::Chain])],
            _ => Vec::new(),
        }
    }

    /// Read as a function's result: the constructor and type of a successful stage 1, if stage 1
    /// can fail.
    pub fn success(&self) -> Option<(Constructor, &Ty)> {
        match self {
            Ty::Option(inner) => Some((Constructor::Some, inner)),
            Ty::Result(inner) => Some((Constructor::Ok, inner)),
            _ => None,
        }
    }

    /// Read as a function's result: what it is when stage 1 does not fail.
    pub fn payload(&self) -> &Ty {
        self.success().map_or(self, |(_, payload)| payload)
    }
}
