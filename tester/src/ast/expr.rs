//! Expressions and patterns.
//!
//! Every node keeps its children in one list, in source order, so that speculation, shrinking and
//! mutation walk the tree without knowing the constructs.

use super::{Parameter, Stage, Ty};

/// Names repeat, so that programs shadow them; ids do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub id: u32,
    pub name: &'static str,
    pub mutable: bool,
    /// Whether its type is written where it is bound.
    pub annotated: bool,
    /// Whether a match by reference bound it, so that every use is `*name`.
    pub borrowed: bool,
}

/// A loop or block, or a jump's reference to one. The name is absent where it is not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub id: u32,
    pub name: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructor {
    Tuple,
    Some,
    None,
    Ok,
    Err,
    Vec,
    Array,
    Box,
    Known,
    Late,
    Point,
    End,
    Link,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Wild,
    Bind(Variable),
    Int(i64),
    Built(Constructor, Vec<Pattern>),
    /// `&p`
    Reference(Box<Pattern>),
    /// `&[first, ref rest @ ..]`
    FirstAndRest(Variable, Variable),
}

impl Pattern {
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Pattern::Wild | Pattern::Int(_) => Vec::new(),
            Pattern::Bind(variable) => vec![*variable],
            Pattern::Built(_, fields) => fields.iter().flat_map(Pattern::variables).collect(),
            Pattern::Reference(inner) => inner.variables(),
            Pattern::FirstAndRest(first, rest) => vec![*first, *rest],
        }
    }
}

/// An integer that a body reaches by some other road than a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    /// `$e`, which is `1 + 2`.
    Fragment,
    /// The const parameter `N`.
    Parameter,
    /// `Self::BIAS`
    Associated,
    /// `self.gain`
    Receiver,
    /// A `const` declared in the body.
    Local,
}

impl Constant {
    pub fn value(self) -> i64 {
        match self {
            Constant::Fragment => 3,
            Constant::Parameter => 5,
            Constant::Associated => 6,
            Constant::Receiver => 4,
            Constant::Local => 7,
        }
    }
}

/// An operation that evaluates all its operands, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Remainder,
    Less,
    Equal,
    Negate,
    Not,
    /// Logs its operand under this site number, and returns it.
    Event(u32),
    NewGuard(u32),
    Peek,
    Drop,
    /// A call of a `fn` declared in the body.
    Twice,
    Positive,
    UnwrapOr,
    /// A `Result` that is seldom an error.
    Check,
    /// `.ok()`
    Discard,
    Countdown,
    /// One of the fixed lists.
    List(usize),
    Length,
    Get,
    Rest,
    ToVec,
    ToGeneric,
    FromGeneric,
    /// A user's macro that adds.
    Sum,
    /// The length of a `format!`, with an inline capture where the operand is a variable.
    Digits,
    /// `matches!(_, Some(1..))`
    Matches,
    Range,
    Iter,
    IntoIter,
    Reverse,
    Push,
    /// `.insert(0, _)`
    Prepend,
    /// `.truncate(1)`
    Truncate,
    Pop,
    Index(usize),
    /// `_[index] = _`
    Store(usize),
    Field(usize),
    Unbox,
    Borrow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Next,
    Prev,
    Hold,
}

impl Marker {
    pub fn operand_stage(self) -> Stage {
        match self {
            Marker::Next => Stage::Two,
            Marker::Prev | Marker::Hold => Stage::One,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Parentheses,
    Brackets,
    Braces,
}

/// The ways to write one marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Usual,
    Path,
    /// `hold!` names its type even where it need not.
    Typed,
    /// A block as the operand loses its own braces.
    Bare(Delimiter),
}

/// Each comment lists the node's parts.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Int(i64),
    Bool(bool),
    Constant(Constant),
    Variable(Variable),
    /// fields
    Build(Constructor),
    /// operands
    Op(Op),
    /// left, right
    And,
    /// left, right
    Or,
    /// statements, then the value
    Block(Option<Label>),
    /// value, and perhaps an `else`; the type is written if it is here
    Let(Pattern, Option<Ty>),
    /// the value of a `let _` under a `cfg` that is true or false
    Cfg(bool),
    /// the scrutinee of a `let` in a condition
    Test(Pattern),
    /// condition, then, and perhaps else
    If,
    /// scrutinee, arms
    Match,
    /// perhaps a guard, body
    Arm(Pattern),
    /// body
    Loop(Label),
    /// condition, body
    While(Label),
    /// items, body
    For(Label, Pattern),
    /// value
    Break(Label),
    Continue(Label),
    /// value; the constructor is the `Ok` or `Some` that stage 2 leaves out in a fallible function
    Return(Option<Constructor>),
    /// operand of `?`; the constructor is as for `Return`
    Try(Option<Constructor>),
    /// condition and value of a user's macro that hides a `return`
    ReturnIf,
    /// place, value
    Assign(Option<Op>),
    /// arguments
    Call(usize),
    /// body; types are written unless an iterator's method takes the closure
    Closure(Vec<Parameter>),
    /// closure, arguments
    Apply,
    /// items, first value, closure
    Fold,
    /// items, closure
    ForEach,
    /// items, closure
    MapCollect,
    /// operand
    Marker(Marker, Spelling),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub ty: Ty,
    pub kind: Kind,
    pub parts: Vec<Expr>,
}

