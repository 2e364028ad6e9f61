//! Keeps the set of specialised expressions finite.
//!
//! An ordering tells when an expression has grown out of one that led to it. The parts in which the
//! two differ then become parameters.

use super::super::syntax::{Binding, Expr, Head, Supply, Var};
use std::collections::HashMap;

/// How many nodes all comparisons together may look at.
const PATIENCE: usize = 500_000;

/// When an expression counts as having grown out of an earlier one with the same root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Abstraction {
    /// Never, so the set may grow until it meets the specialiser's limits.
    None,
    /// When it is no smaller: a well-founded ordering.
    Size,
    /// When deleting nodes from it gives the earlier one: a well-quasi-ordering.
    #[default]
    Embedding,
}

/// Tests for growth. Once its patience is used up, a common root is enough: generalising too soon
/// is always safe.
pub struct Growth {
    abstraction: Abstraction,
    patience: usize,
    /// By address, for the test in hand. Without them it takes exponential time.
    embeddings: HashMap<(*const Expr, *const Expr), bool>,
}

impl Growth {
    pub fn new(abstraction: Abstraction) -> Growth {
        Growth { abstraction, patience: PATIENCE, embeddings: HashMap::new() }
    }

    pub fn is_between(&mut self, earlier: &Expr, later: &Expr) -> bool {
        if self.abstraction == Abstraction::None || !same_root(earlier, later) {
            return false;
        }
        let (before, after) = (earlier.size(), later.size());
        if self.tires(before) {
            return true;
        }
        if self.abstraction == Abstraction::Size {
            return weight(earlier) <= weight(later);
        }
        self.embeddings.clear();
        before <= after && self.couples(earlier, later)
    }

    fn tires(&mut self, nodes: usize) -> bool {
        self.patience = self.patience.saturating_sub(nodes);
        self.patience == 0
    }

    fn couples(&mut self, small: &Expr, large: &Expr) -> bool {
        if let (Some(small), Some(large)) = (small.as_int(), large.as_int()) {
            return magnitude(small) <= magnitude(large);
        }
        let mut rest = large.children();
        same_root(small, large) && small.children().all(|part| rest.any(|whole| self.embeds(part, whole)))
    }

    fn embeds(&mut self, small: &Expr, large: &Expr) -> bool {
        let key = (&raw const *small, &raw const *large);
        if let Some(&known) = self.embeddings.get(&key) {
            return known;
        }
        let found =
            self.tires(1) || self.couples(small, large) || large.children().any(|part| self.embeds(small, part));
        self.embeddings.insert(key, found);
        found
    }
}

/// Counting down is progress and counting up is growth. All large numbers are alike, since a loop
/// that counts one down is better left a loop.
fn magnitude(number: i64) -> u64 {
    number.unsigned_abs().min(64)
}

fn weight(expr: &Expr) -> u64 {
    1 + expr.as_int().map_or(0, magnitude) + expr.children().map(weight).sum::<u64>()
}

fn same_root(one: &Expr, other: &Expr) -> bool {
    match (one, other) {
        (Expr::Var(_), Expr::Var(_)) | (Expr::Let(..), Expr::Let(..)) => true,
        (Expr::Node(one, _), Expr::Node(other, _)) => match (one, other) {
            // Where they stand in the text makes no difference.
            (Head::Apply(_), Head::Apply(_)) => true,
            (Head::Operation(one), Head::Operation(other)) => one.operator == other.operator,
            _ => one == other,
        },
        (Expr::Case(_, one), Expr::Case(_, other)) => {
            (one.iter().map(|arm| arm.constructor)).eq(other.iter().map(|arm| arm.constructor))
        }
        _ => false,
    }
}

pub enum Generalisation {
    /// The later expression is already as general as the earlier.
    Needless,
    /// `let parts in common` is the later expression, and `common` fits the earlier too.
    Found { parts: Vec<Binding>, common: Expr },
    /// Nothing is common to both, since a part that differs cannot leave its binder's scope.
    Impossible,
}

pub fn generalise(earlier: &Expr, later: &Expr, supply: &mut Supply) -> Generalisation {
    let mut differences = Vec::new();
    if !align(earlier, later, &mut Vec::new(), &mut differences) {
        return Generalisation::Impossible;
    }
    if differences.is_empty() {
        return Generalisation::Needless;
    }
    let (mut parts, mut common) = (Vec::new(), later.clone());
    take_out(later, &mut common, &differences, &mut parts, supply);
    Generalisation::Found { parts, common }
}

/// Whether the roots agree, once the `differences` below them are taken out of `later`. `local`
/// has the variables bound on the way here, which a part cannot take with it.
fn align<'e>(earlier: &Expr, later: &'e Expr, local: &mut Vec<Var>, differences: &mut Vec<&'e Expr>) -> bool {
    if !same_root(earlier, later) || earlier.children().count() != later.children().count() {
        return false;
    }
    let (outer, found) = (local.len(), differences.len());
    local.extend(later.binders());
    let aligned = earlier.children().zip(later.children()).all(|(old, new)| {
        if matches!(new, Expr::Var(_)) || align(old, new, local, differences) {
            return true;
        }
        differences.push(new);
        new.unbound().iter().all(|variable| !local.contains(variable))
    });
    local.truncate(outer);
    if !aligned {
        differences.truncate(found);
    }
    aligned
}

/// Moves each of the `differences` in `original` from its `copy` to `parts`.
fn take_out(original: &Expr, copy: &mut Expr, differences: &[&Expr], parts: &mut Vec<Binding>, supply: &mut Supply) {
    if !differences.iter().any(|&part| std::ptr::eq(part, original)) {
        for (original, copy) in original.children().zip(copy.children_mut()) {
            take_out(original, copy, differences, parts, supply);
        }
        return;
    }
    // Only equal values may share a parameter: the two coins of `f coin coin` fall separately.
    let twin = parts.iter().find(|(_, other)| other == original && original.is_value());
    let variable = twin.map(|(variable, _)| *variable).unwrap_or_else(|| {
        let variable = supply.fresh();
        parts.push((variable, copy.take()));
        variable
    });
    *copy = Expr::Var(variable);
}
