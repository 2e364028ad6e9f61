//! The reference interpreter's values.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use crate::ast::{Constructor, Expr, Parameter, Pattern, Stage, Variable};

/// An index into the interpreter's memory.
pub type Slot = usize;

/// The stage-1 calls and loop iterations under way: each a node's address and an iteration number.
pub type Path = Vec<(usize, usize)>;

#[derive(Debug)]
pub struct Closure<'p> {
    pub parameters: &'p [Parameter],
    pub body: &'p Expr,
    pub variables: HashMap<u32, Slot>,
    pub path: Path,
}

#[derive(Clone, Debug)]
pub enum Value<'p> {
    Int(i64),
    Bool(bool),
    Guard(u32, Stage),
    /// Slices and iterators are `Vec`s here.
    Built(Constructor, Vec<Value<'p>>),
    Closure(Rc<Closure<'p>>),
    /// A `Next`, seen from stage 1.
    Late,
    Moved,
}

impl<'p> Value<'p> {
    pub const UNIT: Self = Value::Built(Constructor::Tuple, Vec::new());

    pub fn option(value: Option<Self>) -> Self {
        match value {
            Some(value) => Value::Built(Constructor::Some, vec![value]),
            None => Value::Built(Constructor::None, vec![]),
        }
    }

    pub fn list(items: impl IntoIterator<Item = i64>) -> Self {
        Value::Built(Constructor::Vec, items.into_iter().map(Value::Int).collect())
    }

    /// Reads the value. Only guards notice a move, so everything else is copied.
    pub fn take(&mut self) -> Self {
        match self {
            Value::Guard(..) => std::mem::replace(self, Value::Moved),
            Value::Built(constructor, fields) => {
                Value::Built(*constructor, fields.iter_mut().map(Value::take).collect())
            }
            _ => self.clone(),
        }
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Value::Built(Constructor::None | Constructor::Err, _))
    }

    pub fn matches(&self, pattern: &Pattern) -> bool {
        match (pattern, self) {
            (Pattern::Wild | Pattern::Bind(_), _) => true,
            (Pattern::Int(wanted), Value::Int(value)) => wanted == value,
            (Pattern::Reference(inner), _) => self.matches(inner),
            (Pattern::FirstAndRest(..), Value::Built(_, items)) => !items.is_empty(),
            (Pattern::Built(wanted, patterns), Value::Built(constructor, fields)) => {
                let mut pairs = fields.iter().zip(patterns);
                wanted == constructor && pairs.all(|(field, pattern)| field.matches(pattern))
            }
            _ => false,
        }
    }

    /// Moves out what a matching pattern binds, and leaves the rest.
    pub fn destructure(&mut self, pattern: &Pattern) -> Vec<(Variable, Self)> {
        match (pattern, self) {
            (Pattern::Bind(variable), value) => vec![(*variable, value.take())],
            (Pattern::Reference(inner), value) => value.destructure(inner),
            (Pattern::FirstAndRest(first, rest), Value::Built(constructor, items)) => {
                vec![(*first, items[0].clone()), (*rest, Value::Built(*constructor, items[1..].to_vec()))]
            }
            (Pattern::Built(_, patterns), Value::Built(_, fields)) => {
                let pairs = fields.iter_mut().zip(patterns);
                pairs.flat_map(|(field, pattern)| field.destructure(pattern)).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Agrees with `Debug` of the Rust value, for the types that an entry function returns.
impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(value) => write!(f, "{value}"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Built(Constructor::None, _) => write!(f, "None"),
            Value::Built(constructor, fields) => {
                if *constructor != Constructor::Tuple {
                    write!(f, "{constructor:?}")?;
                }
                let fields: Vec<String> = fields.iter().map(Value::to_string).collect();
                write!(f, "({})", fields.join(", "))
            }
            _ => write!(f, "_"),
        }
    }
}
