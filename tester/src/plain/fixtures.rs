//! The parameters, variables and definitions that forms mention. A program gets those that it needs.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::program::Site::{self, Block, Body, Outside};
use crate::ast::Stage;

pub struct Fixture {
    /// The word whose presence brings this in.
    pub word: &'static str,
    pub role: Role,
}

pub enum Role {
    /// `argument` is the driver's, and `forwarded` is that of a recursive call.
    Parameter {
        stage: Stage,
        binding: &'static str,
        ty: &'static str,
        argument: &'static str,
        forwarded: &'static str,
    },
    /// `digest` is an `i64` that shows the variable's final state.
    Variable {
        spellings: &'static [&'static str],
        digest: &'static str,
    },
    Definition {
        sites: RangeInclusive<Site>,
        text: &'static str,
    },
    /// A second staged function in the block, of an early `k` and a late `x`.
    Callee {
        body: &'static str,
    },
}

const fn parameter(stage: Stage, word: &'static str, ty: &'static str, argument: &'static str) -> Fixture {
    Fixture { word, role: Role::Parameter { stage, binding: word, ty, argument, forwarded: word } }
}

const fn variable(word: &'static str, spellings: &'static [&'static str], digest: &'static str) -> Fixture {
    Fixture { word, role: Role::Variable { spellings, digest } }
}

const fn definition(word: &'static str, text: &'static str) -> Fixture {
    confined(Body..=Outside, word, text)
}

const fn confined(sites: RangeInclusive<Site>, word: &'static str, text: &'static str) -> Fixture {
    Fixture { word, role: Role::Definition { sites, text } }
}

/// In a definition, `#signature` is that of the borrowed method, and `#answer` makes its result from `at: i64`.
#[rustfmt::skip]
const FIXTURES: &[Fixture] = &[
    parameter(Stage::One, "list", "&[i64]", "world.list"),
    parameter(Stage::One, "hits", "Hits<'_>", "&world.cell"),
    parameter(Stage::Two, "log", "&Log", "&Log"),
    parameter(Stage::Two, "item", "&i64", "world.item(x)"),
    Fixture { word: "stack", role: Role::Parameter {
        stage: Stage::One, binding: "mut stack", ty: "Vec<i64>", argument: "world.stack()", forwarded: "stack.clone()",
    } },
    Fixture { word: "gain", role: Role::Parameter {
        stage: Stage::One, binding: "gain", ty: "Gain", argument: "world.lock.clone()", forwarded: "gain.clone()",
    } },

    variable("a", &["let mut a: i64 = n + 1;", "let mut a = n + 1;", "let mut a = 4i64;"], "a"),
    variable("b", &["let mut b: i64 = n * 2;", "let mut b = 7 - n;"], "b"),
    variable("acc", &["let mut acc: i64 = x;", "let mut acc = 0i64;"], "acc"),
    variable("stack", &[""], "stack.len() as i64"),
    variable("pc", &["let mut pc: usize = 0;", "let mut pc = 0usize;"], "pc as i64"),
    variable("slots", &["let mut slots: [i64; 3] = [n, 5, 8];"], "slots[0] + slots[1] * 3 + slots[2] * 7"),
    variable("row", &["let mut row: [i64; 2] = [x, 9];", "let mut row: Vec<i64> = vec![x, 9];"], "row[0] + row[1] * 3"),
    variable("grid", &["let mut grid = [[x, 9], [4, 6]];"], "grid[0][0] + grid[0][1] * 3 + grid[1][0] * 7"),
    variable("wrapped", &["let mut wrapped = [std::num::Wrapping(x); 2];"], "wrapped[0].0 + wrapped[1].0 * 3"),
    variable("pair", &["let mut pair = Pair { left: n, right: 6 };"], "pair.left + pair.right * 3"),
    variable("nest", &["let mut nest: (i64, [(i64,); 2]) = (n, [(n,), (8,)]);"], "nest.1[0].0 + nest.1[1].0 * 3"),
    variable("boxed", &["let mut boxed: Box<i64> = Box::new(n);"], "*boxed"),
    variable("cursor", &["let mut cursor = Cursor(n);", "let mut cursor: Cursor = Cursor(n);"], "cursor.0"),
    variable("shelf", &["let mut shelf: Shelf = Shelf(n);"], "shelf.0"),
    variable("twin", &["let mut twin: Twin = Twin(n);"], "twin.0"),
    variable("votes", &["let votes: Votes = Votes(n);"], "votes.0"),
    variable("bits", &["let mut bits: i64 = n + 4;", "let mut bits = n + 4;"], "bits"),
    variable("text", &["let mut text: &str = if n > 0 { \"abcdefg\" } else { \"abc\" };"], "str::len(text) as i64"),
    variable("pile", &["let mut pile: Pile = vec![n, 4];"], "pile.len() as i64"),
    variable("tally", &["let tally: Tally = Tally::new(n);", "let tally: Tally = n.into();"], "tally.get()"),
    variable("counted", &["let mut counted: Rc<i64> = Rc::from(n);", "let mut counted = Rc::new(n);"], "*counted"),

    Fixture { word: "scale", role: Role::Callee { body: "if k > 1 { (k * x) % 101 } else { x + k }" } },
    confined(Outside..=Outside, "other", "pub mod other {
        pub fn scale(k: i64, x: i64) -> i64 { k * 2 - x }
        pub fn shift(k: i64, x: i64) -> i64 { k * 3 - x }
    }"),
    confined(Outside..=Outside, "Rc", "use std::rc::Rc;"),

    definition("Pair", "#[derive(Clone)] pub struct Pair { pub left: i64, pub right: i64 }"),
    definition("Both", "pub struct Both(pub i64, pub i64);"),
    definition("Cursor", "#[derive(Clone)] pub struct Cursor(pub i64);
        impl Cursor { pub #signature { self.0 += 1; let at = self.0; #answer } }"),
    definition("Shelf", "#[derive(Clone)] pub struct Shelf(pub i64);
        impl Shelf {
            pub fn get(&mut self, by: usize) -> i64 { self.0 += by as i64; self.0 }
            pub fn eq(&mut self, to: &i64) -> bool { self.0 += 1; self.0 % 2 == *to }
            pub fn iter(&mut self) -> std::ops::Range<i64> { self.0 += 1; 0..self.0 & 3 }
        }"),
    definition("Twin", "#[derive(Clone)] pub struct Twin(pub i64);
        impl Twin { pub fn clone(&self) -> Twin { Twin(self.0 + 1) } }"),
    definition("Votes", "#[derive(Clone)] pub struct Votes(pub i64);
        impl Votes { pub fn iter(&self) -> Ballots { Ballots(self.0) } }
        pub struct Ballots(i64);
        impl Iterator for Ballots { type Item = i64; fn next(&mut self) -> Option<i64> { countdown(&mut self.0) } }
        impl Ballots {
            pub fn all(self, mut test: impl FnMut(i64) -> bool) -> bool { !test(self.0) }
            pub fn any(self, mut test: impl FnMut(i64) -> bool) -> bool { test(0) }
            pub fn fold(self, first: i64, mut step: impl FnMut(i64, i64) -> i64) -> i64 { step(first, 9) }
            pub fn for_each(self, mut visit: impl FnMut(i64)) { visit(9) }
            pub fn map(self, mut change: impl FnMut(i64) -> i64) -> Ballots { Ballots(change(9) & 3) }
        }"),
    definition("bits", "pub trait OnNumber { #signature; }
        impl OnNumber for i64 { #signature { *self += 1; let at = *self; #answer } }"),
    definition("text", "pub trait OnText { #signature; }
        impl OnText for &str {
            #signature { *self = str::get(self, 1..).unwrap_or(\"\"); let at = str::len(self) as i64; #answer }
        }"),

    definition("Slot", "pub type Slot<'s> = &'s mut i64;"),
    definition("Whole", "pub type Whole = i64;"),
    definition("Pile", "pub type Pile = Vec<i64>;"),
    definition("Tally", "pub type Tally = std::cell::Cell<i64>;"),
    confined(Block..=Outside, "Hits", "pub type Hits<'h> = &'h std::cell::Cell<i64>;"),
    confined(Block..=Outside, "Gain", "pub type Gain = std::sync::Arc<std::sync::Mutex<i64>>;"),

    definition("when", "macro_rules! when { ($test:expr, $then:expr) => { if $test { $then } } }"),
    definition("or_else", "macro_rules! or_else {
        ($some:expr, $none:expr) => { match $some { Some(v) => v, None => $none } }
    }"),
    definition("former", "macro_rules! former { ($kept:expr, $lost:expr) => { $kept } }"),
    definition("doubled", "macro_rules! doubled { ($value:expr) => { $value * 2 + $value } }"),
    definition("times", "macro_rules! times { ($count:expr, $step:expr) => { for _ in 0..$count { $step } } }"),
    definition("with", "macro_rules! with {
        ($name:ident, $value:expr, $in:expr) => {{ let $name: i64 = $value; $in }}
    }"),
    definition("halve", "macro_rules! halve { ($name:ident) => { let mut $name = $name / 2; } }"),
    definition("bind", "macro_rules! bind { ($name:ident, $value:expr) => { let mut $name: i64 = $value; } }"),
    definition("enter", "macro_rules! enter { ($sink:expr, $site:expr) => { let _entered = $sink.guard($site); } }"),
    definition("advance", "macro_rules! advance { ($place:expr) => {{ $place += 1; $place }} }"),
    definition("bump", "macro_rules! bump { ($place:expr, $by:expr) => { $place += $by + 1 } }"),
    definition("exchange", "macro_rules! exchange { ($one:ident, $two:ident) => { ($one, $two) = ($two, $one) } }"),
    definition("some_or", "macro_rules! some_or {
        ($some:expr, $none:expr) => { match $some { Some(v) => v, None => return $none } }
    }"),
    definition("leave_if", "macro_rules! leave_if { ($test:expr, $result:expr) => { if $test { return $result; } } }"),
    definition("stop_if", "macro_rules! stop_if { ($test:expr) => { if $test { break; } } }"),
    definition("skip_if", "macro_rules! skip_if { ($test:expr) => { if $test { continue; } } }"),
    definition("quoted", "macro_rules! quoted { ($value:expr) => { weigh(stringify!($value)) + $value } }"),
    definition("named", "macro_rules! named { ($($name:ident),*) => { 0 $(+ weigh(stringify!($name)) + $name)* } }"),
    confined(Body..=Body, "fetch", "macro_rules! fetch { () => {{ pc += 1; pc as i64 }} }"),
    confined(Body..=Body, "fetch_from", "macro_rules! fetch_from {
        ($code:expr) => {{ pc += 1; ($code.len() + pc) as i64 }}
    }"),
    confined(Body..=Body, "glance", "macro_rules! glance { ($plus:expr) => { a + $plus } }"),
    confined(Body..=Body, "absorb", "macro_rules! absorb { ($plus:expr) => { a += x + $plus } }"),
];

/// A method of std's, as a user's type might have it. `get` and `eq` are on `Shelf`, since `str`'s own would win.
pub struct BorrowedName {
    pub signature: &'static str,
    pub answer: &'static str,
    pub call: &'static str,
}

const fn name(signature: &'static str, answer: &'static str, call: &'static str) -> BorrowedName {
    BorrowedName { signature, answer, call }
}

pub const BORROWED_NAMES: &[BorrowedName] = &[
    name("fn to_next(&mut self) -> i64", "at", "to_next()"),
    name("fn to_vec(&mut self) -> i64", "at", "to_vec()"),
    name("fn len(&mut self) -> usize", "at as usize", "len()"),
    name("fn is_empty(&mut self) -> bool", "at % 2 == 0", "is_empty()"),
    name("fn is_some(&mut self) -> bool", "at % 2 == 0", "is_some()"),
    name("fn all(&mut self, test: fn(i64) -> bool) -> bool", "test(at)", "all(|v| v % 2 == 0)"),
    name("fn any(&mut self, test: fn(i64) -> bool) -> bool", "test(at)", "any(|v| v % 2 == 0)"),
    name("fn fold(&mut self, from: i64, by: fn(i64, i64) -> i64) -> i64", "by(from, at)", "fold(1, |s, v| s + v)"),
    name("fn map(&mut self, change: fn(i64) -> i64) -> i64", "change(at)", "map(|v| v * 2)"),
    name("fn iter(&mut self) -> i64", "at", "iter()"),
    name("fn unwrap(&mut self) -> i64", "at", "unwrap()"),
    name("fn unwrap_or(&mut self, plus: i64) -> i64", "at + plus", "unwrap_or(2)"),
    name("fn cloned(&mut self) -> i64", "at", "cloned()"),
    name("fn copied(&mut self) -> i64", "at", "copied()"),
    name("fn step(&mut self) -> i64", "at", "step()"),
];

/// The fixtures that `code` mentions, directly or through other fixtures, in the order of the table.
pub fn needed_by(code: &str) -> Vec<&'static Fixture> {
    let mut mentioned: HashSet<&str> = words(code).collect();
    loop {
        let needed: Vec<&Fixture> = FIXTURES.iter().filter(|fixture| mentioned.contains(fixture.word)).collect();
        let before = mentioned.len();
        for fixture in &needed {
            mentioned.extend(words(match fixture.role {
                Role::Parameter { ty, .. } => ty,
                Role::Variable { spellings, .. } => spellings[0],
                // Hygiene keeps the function's variables from any other definition.
                Role::Definition { ref sites, text } if *sites.end() == Body => text,
                Role::Definition { .. } | Role::Callee { .. } => "",
            }));
        }
        if mentioned.len() == before {
            return needed;
        }
    }
}

pub fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !is_in_word(letter))
}

pub fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
