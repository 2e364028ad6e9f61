//! Lazy partial evaluation: the paper's Figure 2, with the cases that it leaves out.
//!
//! A binding goes on the heap untouched, and is forced when its variable is first needed. Each
//! function passes a head normal form and the heap to a continuation, which returns the rest of the
//! simplified program, so that a draw or a test can be written around it.

use super::heap::{ill_typed, Address, Binding, Head, Heap, Scope, Thunk};
use super::syntax::{Kind, Measure, Name, Side, Term};
use crate::common::error::Offset;
use crate::common::stack;
use std::cell::Cell;
use std::rc::Rc;

/// A sum copies its continuation, so `n` choices in a row take `2ⁿ` steps.
pub const MAX_STEPS: usize = 100_000;

/// The simplified program would take more than [`MAX_STEPS`] to write.
#[derive(Debug)]
pub struct TooLarge;

type Code = Result<Rc<Term>, TooLarge>;
type Then<'c, 't, T = Head<'t>> = &'c dyn Fn(T, Heap<'t>) -> Code;

/// A program of the same measure as `program`, which must be well typed.
pub fn simplify(program: &Term) -> Code {
    let simplifier = Simplifier { free: program.free_variables(), steps: Cell::new(0), names: Cell::new(0) };
    let scope = Scope::default();
    simplifier.whole(&Thunk { term: program, scope }, Heap::new())
}

struct Simplifier<'t> {
    free: Vec<&'t str>,
    steps: Cell<usize>,
    names: Cell<usize>,
}

impl<'t> Simplifier<'t> {
    /// `determine`, with the last continuation: settle the heap, and return the outcome.
    fn whole(&self, measure: &Thunk<'t>, heap: Heap<'t>) -> Code {
        let at = measure.term.at;
        self.determine(measure, "x", heap, &|outcome, heap| {
            self.settle(0, heap, &|(), heap| {
                let dirac = |point, _| Ok(Term::measure(at, Measure::Dirac(point)));
                self.write_out(outcome.clone(), at, heap, &dirac)
            })
        })
    }

    /// Runs a measure as far as the head normal form of its outcome, which is to be called `name`.
    fn determine(&self, measure: &Thunk<'t>, name: &str, heap: Heap<'t>, then: Then<'_, 't>) -> Code {
        let at = measure.term.at;
        self.evaluate(measure, heap, &|head, mut heap| {
            let (measure, whole) = match head {
                Head::Atom(atom) => return self.draw(name, atom, heap, then),
                Head::Measure(measure, whole) => (measure, whole),
                _ => ill_typed(),
            };
            let (variable, binding, rest) = match measure {
                Measure::Lebesgue => {
                    return self.draw(name, Term::measure(at, Measure::Lebesgue), heap, then);
                }
                Measure::Dirac(point) => return self.evaluate(&whole.part(point), heap, then),
                Measure::Sum(parts) => {
                    let each = |part: &'t Rc<Term>| self.determine(&whole.part(part), name, heap.clone(), then);
                    return Ok(sum(at, parts.iter().map(each).collect::<Result<_, _>>()?));
                }
                Measure::Bind(x, first, rest) => (Some(x), Binding::Draw(x, whole.part(first)), rest),
                Measure::Guard(side, x, sum, rest) => (Some(x), Binding::Guard(*side, x, whole.part(sum)), rest),
                Measure::Weight(factor, rest) => (None, Binding::Weight(whole.term.at, whole.part(factor)), rest),
            };
            let mut rest = whole.part(rest);
            if let Some(variable) = variable {
                rest.scope = rest.scope.with((variable, heap.len()));
            }
            heap.push(binding);
            self.determine(&rest, name, heap, then)
        })
    }

