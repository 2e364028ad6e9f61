//! Makes a program from a seed, by filling the holes of forms.

use fastrand::Rng;

use super::forms::{FAMILIES, GUARDS, LATE_TESTS, OPENINGS, RISKS};
use super::program::{Imports, Kind, Output, Program, Receiver};
use crate::ast::Edition;
use crate::plain::fixtures::is_in_word;
use crate::plain::program::{Node, Piece, Sort};

/// The most bytes in a body, which keeps it quick to compile and to read.
const LONGEST: usize = 600;
/// How deeply forms nest before their holes get only the simplest code.
const DEEPEST: u32 = 3;

/// The program of this seed, with none of the `excluded` kinds.
pub fn program(seed: u64, excluded: &[Kind]) -> Program {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let kinds = choose_kinds(&mut rng, excluded);
    let output = choose_output(&mut rng, &kinds);
    // What cannot be copied is an error with `owned`.
    let is_copyable = output != Output::UniqueError && !has_any(&kinds, &[Kind::Cells, Kind::DynCalls]);
    let is_owned = is_copyable && !may_pass_limit(&kinds) && rng.u32(..5) == 0;
    let edition = pick(&mut rng, &[Edition::E2021, Edition::E2024]);
    let receiver = pick(&mut rng, &[Receiver::None, Receiver::None, Receiver::None, Receiver::Early, Receiver::Late]);
    let imports = pick(&mut rng, &[Imports::Globs, Imports::Prelude, Imports::Named, Imports::Renamed, Imports::Paths]);
    loop {
        let body = Generator { rng: rng.fork(), kinds: &kinds, output, last_id: 0 }.body();
        let program = Program { edition, output, receiver, imports, is_owned, body };
        if program.size() <= LONGEST && kinds.first().is_none_or(|first| program.kinds().contains(first)) {
            return program;
        }
    }
}

/// Up to three kinds. Half of the programs have one, so that a fault names its cause.
fn choose_kinds(rng: &mut Rng, excluded: &[Kind]) -> Vec<Kind> {
    let mut kinds = [Kind::ALL, &[Kind::Speculation, Kind::Speculation, Kind::Recursion]].concat();
    kinds.retain(|kind| !excluded.contains(kind));
    rng.shuffle(&mut kinds);
    kinds.truncate(pick(rng, &[1, 1, 1, 2, 2, 3]));
    kinds
}

fn choose_output(rng: &mut Rng, kinds: &[Kind]) -> Output {
    let mut outputs = vec![Output::Option, Output::Result, Output::UniqueError];
    if !kinds.contains(&Kind::Questions) {
        outputs.extend([Output::Int; 4]);
        // A fallible stage 1 would report the errors of calls that the plain function never makes.
        if !may_pass_limit(kinds) && !has_any(kinds, &[Kind::Recursion, Kind::Backtracking]) {
            outputs.push(Output::Fallible);
        }
    }
    pick(rng, &outputs)
}

/// Whether stage 1 may rightly give `LimitExceeded`, if it cannot fall back on the plain function.
fn may_pass_limit(kinds: &[Kind]) -> bool {
    has_any(kinds, &[Kind::Endless, Kind::Cursors, Kind::Cycles])
}

fn has_any(kinds: &[Kind], wanted: &[Kind]) -> bool {
    kinds.iter().any(|kind| wanted.contains(kind))
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// What the code around a hole is, which decides the names and the jumps that it may use.
#[derive(Clone, Copy, Default)]
struct Scope {
    depth: u32,
    in_loop: bool,
    /// Whether an early `i` is bound.
    has_counter: bool,
    in_closure: bool,
}

struct Generator<'a> {
    rng: Rng,
    kinds: &'a [Kind],
    output: Output,
    last_id: u32,
}

