//! The flat language: one rule a function, and patterns one constructor deep.

use super::operator::{Operation, Operator};
use crate::common::error::Offset;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

pub type Name = Rc<str>;

/// The name of the function that stands for a partly applied primitive. Each use has its own, so
/// that a fault points at the right one.
pub fn wrapper_name(primitive: &str, at: Offset) -> Name {
    format!("{primitive} {at}").into()
}

/// How a program writes the function `name`.
pub fn spelling(name: &str) -> &str {
    name.split_once(' ').map_or(name, |(primitive, _)| primitive)
}

/// A variable. No two binders in one expression bind the same one, so nothing is ever captured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// A number is a constructor with no fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constructor {
    Int(i64),
    /// `index` points into [`Program::constructors`].
    Data {
        index: u32,
        arity: u32,
    },
}

impl Constructor {
    pub const FALSE: Self = Self::Data { index: 0, arity: 0 };
    pub const TRUE: Self = Self::Data { index: 1, arity: 0 };
    pub const NIL: Self = Self::Data { index: 2, arity: 0 };
    pub const CONS: Self = Self::Data { index: 3, arity: 2 };
    /// What every program's table of constructors starts with.
    pub const BUILT_IN: [(&str, Self); 4] =
        [("False", Self::FALSE), ("True", Self::TRUE), ("[]", Self::NIL), (":", Self::CONS)];

    pub fn arity(self) -> u32 {
        match self {
            Self::Int(_) => 0,
            Self::Data { arity, .. } => arity,
        }
    }
}

/// The root of an expression that binds nothing. It fixes the number of arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Constructor(Constructor),
    Call(Name),
    /// A function that still lacks this many arguments.
    Partial(Name, u32),
    /// Gives a partial application one more argument.
    Apply(Offset),
    Operation(Operation),
    Choice,
    /// A new free variable: `let x free in e` is `let x = _ in e`.
    Free,
    Failed,
    /// The identity. It marks what the specialiser has yet to work on.
    Peval,
}

impl Head {
    /// What a partial application becomes with one more argument.
    pub fn fed(function: Name, missing: u32) -> Head {
        match missing {
            1 => Head::Call(function),
            _ => Head::Partial(function, missing - 1),
        }
    }
}

pub type Binding = (Var, Expr);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Var(Var),
    Node(Head, Vec<Expr>),
    /// Every binding sees all of them.
    Let(Vec<Binding>, Box<Expr>),
    Case(Box<Expr>, Vec<Arm>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    pub constructor: Constructor,
    pub fields: Vec<Var>,
    pub body: Expr,
}

impl Arm {
    /// The pattern, read as an expression.
    pub fn pattern(&self) -> Expr {
        Expr::over(Head::Constructor(self.constructor), &self.fields)
    }

    pub fn map(self, change: impl FnOnce(Expr) -> Expr) -> Arm {
        let body = change(self.body);
        Arm { body, ..self }
    }
}

impl Expr {
    pub const FAILED: Expr = Expr::Node(Head::Failed, Vec::new());
    pub const FREE: Expr = Expr::Node(Head::Free, Vec::new());

    pub fn constant(constructor: Constructor) -> Expr {
        Expr::Node(Head::Constructor(constructor), Vec::new())
    }

    pub fn over(head: Head, variables: &[Var]) -> Expr {
        Expr::Node(head, variables.iter().copied().map(Expr::Var).collect())
    }

    pub fn let_in(bindings: Vec<Binding>, body: Expr) -> Expr {
        if bindings.is_empty() {
            body
        } else {
            Expr::Let(bindings, Box::new(body))
        }
    }

    pub fn case(scrutinee: Expr, arms: Vec<Arm>) -> Expr {
        Expr::Case(Box::new(scrutinee), arms)
    }

