//! The columns of the table of methods, and the way to a method's row.
//!
//! Columns that sound alike, such as `ReadingStd` and `ShapeOnly`, are separate because each decides something
//! different about what is held.

use super::method_table::{BY_NAME, BY_PATTERN};
use super::newer_rows::NEWER;
use super::signatures::TypeRule;
use super::Class;
use proc_macro2::Ident;

#[derive(Clone, Copy)]
pub enum Column {
    Gives(Family, TypeRule),
    /// The type of the argument at this position.
    Takes(Family, usize, TypeRule),
    /// On a number, each argument is the same kind of number.
    TakesItsLike,
    /// Its argument is coerced to `&str`.
    TakesText,
    /// What it calls its closure with.
    Passes(&'static [TypeRule]),
    /// With this many arguments, it shows what a receiver of this class contains.
    Stores(Class, usize, TypeRule),
    /// Its two arguments show a map's key and value.
    StoresEntry,
    /// It gives the argument of this trait, where that bounds the receiver.
    Converts(&'static str),
    /// A receiver of unknown type is text, given this evidence.
    ShowsText(Evidence),
    /// What it does with mixed data, and what each argument is to that.
    Mixed(Family, Effect, &'static [Operand]),
    Is(Habit),
}

/// The receivers that a column is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Any,
    /// All but the mixed types that the user declares.
    Containers,
    /// Ranges too.
    Iterators,
    /// Arrays, slices, `Vec` and `VecDeque`.
    Sequences,
    Numbers,
    /// Those whose width is known.
    Integers,
    /// `str` and `String`.
    Text,
    Strings,
    /// `Option` and `Result`.
    Optionals,
    Maps,
    Sets,
    Chars,
    Bools,
}

#[derive(Clone, Copy)]
pub enum Evidence {
    Always,
    NoArguments,
    /// The last argument is a `char` or a `&str`.
    CharOrStr,
    OnlyChar,
}

/// What a method does with mixed data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// Its result is ground.
    Asks,
    /// It borrows, so it can be skipped at stage 2 if only stage 1 uses the result.
    Views,
    Uses,
    /// It changes the shape only if the elements have one.
    Permutes,
    Reshapes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Element,
    /// Other mixed data of the same kind.
    Alike,
    Index,
    /// Only stage 1 needs it.
    Ground,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habit {
    /// It leaves its receiver as it is, whatever the type.
    ReadingAnything,
    /// The same, on a type of std's.
    ReadingStd,
    /// It may change a number, a `char`, a `bool` or a `str`.
    ChangingScalars,
    /// An exception to the row for `to_*`.
    LendingMutably,
    ConsumingAnything,
    ConsumingOptionals,
    /// It gives a success, or panics.
    Unwrapping,
    /// It does not consume a range.
    SparingRanges,
    /// Its result keeps no borrow of the receiver itself.
    Releasing,
    /// With no arguments, it looks like the use of a cell, a lock, a channel or a clock.
    CellAlone,
    CellWithArguments,
    /// It looks like that even on a type whose name the macro sees.
    Locking,
    /// The same, with one argument and a receiver that is not mutable.
    CellIfShared,
    /// It leaves a success as it is.
    ChangingFailure,
    /// It looks only at a container's shape and contents, so it gives the same answer every time.
    ShapeOnly,
    /// Its result borrows from the receiver, and not from the key or pattern.
    Selecting,
    /// It gives the entry at a key.
    LookingUp,
    /// It tells how long the receiver is.
    Measuring,
    /// A field that holds its result is named after the receiver.
    KeepingName,
    /// Its result is as far from a base case as the receiver is.
    KeepingSize,
    SteppingDown,
    /// It is a loop over all of an iterator.
    Looping,
    /// It takes an iterator by `&mut`, so a trait's method that takes it by value is found first.
    Advancing,
    /// Its receiver is an `Option` or a `Result`.
    ShowingOption,
    /// It gives what its closure makes of each item.
    Mapping,
    /// An adapter that a loop can see through.
    KeepingLength,
    /// A loop over it may be meant to end by a jump. This is also asked of the last name in a path.
    Endless,
    /// Its result's type may follow only from its use. This is also asked of the last name in a path.
    TypedByUse,
}

/// What the table has under one name. That may be nothing.
#[derive(Clone)]
pub struct StdMethod {
    columns: Vec<&'static Column>,
    pub is_mut_variant: bool,
}

impl StdMethod {
    pub fn named(name: &Ident) -> Self {
        Self::of_name(&name.to_string())
    }

    pub fn of_name(name: &str) -> Self {
        let mut columns = Vec::new();
        if let Ok(at) = BY_NAME.binary_search_by_key(&name, |(own, _)| own) {
            columns.extend(BY_NAME[at].1);
        }
        for (pattern, more) in BY_PATTERN {
            if pattern.split_once('*').is_some_and(|(start, end)| name.starts_with(start) && name.ends_with(end)) {
                columns.extend(*more);
            }
        }
        StdMethod { columns, is_mut_variant: name.ends_with("_mut") }
    }

    /// The same, with the rows that `infer` must not see.
    pub fn newest(name: &Ident) -> Self {
        let (mut method, name) = (Self::named(name), name.to_string());
        if let Ok(at) = NEWER.binary_search_by_key(&name.as_str(), |(own, _)| own) {
            method.columns.splice(..0, NEWER[at].1);
        }
        method
    }

    pub fn columns(&self) -> &[&'static Column] {
        &self.columns
    }

    pub fn is(&self, habit: Habit) -> bool {
        self.columns.iter().any(|column| matches!(column, Column::Is(own) if *own == habit))
    }
}

impl Habit {
    /// Whether the method called `name` has this habit.
    pub fn of(self, name: &Ident) -> bool {
        StdMethod::named(name).is(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::util::names::local;

    #[test]
    fn each_method_has_one_row_and_the_rows_are_sorted() {
        let misplaced: Vec<&str> = BY_NAME
            .windows(2)
            .chain(NEWER.windows(2))
            .filter(|pair| pair[0].0 >= pair[1].0)
            .map(|pair| pair[1].0)
            .collect();
        assert_eq!(misplaced, [""; 0]);
    }

    #[test]
    fn a_pattern_adds_to_a_row() {
        let method = StdMethod::named(&local("to_vec"));
        assert!(method.is(Habit::KeepingSize) && method.is(Habit::Releasing));
        assert!(StdMethod::named(&local("frobnicate")).columns().is_empty());
    }
}
