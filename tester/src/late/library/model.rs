//! The types of early data, of errors, and of a late `self`.

use std::collections::HashMap;

pub type Table = HashMap<String, i64>;
pub type Rules = HashMap<String, Rule>;

#[derive(Clone, Debug)]
pub struct Config {
    pub scale: i64,
    pub width: u8,
    pub limit: Option<i64>,
    pub steps: Vec<i64>,
}

impl Config {
    pub fn total(&self) -> i64 {
        support::work(self.steps.iter().sum())
    }

    /// Panics if the scale is zero.
    pub fn ratio(&self) -> i64 {
        support::work(60 / self.scale)
    }
}

#[derive(Clone, Debug)]
pub enum Tree {
    Leaf(i64),
    Input(usize),
    Add(Box<Tree>, Box<Tree>),
    Choose { above: i64, yes: Box<Tree>, no: Box<Tree> },
    All(Vec<Tree>),
}

impl Tree {
    pub fn size(&self) -> i64 {
        match self {
            Tree::Leaf(_) | Tree::Input(_) => 1,
            Tree::Add(one, other) | Tree::Choose { yes: one, no: other, .. } => 1 + one.size() + other.size(),
            Tree::All(parts) => parts.iter().map(Tree::size).sum(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Rule {
    Value(i64),
    Alias(String),
    Either(String, String),
}

#[derive(Clone, Copy, Debug)]
pub enum Op {
    Add(i64),
    Divide(i64),
    JumpIfAbove(i64, usize),
    Halt,
}

pub struct Row {
    pub bias: i64,
}

#[derive(Clone, Debug)]
pub enum Fail {
    Refused,
    Negative(i64),
}

/// An error that cannot be cloned.
#[derive(Debug)]
pub struct Fatal(pub Box<i64>);
