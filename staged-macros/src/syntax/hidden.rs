//! What a macro call does that its own tokens do not show.

use super::tree::VarId;

#[derive(Clone, Default)]
pub struct Hidden {
    /// Whether its definition was found. If not, the rest says only what the call's tokens do.
    pub is_defined: bool,
    /// It may `return`, or apply `?`.
    pub returns: bool,
    /// It may `break` or `continue`.
    pub breaks: bool,
    /// An argument has a `break` or `continue` that a loop of the macro's takes.
    pub takes_jumps: bool,
    /// It makes text of its arguments, or otherwise depends on their very tokens.
    pub quotes: bool,
    /// It assigns to an argument, or borrows one mutably.
    pub assigns: bool,
    /// It declares variables that outlive it.
    pub binds: bool,
    /// When it is sure to return.
    pub exit: Option<Exit>,
    /// The variables that it takes as identifiers, where an expression will not do.
    pub named: Vec<VarId>,
    /// The variables that it uses without being given them.
    pub captures: Vec<Capture>,
    /// Of an `assert!` without a message: what it panics with.
    pub complaint: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Always,
    /// If its first argument is true.
    If,
    Unless,
}

#[derive(Clone, Copy)]
pub struct Capture {
    pub variable: VarId,
    pub may_change: bool,
}
