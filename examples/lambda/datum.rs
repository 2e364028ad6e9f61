//! Constants, which are S-expressions, and the base functions on them.

use super::text::abridged;
use crate::common::stack;
use std::fmt;
use std::rc::Rc;

// With a one-byte tag, each move copies the rest at odd offsets, which stalls the processor.
#[repr(u64)]
#[derive(Clone)]
pub enum Datum {
    Int(i64),
    Bool(bool),
    Symbol(Rc<str>),
    Nil,
    Pair(Rc<Pair>),
}

pub struct Pair {
    pub car: Datum,
    pub cdr: Datum,
}

/// The result of a base function, or why it has none.
pub type Computed = Result<Datum, String>;

impl Datum {
    pub fn symbol(name: &str) -> Datum {
        Datum::Symbol(name.into())
    }

    pub fn cons(car: Datum, cdr: Datum) -> Datum {
        Datum::Pair(Rc::new(Pair { car, cdr }))
    }

    /// `items`, followed by `tail`: a proper list if that is `Nil`.
    pub fn list(items: Vec<Datum>, tail: Datum) -> Datum {
        (items.into_iter().rev()).fold(tail, |cdr, car| Datum::cons(car, cdr))
    }

    #[inline]
    pub fn int(&self) -> Result<i64, String> {
        match self {
            Datum::Int(n) => Ok(*n),
            _ => Err(self.is_not("a number")),
        }
    }

    #[inline]
    pub fn truth(&self) -> Result<bool, String> {
        match self {
            Datum::Bool(truth) => Ok(*truth),
            _ => Err(self.is_not("`true` or `false`")),
        }
    }

    #[inline]
    pub fn pair(&self) -> Result<&Pair, String> {
        match self {
            Datum::Pair(pair) => Ok(pair),
            _ => Err(self.is_not("a pair")),
        }
    }

    #[inline]
    pub fn arithmetic(&self, other: &Datum, op: impl Fn(i64, i64) -> Option<i64>) -> Computed {
        match (op(self.int()?, other.int()?), other) {
            (Some(n), _) => Ok(Datum::Int(n)),
            (None, Datum::Int(0)) => Err("division by zero".to_owned()),
            (None, _) => Err("the result does not fit in 64 bits".to_owned()),
        }
    }

    #[inline]
    pub fn less(&self, other: &Datum) -> Computed {
        Ok(Datum::Bool(self.int()? < other.int()?))
    }

    /// The base function `error`.
    #[cold]
    pub fn give_up(&self) -> Computed {
        Err(format!("the program gave up with `{}`", abridged(self)))
    }

    #[cold]
    pub fn is_not(&self, expected: &str) -> String {
        format!("expected {expected}, found `{}`", abridged(self))
    }
}

// A program can build data deeper than any stack, so comparing and printing keep work lists.

impl PartialEq for Datum {
    fn eq(&self, other: &Datum) -> bool {
        let mut pending = Vec::new();
        let mut next = Some((self, other));
        while let Some(both) = next {
            next = match both {
                (Datum::Pair(a), Datum::Pair(b)) if Rc::ptr_eq(a, b) => pending.pop(),
                (Datum::Pair(a), Datum::Pair(b)) => {
                    pending.push((&a.cdr, &b.cdr));
                    Some((&a.car, &b.car))
                }
                (Datum::Int(a), Datum::Int(b)) if a == b => pending.pop(),
                (Datum::Bool(a), Datum::Bool(b)) if a == b => pending.pop(),
                (Datum::Symbol(a), Datum::Symbol(b)) if a == b => pending.pop(),
                (Datum::Nil, Datum::Nil) => pending.pop(),
                _ => return false,
            };
        }
        true
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Part<'a> {
            Whole(&'a Datum),
            RestOfList(&'a Datum),
        }
        let mut pending = vec![Part::Whole(self)];
        while let Some(part) = pending.pop() {
            match part {
                Part::Whole(Datum::Int(n)) => write!(f, "{n}")?,
                Part::Whole(Datum::Bool(truth)) => write!(f, "{truth}")?,
                Part::Whole(Datum::Symbol(name)) => f.write_str(name)?,
                Part::Whole(Datum::Nil) => f.write_str("()")?,
                Part::Whole(Datum::Pair(pair)) | Part::RestOfList(Datum::Pair(pair)) => {
                    let opens = matches!(part, Part::Whole(_));
                    f.write_str(if opens { "(" } else { " " })?;
                    pending.extend([Part::RestOfList(&pair.cdr), Part::Whole(&pair.car)]);
                }
                Part::RestOfList(Datum::Nil) => f.write_str(")")?,
                Part::RestOfList(atom) => write!(f, " . {atom})")?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Drop for Pair {
    fn drop(&mut self) {
        // What lies deeper than the stack can unwind is leaked.
        if stack::exhausted() {
            let parts = [&mut self.car, &mut self.cdr];
            std::mem::forget(parts.map(|part| std::mem::replace(part, Datum::Nil)));
        }
    }
}
