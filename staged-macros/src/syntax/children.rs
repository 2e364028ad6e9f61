//! The children of a node, by name. Each method says which kinds of node have that child.

use super::tree::{Expr, Kind, Node};

impl Expr {
    /// All that is inside a marker, parentheses, a statement, `?`, a unary operator, a borrow, a cast or `[x; n]`.
    pub fn operand(&self) -> &Node {
        &self.parts[0]
    }

    /// What a field, an index or a `*` looks into.
    pub fn base(&self) -> &Node {
        &self.parts[0]
    }

    /// What is between the brackets of `base[index]`.
    pub fn index(&self) -> &Node {
        &self.parts[1]
    }

    /// Of a binary operator, or the place of an assignment.
    pub fn left(&self) -> &Node {
        &self.parts[0]
    }

    /// Of a binary operator, or the value of an assignment.
    pub fn right(&self) -> &Node {
        &self.parts[1]
    }

    /// Of a call.
    pub fn callee(&self) -> &Node {
        &self.parts[0]
    }

    /// Of a method call.
    pub fn receiver(&self) -> &Node {
        &self.parts[0]
    }

    /// What is between the parentheses of a call or a method call.
    pub fn arguments(&self) -> &[Node] {
        &self.parts[1..]
    }

    /// Of a call or a method call that has one.
    pub fn first_argument(&self) -> &Node {
        &self.parts[1]
    }

    /// What a call gives the callee's parameters: the arguments, after the receiver if there is one.
    pub fn inputs(&self) -> &[Node] {
        &self.parts[usize::from(matches!(self.kind, Kind::Call))..]
    }

    /// What a construct evaluates before it decides: the first condition of an `if` or a `while`, the iterator of a
    /// `for`, or what a `match`, a `matches!` or a `let` with a value takes apart.
    pub fn head(&self) -> &Node {
        &self.parts[0]
    }

    /// Of a `match`.
    pub fn arms(&self) -> &[Node] {
        &self.parts[1..]
    }

    /// Of a loop, a closure, an `async` or `const` block, or an arm.
    pub fn body(&self) -> &Node {
        &self.parts[self.parts.len() - 1]
    }

    /// Of an arm or a `matches!`.
    pub fn guard(&self) -> Option<&Node> {
        match (&self.kind, self.parts.as_slice()) {
            (Kind::Arm(..), [guard, _]) | (Kind::Macro(_), [_, guard]) => Some(guard),
            _ => None,
        }
    }

    /// Of a `let` or a jump.
    pub fn value(&self) -> Option<&Node> {
        self.parts.first()
    }

    /// The `else` block of a `let` or an `if`.
    pub fn otherwise(&self) -> Option<&Node> {
        match self.kind {
            Kind::If => self.parts.last().filter(|_| self.parts.len() % 2 == 1),
            _ => self.parts.get(1),
        }
    }

    /// The first block of an `if`.
    pub fn then(&self) -> &Node {
        &self.parts[1]
    }

    /// A block's statements and its tail.
    pub fn statements(&self) -> (&[Node], Option<&Node>) {
        match self.parts.split_last() {
            Some((tail, statements)) if !tail.is_statement() => (statements, Some(tail)),
            _ => (&self.parts, None),
        }
    }

    /// Whether part `index` of an `If` is a block rather than a condition.
    pub fn is_if_arm(&self, index: usize) -> bool {
        index % 2 == 1 || index + 1 == self.parts.len()
    }

    /// Whether the part at `index` gives the value of the whole.
    pub fn gives_value(&self, index: usize) -> bool {
        match self.kind {
            Kind::Block(_) | Kind::Arm(..) => index + 1 == self.parts.len() && !self.parts[index].is_statement(),
            Kind::If => self.is_if_arm(index),
            Kind::Match => index > 0,
            Kind::Paren => true,
            _ => false,
        }
    }
}