    /// Moves the expression out, for a caller that will put another back.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::FAILED)
    }

    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (first, bindings, arms): (&[Expr], &[Binding], &[Arm]) = match self {
            Expr::Var(_) => (&[], &[], &[]),
            Expr::Node(_, arguments) => (arguments, &[], &[]),
            Expr::Let(bindings, body) => (std::slice::from_ref(body), bindings, &[]),
            Expr::Case(scrutinee, arms) => (std::slice::from_ref(scrutinee), &[], arms),
        };
        (first.iter()).chain(bindings.iter().map(|(_, bound)| bound)).chain(arms.iter().map(|arm| &arm.body))
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (first, bindings, arms): (&mut [Expr], &mut [Binding], &mut [Arm]) = match self {
            Expr::Var(_) => (&mut [], &mut [], &mut []),
            Expr::Node(_, arguments) => (arguments, &mut [], &mut []),
            Expr::Let(bindings, body) => (std::slice::from_mut(body), bindings, &mut []),
            Expr::Case(scrutinee, arms) => (std::slice::from_mut(scrutinee), &mut [], arms),
        };
        (first.iter_mut())
            .chain(bindings.iter_mut().map(|(_, bound)| bound))
            .chain(arms.iter_mut().map(|arm| &mut arm.body))
    }

    pub fn map_children(mut self, mut change: impl FnMut(Expr) -> Expr) -> Expr {
        for child in self.children_mut() {
            *child = change(child.take());
        }
        self
    }

    /// Visits every subexpression, parents first.
    pub fn visit<'e>(&'e self, action: &mut impl FnMut(&'e Expr)) {
        action(self);
        for child in self.children() {
            child.visit(action);
        }
    }

    /// Rewrites every subexpression, children first.
    pub fn rewrite(&mut self, action: &mut impl FnMut(&mut Expr)) {
        for child in self.children_mut() {
            child.rewrite(action);
        }
        action(self);
    }

    /// The variables that the root binds.
    pub fn binders(&self) -> Vec<Var> {
        match self {
            Expr::Var(_) | Expr::Node(..) => Vec::new(),
            Expr::Let(bindings, _) => bindings.iter().map(|(variable, _)| *variable).collect(),
            Expr::Case(_, arms) => arms.iter().flat_map(|arm| arm.fields.clone()).collect(),
        }
    }

    /// The variables bound outside the expression, in order of first use.
    pub fn unbound(&self) -> Vec<Var> {
        let (mut seen, mut unbound) = (HashSet::new(), Vec::new());
        self.visit(&mut |expr| match expr {
            Expr::Var(variable) if seen.insert(*variable) => unbound.push(*variable),
            _ => seen.extend(expr.binders()),
        });
        unbound
    }

    pub fn uses(&self, variable: Var) -> usize {
        match self {
            Expr::Var(found) => usize::from(*found == variable),
            _ => self.children().map(|child| child.uses(variable)).sum(),
        }
    }

    /// Puts `replacement` wherever `variable` is used. A second copy of it must bind nothing.
    pub fn substitute(&mut self, variable: Var, replacement: &Expr) {
        self.rewrite(&mut |expr| {
            if matches!(expr, Expr::Var(found) if *found == variable) {
                *expr = replacement.clone();
            }
        });
    }

    pub fn size(&self) -> usize {
        1 + self.children().map(Expr::size).sum::<usize>()
    }

    /// Whether a copy would repeat no work and no choice.
    pub fn is_value(&self) -> bool {
        match self {
            Expr::Var(_) => true,
            Expr::Node(Head::Constructor(_) | Head::Partial(..), arguments) => arguments.iter().all(Expr::is_value),
            _ => false,
        }
    }

    pub fn is_atom(&self) -> bool {
        self.children().next().is_none() && self.is_value()
    }

    pub fn as_int(&self) -> Option<i64> {
        match self {
            Expr::Node(Head::Constructor(Constructor::Int(number)), _) => Some(*number),
            _ => None,
        }
    }

    /// The function that the root calls or partly applies.
    pub fn callee(&self) -> Option<&Name> {
        match self {
            Expr::Node(Head::Call(name) | Head::Partial(name, _), _) => Some(name),
            _ => None,
        }
    }
}

/// A source of variables that are not in use.
#[derive(Debug, Default)]
pub struct Supply(u32);

impl Supply {
    pub fn fresh(&mut self) -> Var {
        self.0 += 1;
        Var(self.0 - 1)
    }

