//! A generated program: a tree of source text, and the choices that hold for all of it.

use std::collections::BTreeSet;

use crate::ast::Edition;
use crate::plain::program::Node;

/// What a program has to provoke the macro with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// An operation on early data that can fail, under late control.
    Speculation,
    /// An early `if`, `&&`, `||` or jump protects a helper that can panic.
    Guards,
    /// The guard's answer is kept in a variable.
    GuardVariables,
    GuardMacros,
    GuardClosures,
    GuardPatterns,
    /// `?` on early and on late data.
    Questions,
    /// Loops that only a late jump ends.
    Endless,
    /// Loops whose early position moves as late data decides.
    Cursors,
    /// On trees, slices and integers.
    Recursion,
    /// Recursion with exponentially many early paths.
    Backtracking,
    /// Recursion that only late data ends.
    Cycles,
    Statics,
    Cells,
    DynCalls,
}

impl Kind {
    #[rustfmt::skip]
    pub const ALL: &[Kind] = &[
        Kind::Speculation, Kind::Guards, Kind::GuardVariables, Kind::GuardMacros, Kind::GuardClosures,
        Kind::GuardPatterns, Kind::Questions, Kind::Endless, Kind::Cursors, Kind::Recursion, Kind::Backtracking,
        Kind::Cycles, Kind::Statics, Kind::Cells, Kind::DynCalls,
    ];
}

/// The type of the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Int,
    Option,
    /// With an error that is `Clone`.
    Result,
    /// With one that is not.
    UniqueError,
    /// `Result<Next<i64>, _>`. Only the first statement fails, so both forms report the same errors.
    Fallible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    None,
    Early,
    Late,
}

/// How the items of other files are named. The last three also import namesakes by a glob.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Imports {
    Globs,
    /// A glob of re-exports.
    Prelude,
    Named,
    Renamed,
    Paths,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub edition: Edition,
    pub output: Output,
    pub receiver: Receiver,
    pub imports: Imports,
    pub is_owned: bool,
    pub body: Node<Kind>,
}

impl Program {
    pub fn kinds(&self) -> BTreeSet<Kind> {
        self.body.nodes().iter().filter_map(|node| node.kind).collect()
    }

    pub fn size(&self) -> usize {
        self.body.to_string().len()
    }
}
