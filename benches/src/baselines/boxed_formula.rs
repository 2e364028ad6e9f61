//! A formula as a tree of boxes, with its names resolved.

use crate::examples::eval::slot_of;
use crate::examples::expr::Expr;

pub enum Formula {
    Number(f64),
    Slot(usize),
    Neg(Box<Formula>),
    Add(Box<Formula>, Box<Formula>),
    Sub(Box<Formula>, Box<Formula>),
    Mul(Box<Formula>, Box<Formula>),
    Div(Box<Formula>, Box<Formula>),
}

impl Formula {
    pub fn new(expr: &Expr, names: &[&str]) -> Result<Self, String> {
        let boxed = |expr: &Expr| Self::new(expr, names).map(Box::new);
        Ok(match expr {
            Expr::Number(number) => Self::Number(*number),
            Expr::Name(name) => Self::Slot(slot_of(name, names)?),
            Expr::Neg(a) => Self::Neg(boxed(a)?),
            Expr::Add(a, b) => Self::Add(boxed(a)?, boxed(b)?),
            Expr::Sub(a, b) => Self::Sub(boxed(a)?, boxed(b)?),
            Expr::Mul(a, b) => Self::Mul(boxed(a)?, boxed(b)?),
            Expr::Div(a, b) => Self::Div(boxed(a)?, boxed(b)?),
        })
    }

    pub fn eval(&self, values: &[f64]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Slot(slot) => values[*slot],
            Self::Neg(a) => -a.eval(values),
            Self::Add(a, b) => a.eval(values) + b.eval(values),
            Self::Sub(a, b) => a.eval(values) - b.eval(values),
            Self::Mul(a, b) => a.eval(values) * b.eval(values),
            Self::Div(a, b) => a.eval(values) / b.eval(values),
        }
    }
}