impl Expr {
    pub fn new(ty: &Ty, kind: Kind, parts: Vec<Expr>) -> Expr {
        let ty = ty.clone();
        Expr { ty, kind, parts }
    }

    pub fn statement(kind: Kind, parts: Vec<Expr>) -> Expr {
        Expr::new(&Ty::UNIT, kind, parts)
    }

    pub fn unit() -> Expr {
        Expr::statement(Kind::Build(Constructor::Tuple), vec![])
    }

    pub fn int(value: i64) -> Expr {
        Expr::new(&Ty::Int, Kind::Int(value), vec![])
    }

    pub fn variable(ty: &Ty, variable: Variable) -> Expr {
        Expr::new(ty, Kind::Variable(variable), vec![])
    }

    pub fn op(ty: &Ty, op: Op, operands: Vec<Expr>) -> Expr {
        Expr::new(ty, Kind::Op(op), operands)
    }

    pub fn block(mut statements: Vec<Expr>, value: Expr) -> Expr {
        let ty = value.ty.clone();
        statements.push(value);
        Expr::new(&ty, Kind::Block(None), statements)
    }

    pub fn marked(self, marker: Marker, ty: &Ty) -> Expr {
        Expr::new(ty, Kind::Marker(marker, Spelling::Usual), vec![self])
    }

    /// `next!(self)`
    pub fn next(self) -> Expr {
        let ty = self.ty.clone().next();
        self.marked(Marker::Next, &ty)
    }

    /// `self % modulus`
    pub fn modulo(self, modulus: i64) -> Expr {
        Expr::op(&Ty::Int, Op::Remainder, vec![self, Expr::int(modulus)])
    }

    pub fn is_unit(&self) -> bool {
        self.kind == Kind::Build(Constructor::Tuple) && self.parts.is_empty()
    }

    /// Whether this is a `let` in a condition, or a chain with one.
    pub fn is_test(&self) -> bool {
        match self.kind {
            Kind::Test(_) => true,
            Kind::And => self.parts.iter().any(Expr::is_test),
            _ => false,
        }
    }

    /// Whether this can stand wherever a value of its type can.
    pub fn is_value(&self) -> bool {
        let is_fragment = matches!(self.kind, Kind::Let(..) | Kind::Cfg(_) | Kind::Arm(_));
        !is_fragment && !self.is_test()
    }

    /// The expression under the markers that enclose it.
    pub fn unmarked(&self) -> &Expr {
        match self.kind {
            Kind::Marker(..) => self.parts[0].unmarked(),
            _ => self,
        }
    }

    /// This node and all below it, parents first.
    pub fn nodes(&self) -> Vec<&Expr> {
        let staged = self.nodes_with_stages(Stage::One);
        staged.into_iter().map(|(node, _)| node).collect()
    }

    /// As [`Expr::nodes`], each with the stage it is written in, given that of this one.
    pub fn nodes_with_stages(&self, stage: Stage) -> Vec<(&Expr, Stage)> {
        let mut nodes = Vec::new();
        let mut pending = vec![(self, stage)];
        while let Some((node, stage)) = pending.pop() {
            nodes.push((node, stage));
            let inner = match node.kind {
                Kind::Marker(marker, _) => marker.operand_stage(),
                _ => stage,
            };
            pending.extend(node.parts.iter().rev().map(|part| (part, inner)));
        }
        nodes
    }

    pub(super) fn nth_mut(&mut self, remaining: &mut usize) -> Option<&mut Expr> {
        if *remaining == 0 {
            return Some(self);
        }
        *remaining -= 1;
        self.parts.iter_mut().find_map(|part| part.nth_mut(remaining))
    }
}
