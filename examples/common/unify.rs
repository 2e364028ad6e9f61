//! Type inference by unification, over any set of type constructors.

use std::collections::HashSet;

/// A type in a [`Types`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(usize);

pub trait Constructor: Copy + PartialEq {
    /// Writes this constructor around its arguments, which come bracketed where they need it.
    fn show(self, arguments: &[String]) -> String;
}

enum Node<C> {
    Unknown,
    Same(Type),
    Known(C, Vec<Type>),
}

pub struct Types<C>(Vec<Node<C>>);

/// Shared types can be exponentially large, so a message shows only this many levels.
const SHOWN_DEPTH: usize = 6;

impl<C: Constructor> Types<C> {
    pub fn new() -> Self {
        Types(Vec::new())
    }

    pub fn unknown(&mut self) -> Type {
        self.0.push(Node::Unknown);
        Type(self.0.len() - 1)
    }

    pub fn known(&mut self, constructor: C, arguments: &[Type]) -> Type {
        self.0.push(Node::Known(constructor, arguments.to_vec()));
        Type(self.0.len() - 1)
    }

    /// Makes the two types equal, or says why they cannot be.
    pub fn unify(&mut self, expected: Type, found: Type) -> Result<(), String> {
        self.merge(expected, found).map_err(|clash| match clash {
            Clash::Cycle => "this would need a type that contains itself".to_owned(),
            Clash::Constructors => {
                let (expected, found) = (self.show(expected), self.show(found));
                format!("expected type `{expected}`, found `{found}`")
            }
        })
    }

    /// The type as text, with `_` for what is still unknown.
    pub fn show(&self, ty: Type) -> String {
        self.show_at(ty, 0)
    }

    fn show_at(&self, ty: Type, depth: usize) -> String {
        let Node::Known(constructor, arguments) = &self.0[self.resolve(ty).0] else {
            return "_".to_owned();
        };
        if depth == SHOWN_DEPTH {
            return "…".to_owned();
        }
        let shown = arguments.iter().map(|&ty| self.show_at(ty, depth + 1));
        let text = constructor.show(&shown.collect::<Vec<String>>());
        if depth == 0 || arguments.is_empty() {
            text
        } else {
            format!("({text})")
        }
    }

    fn resolve(&self, mut ty: Type) -> Type {
        while let Node::Same(other) = self.0[ty.0] {
            ty = other;
        }
        ty
    }

    fn merge(&mut self, a: Type, b: Type) -> Result<(), Clash> {
        let (a, b) = (self.resolve(a), self.resolve(b));
        match (&self.0[a.0], &self.0[b.0]) {
            _ if a == b => return Ok(()),
            (Node::Known(f, xs), Node::Known(g, ys)) if f == g => {
                for (x, y) in xs.clone().into_iter().zip(ys.clone()) {
                    self.merge(x, y)?;
                }
            }
            (Node::Known(..), Node::Known(..)) => return Err(Clash::Constructors),
            (Node::Known(..), _) => return self.merge(b, a),
            _ if self.occurs(a, b, &mut HashSet::new()) => return Err(Clash::Cycle),
            _ => {}
        }
        self.0[a.0] = Node::Same(b);
        Ok(())
    }

    fn occurs(&self, unknown: Type, within: Type, seen: &mut HashSet<Type>) -> bool {
        let within = self.resolve(within);
        match &self.0[within.0] {
            Node::Known(_, arguments) => {
                seen.insert(within) && arguments.iter().any(|&ty| self.occurs(unknown, ty, seen))
            }
            _ => within == unknown,
        }
    }
}

enum Clash {
    Constructors,
    Cycle,
}