    /// Takes a term to head normal form.
    fn evaluate(&self, thunk: &Thunk<'t>, heap: Heap<'t>, then: Then<'_, 't>) -> Code {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > MAX_STEPS || stack::exhausted() {
            return Err(TooLarge);
        }
        let at = thunk.term.at;
        let both = |a: &'t Term, b: &'t Term, heap, op: &dyn Fn(&Head<'t>, &Head<'t>) -> Head<'t>| {
            self.evaluate(&thunk.part(a), heap, &|a, heap| {
                self.evaluate(&thunk.part(b), heap, &|b, heap| then(op(&a, &b), heap))
            })
        };
        match &thunk.term.kind {
            Kind::Var(name) => match thunk.scope.find(name) {
                Some(&address) => self.force(address, heap, then),
                None => then(Head::Atom(Term::new(at, Kind::Var(name.clone()))), heap),
            },
            Kind::Unit => then(Head::Unit, heap),
            Kind::Real(r) => then(Head::Real(*r), heap),
            Kind::Pair(a, b) => then(Head::Pair(thunk.part(a), thunk.part(b)), heap),
            Kind::Inject(side, a) => then(Head::Inject(*side, thunk.part(a)), heap),
            Kind::Measure(measure) => then(Head::Measure(measure, thunk.clone()), heap),
            Kind::Project(side, pair) => self.evaluate(&thunk.part(pair), heap, &|pair, heap| match pair {
                Head::Pair(a, b) => self.evaluate(&side.pick(a, b), heap, then),
                Head::Atom(a) => then(Head::Atom(Term::new(at, Kind::Project(*side, a))), heap),
                _ => ill_typed(),
            }),
            Kind::Unary(op, a) => self.evaluate(&thunk.part(a), heap, &|a, heap| then(a.unary(*op, at), heap)),
            Kind::Binary(op, a, b) => both(a, b, heap, &|a, b| a.binary(*op, b, at)),
            Kind::Less(a, b) => both(a, b, heap, &|a, b| a.less(b, at)),
        }
    }

    /// Runs a binding, if it has not run yet, and leaves its value in its place.
    fn force(&self, address: Address, heap: Heap<'t>, then: Then<'_, 't>) -> Code {
        let store = |head: Head<'t>, mut heap: Heap<'t>| {
            heap[address] = Binding::Known(head.clone());
            then(head, heap)
        };
        // The figure copies an atom to every use of the variable. Naming it does the work once.
        let share = |name: &str, head: Head<'t>, heap: Heap<'t>| match head {
            Head::Atom(atom) if !matches!(atom.kind, Kind::Var(_)) => {
                self.draw(name, Term::measure(atom.at, Measure::Dirac(atom)), heap, &store)
            }
            _ => store(head, heap),
        };
        match heap[address].clone() {
            Binding::Known(head) => then(head, heap),
            Binding::Draw(name, measure) => self.determine(&measure, name, heap, &|head, heap| share(name, head, heap)),
            Binding::Guard(side, name, sum) => self.evaluate(&sum, heap, &|head, heap| {
                let share = |head, heap| share(name, head, heap);
                self.take_out(side, name, head, sum.term.at, heap, &share)
            }),
            Binding::Weight(at, factor) => self.evaluate(&factor, heap, &|head, heap| match head {
                Head::Real(0.0) => Ok(Term::zero(at)),
                Head::Real(1.0) => store(Head::Unit, heap),
                _ => {
                    let weighted = |rest| Measure::Weight(head.number(at), rest);
                    Ok(statement(at, weighted, store(Head::Unit, heap)?))
                }
            }),
        }
    }

    /// The figure's `outl` and `outr`.
    fn take_out(&self, side: Side, name: &str, sum: Head<'t>, at: Offset, heap: Heap<'t>, then: Then<'_, 't>) -> Code {
        match sum {
            Head::Inject(found, inner) if found == side => self.evaluate(&inner, heap, then),
            Head::Truth(found) if found == side => then(Head::Unit, heap),
            Head::Inject(..) | Head::Truth(_) => Ok(Term::zero(at)),
            Head::Atom(atom) => {
                let (name, variable) = self.new_variable(name, at);
                let guarded = |rest| Measure::Guard(side, name, atom, rest);
                Ok(statement(at, guarded, then(variable, heap)?))
            }
            _ => ill_typed(),
        }
    }

    /// Leaves a draw from `measure` to the sampler.
    fn draw(&self, name: &str, measure: Rc<Term>, heap: Heap<'t>, then: Then<'_, 't>) -> Code {
        let at = measure.at;
        let (name, variable) = self.new_variable(name, at);
        let bound = |rest| Measure::Bind(name, measure, rest);
        Ok(statement(at, bound, then(variable, heap)?))
    }

    /// Forces the bindings, from `start` on, that nothing has needed but that still carry mass.
    fn settle(&self, start: Address, heap: Heap<'t>, then: Then<'_, 't, ()>) -> Code {
        match (start..heap.len()).find(|&address| heap[address].has_mass()) {
            Some(next) => self.force(next, heap, &|_, heap| self.settle(next + 1, heap, then)),
            None => then((), heap),
        }
    }

    /// Evaluates under the constructors of `head`, so that the result needs no heap. The heap must
    /// be settled, or a measure inside `head` would take its mass.
    fn write_out(&self, head: Head<'t>, at: Offset, heap: Heap<'t>, then: Then<'_, 't, Rc<Term>>) -> Code {
        let node = |kind: Kind| Term::new(at, kind);
        let part = |thunk: &Thunk<'t>, heap: Heap<'t>, then: Then<'_, 't, Rc<Term>>| {
            self.evaluate(thunk, heap, &|head, heap| self.write_out(head, at, heap, then))
        };
        match head {
            Head::Atom(_) | Head::Real(_) => then(head.number(at), heap),
            Head::Unit => then(node(Kind::Unit), heap),
            Head::Truth(side) => then(node(Kind::Inject(side, node(Kind::Unit))), heap),
            Head::Inject(side, a) => part(&a, heap, &|a, heap| then(node(Kind::Inject(side, a)), heap)),
            Head::Pair(a, b) => {
                part(&a, heap, &|a, heap| part(&b, heap, &|b, heap| then(node(Kind::Pair(a.clone(), b)), heap)))
            }
            Head::Measure(_, measure) => then(self.whole(&measure, heap.clone())?, heap),
        }
    }

    fn new_variable(&self, like: &str, at: Offset) -> (Name, Head<'t>) {
        loop {
            self.names.set(self.names.get() + 1);
            let name = Name::from(format!("{}_{}", like.trim_end_matches('_'), self.names.get()));
            if !self.free.contains(&&*name) {
                return (name.clone(), Head::Atom(Term::new(at, Kind::Var(name))));
            }
        }
    }
}

/// A statement before `rest`. Nothing that comes before `zero` matters.
fn statement(at: Offset, before: impl FnOnce(Rc<Term>) -> Measure, rest: Rc<Term>) -> Rc<Term> {
    if rest.is_zero() {
        rest
    } else {
        Term::measure(at, before(rest))
    }
}

fn sum(at: Offset, mut parts: Vec<Rc<Term>>) -> Rc<Term> {
    parts.retain(|part| !part.is_zero());
    match &parts[..] {
        [only] => only.clone(),
        _ => Term::measure(at, Measure::Sum(parts)),
    }
}