impl Generator<'_> {
    fn body(mut self) -> Node<Kind> {
        let (scope, mut pieces) = (Scope::default(), Vec::new());
        if self.output == Output::Fallible {
            let opening = pick(&mut self.rng, OPENINGS);
            pieces.push(self.filled(Sort::Statement, None, opening, scope));
        }
        for _ in 0..self.rng.u32(1..=3) {
            pieces.push(self.node(Sort::Statement, scope));
        }
        pieces.push(self.node(Sort::Ending, scope));
        Node { id: 0, sort: Sort::Ending, kind: None, pieces }
    }

    fn statements(&mut self, scope: Scope) -> Vec<Piece<Kind>> {
        (0..pick(&mut self.rng, &[1, 1, 2])).map(|_| self.node(Sort::Statement, scope)).collect()
    }

    fn node(&mut self, sort: Sort, scope: Scope) -> Piece<Kind> {
        let (percent, is_deep) = (self.rng.u32(..100), scope.depth > DEEPEST);
        let (kind, form) = match sort {
            Sort::Int if percent < 25 => (None, "#early"),
            Sort::Int if is_deep || percent < 50 => (None, "#leaf"),
            Sort::Early if is_deep || percent < 50 => (None, "weigh(#fixed)"),
            Sort::Test if is_deep => (None, "#late"),
            Sort::Statement if scope.depth >= DEEPEST => (None, "acc += #int;"),
            Sort::Int | Sort::Early | Sort::Effect | Sort::Test | Sort::Statement | Sort::Ending => {
                self.form(sort, scope)
            }
        };
        self.filled(sort, kind, form, scope)
    }

    fn form(&mut self, sort: Sort, scope: Scope) -> (Option<Kind>, &'static str) {
        let families = FAMILIES.iter().filter(|family| family.sort == sort);
        let (own, shared): (Vec<_>, Vec<_>) = families
            .filter(|family| family.kind.is_none_or(|kind| self.kinds.contains(&kind)))
            .flat_map(|family| family.forms.iter().map(|&form| (family.kind, form)))
            .filter(|(_, form)| self.admits(form, scope))
            .partition(|(kind, _)| kind.is_some());
        let is_own = !own.is_empty() && self.rng.bool();
        pick(&mut self.rng, if is_own { &own } else { &shared })
    }

    fn admits(&self, form: &str, scope: Scope) -> bool {
        let (has_error, has_question) = match self.output {
            Output::Int | Output::Fallible => (false, false),
            Output::Option => (false, true),
            Output::Result | Output::UniqueError => (true, true),
        };
        (scope.in_loop || !form.contains("#jump"))
            && (has_error || !form.contains("#error"))
            && ((has_question && !scope.in_closure) || !form.contains('?'))
    }

    fn filled(&mut self, sort: Sort, kind: Option<Kind>, form: &str, scope: Scope) -> Piece<Kind> {
        let scope = Scope { depth: scope.depth + 1, ..scope };
        let guard = pick(&mut self.rng, GUARDS);
        let mut parts = form.split('#');
        let mut pieces = vec![Piece::Text(parts.next().unwrap_or_default().to_owned())];
        for part in parts {
            let (hole, after) = part.split_at(part.find(|letter| !is_in_word(letter)).unwrap_or(part.len()));
            pieces.extend(match hole {
                "int" => vec![self.node(Sort::Int, scope)],
                "early" => vec![self.node(Sort::Early, scope)],
                "test" => vec![self.node(Sort::Test, scope)],
                "inner" => vec![self.node(Sort::Int, Scope { in_closure: true, ..scope })],
                "block" => self.statements(scope),
                "loop" => self.statements(Scope { in_loop: true, has_counter: true, ..scope }),
                "rounds" => self.statements(Scope { in_loop: true, ..scope }),
                _ => vec![Piece::Text(self.text(hole, guard, scope).to_owned())],
            });
            pieces.push(Piece::Text(after.to_owned()));
        }
        self.last_id += 1;
        Piece::Node(Node { id: self.last_id, sort, kind, pieces })
    }

    fn text(&mut self, hole: &str, [guard, unguard, guarded]: [&'static str; 3], scope: Scope) -> &'static str {
        let counter = if scope.has_counter { "i" } else { "n" };
        let nearest = if scope.in_closure { "v" } else { counter };
        let [fail, error, check, attempt] = match self.output {
            Output::Int => ["-1", "", "", ""],
            Output::Fallible => ["Ok(-1)", "", "", ""],
            Output::Option => ["None", "", "allow", "natural"],
            Output::Result => ["Err(Fail::Negative(x))", "Fail::Refused", "require", "checked"],
            Output::UniqueError => ["Err(Fatal(Box::new(x)))", "Fatal(Box::new(n))", "insist", "vetted"],
        };
        let rng = &mut self.rng;
        match hole {
            "leaf" => pick(rng, &[nearest, nearest, "x", "x", "acc", "a", "2"]),
            "fixed" => pick(rng, &[counter, counter, counter, "n", "config.scale", "(list.len() as i64)"]),
            "late" => pick(rng, LATE_TESTS),
            "risky" => pick(rng, RISKS),
            "jump" => pick(rng, &["break", "continue"]),
            "guard" => guard,
            "unguard" => unguard,
            "guarded" => guarded,
            "fail" => fail,
            "error" => error,
            "check" => check,
            "try" => attempt,
            "ok" => "#ok",
            "state" => "#state",
            _ => panic!("a form has the unknown hole `{hole}`"),
        }
    }
}
