//! The built-in operations on numbers.

use super::syntax::Constructor;
use crate::common::error::Offset;

/// An operator, and where the program uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    pub operator: Operator,
    pub at: Offset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    /// In the order of the variants.
    const SPELLINGS: [(Operator, &str); 11] = [
        (Self::Add, "+"),
        (Self::Subtract, "-"),
        (Self::Multiply, "*"),
        (Self::Divide, "div"),
        (Self::Modulo, "mod"),
        (Self::Equal, "=="),
        (Self::Unequal, "/="),
        (Self::Less, "<"),
        (Self::AtMost, "<="),
        (Self::Greater, ">"),
        (Self::AtLeast, ">="),
    ];

    pub fn named(name: &str) -> Option<Operator> {
        let found = Self::SPELLINGS.iter().find(|(_, known)| *known == name);
        found.map(|(operator, _)| *operator)
    }

    pub fn name(self) -> &'static str {
        Self::SPELLINGS[self as usize].1
    }

    /// `None` for an overflow or a division by zero. Division rounds down.
    pub fn apply(self, left: i64, right: i64) -> Option<Constructor> {
        let truth = |holds: bool| Some(if holds { Constructor::TRUE } else { Constructor::FALSE });
        let rounded_up = |remainder: i64| remainder != 0 && (remainder < 0) != (right < 0);
        let number = match self {
            Self::Add => left.checked_add(right)?,
            Self::Subtract => left.checked_sub(right)?,
            Self::Multiply => left.checked_mul(right)?,
            Self::Divide => left.checked_div(right)? - i64::from(rounded_up(left % right)),
            Self::Modulo => match left.checked_rem(right)? {
                remainder if rounded_up(remainder) => remainder + right,
                remainder => remainder,
            },
            Self::Equal => return truth(left == right),
            Self::Unequal => return truth(left != right),
            Self::Less => return truth(left < right),
            Self::AtMost => return truth(left <= right),
            Self::Greater => return truth(left > right),
            Self::AtLeast => return truth(left >= right),
        };
        Some(Constructor::Int(number))
    }
}