    pub fn several(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// A copy of `expr` with fresh binders, and with `new` in place of `old`.
    pub fn copy(&mut self, expr: &Expr, old: &[Var], new: &[Var]) -> Expr {
        let mut copy = expr.clone();
        let mut renaming = old.iter().copied().zip(new.iter().copied()).collect();
        self.rename(&mut copy, &mut renaming);
        copy
    }

    pub fn copy_arm(&mut self, arm: &Arm) -> Arm {
        let fields = self.several(arm.fields.len());
        Arm { constructor: arm.constructor, body: self.copy(&arm.body, &arm.fields, &fields), fields }
    }

    fn rename(&mut self, expr: &mut Expr, renaming: &mut HashMap<Var, Var>) {
        let mut refresh = |binder: &mut Var| {
            let old = std::mem::replace(binder, self.fresh());
            renaming.insert(old, *binder);
        };
        match expr {
            Expr::Var(variable) => *variable = *renaming.get(variable).unwrap_or(variable),
            Expr::Node(..) => {}
            Expr::Let(bindings, _) => bindings.iter_mut().for_each(|(binder, _)| refresh(binder)),
            Expr::Case(_, arms) => (arms.iter_mut().flat_map(|arm| &mut arm.fields)).for_each(refresh),
        }
        for child in expr.children_mut() {
            self.rename(child, renaming);
        }
    }
}

/// Its variables are numbered from 0, parameters first, so functions that differ only in their
/// variables' names are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub arity: u32,
    pub variables: u32,
    pub body: Expr,
}

impl Function {
    pub fn new(parameters: &[Var], body: &Expr) -> Function {
        let mut supply = Supply::default();
        let numbered = supply.several(parameters.len());
        let arity = supply.0;
        let body = supply.copy(body, parameters, &numbered);
        Function { arity, variables: supply.0, body }
    }

    pub fn parameters(&self) -> Vec<Var> {
        (0..self.arity).map(Var).collect()
    }

    /// Fresh parameters, and the body in terms of them.
    pub fn open(&self, supply: &mut Supply) -> (Vec<Var>, Expr) {
        let parameters = supply.several(self.arity as usize);
        let body = supply.copy(&self.body, &self.parameters(), &parameters);
        (parameters, body)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub constructors: Vec<(Name, Constructor)>,
    /// A constructor or an operator that is partly applied has a function here: see [`wrapper_name`].
    pub functions: BTreeMap<Name, Function>,
}

impl Program {
    pub fn spell(&self, constructor: Constructor) -> String {
        match constructor {
            Constructor::Int(number) => number.to_string(),
            Constructor::Data { index, .. } => self.constructors[index as usize].0.to_string(),
        }
    }

    pub fn constructor(&self, name: &str) -> Option<Constructor> {
        let found = self.constructors.iter().find(|(known, _)| **known == *name);
        found.map(|(_, constructor)| *constructor)
    }

    /// Whether `name` is built in or a constructor.
    pub fn is_primitive(&self, name: &str) -> bool {
        self.primitive(name, 0).is_some()
    }

    /// What such a name means where it stands, and its arity.
    pub fn primitive(&self, name: &str, at: Offset) -> Option<(Head, u32)> {
        let constructor = || self.constructor(name).map(|c| (Head::Constructor(c), c.arity()));
        match name {
            "?" => Some((Head::Choice, 2)),
            "_" => Some((Head::Free, 0)),
            "failed" => Some((Head::Failed, 0)),
            "PEVAL" => Some((Head::Peval, 1)),
            _ => (Operator::named(name).map(|operator| (Head::Operation(Operation { operator, at }), 2)))
                .or_else(constructor),
        }
    }

    /// `roots`, then every function that they lead to.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Name>) -> Vec<Name> {
        let mut found: Vec<Name> = roots.into_iter().collect();
        let mut seen: HashSet<Name> = found.iter().cloned().collect();
        let mut next = 0;
        while let Some(name) = found.get(next) {
            self.functions[name].body.visit(&mut |expr| {
                let unseen = expr.callee().filter(|&callee| seen.insert(callee.clone()));
                found.extend(unseen.cloned());
            });
            next += 1;
        }
        found
    }
}
