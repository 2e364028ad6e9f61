//! The generator's state: what is in scope, and what the code at hand may do with it.

use fastrand::Rng;

use crate::ast::{Constructor, Expr, Label, Program, Stage, Ty, Variable};
use crate::mode::{Feature, Mode};

/// Few, so that they shadow each other, and such as generated code might use for itself.
const NAMES: [&str; 14] =
    ["x", "y", "z", "n", "acc", "boundary", "node", "nodes", "held", "entry", "value", "result", "this", "r#type"];
const LABELS: [&str; 8] = ["'a", "'outer", "'body", "'stage", "'tail", "'exit", "'b", "'c"];

#[derive(Clone)]
pub struct Binding {
    pub variable: Variable,
    pub ty: Ty,
    pub stage: Stage,
    pub state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Free,
    /// A loop's counter, which only its loop may change.
    Counter,
    /// Moved or borrowed. It still shadows.
    Unavailable,
}

/// A loop or labelled block that code can jump out of.
#[derive(Clone)]
pub struct Target {
    pub label: Label,
    pub stage: Stage,
    pub is_loop: bool,
    pub ty: Ty,
}

/// What the position of the code at hand allows. The `_from` fields index the bindings.
#[derive(Clone)]
pub struct Context {
    pub stage: Stage,
    pub depth: u32,
    pub markers_allowed: bool,
    pub inside_next: bool,
    pub temporaries_allowed: bool,
    pub recursion_allowed: bool,
    pub movable_from: usize,
    pub assignable_from: usize,
    /// Earlier bindings lie outside a closure that outlives the statement that makes it.
    pub uncaptured_from: usize,
    /// Earlier bindings lie outside the innermost `next!`.
    pub unspeculated_from: usize,
    pub targets: Vec<Target>,
    /// The id of the loop that a jump without a label would reach.
    pub nearest_loop: Option<u32>,
    pub early_return: Option<Ty>,
    pub late_return: Option<(Ty, Option<Constructor>)>,
    /// The function's result type, where stage 1 may fail.
    pub failure: Option<Ty>,
}

impl Context {
    pub fn new() -> Context {
        Context {
            stage: Stage::One,
            depth: 0,
            markers_allowed: true,
            inside_next: false,
            temporaries_allowed: true,
            recursion_allowed: false,
            movable_from: 0,
            assignable_from: 0,
            uncaptured_from: 0,
            unspeculated_from: 0,
            targets: Vec::new(),
            nearest_loop: None,
            early_return: None,
            late_return: None,
            failure: None,
        }
    }

    pub fn forbid_jumps(&mut self) {
        self.targets.clear();
        (self.early_return, self.late_return) = (None, None);
    }
}

/// Makes an expression of the given type, unless the context rules its construct out.
pub type Rule = fn(&mut Generator, &Ty) -> Option<Expr>;

pub struct Generator {
    pub rng: Rng,
    pub mode: Mode,
    pub features: Vec<Feature>,
    /// The signatures are final before any body is made.
    pub program: Program,
    pub current: usize,
    pub bindings: Vec<Binding>,
    pub context: Context,
    /// How many more constructs the function at hand may get.
    pub budget: i32,
    pub last_id: u32,
}

impl Generator {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn require(&self, feature: Feature) -> Option<()> {
        self.has(feature).then_some(())
    }

    /// Requires `early` at stage 1 and `late` at stage 2.
    pub fn require_by_stage(&self, early: Feature, late: Feature) -> Option<()> {
        self.require(if self.is_early() { early } else { late })
    }

    pub fn is_early(&self) -> bool {
        self.context.stage == Stage::One
    }

    /// Whether this is stage-1 code that may have stage-2 parts.
    pub fn can_stage(&self) -> bool {
        self.is_early() && self.context.markers_allowed
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// Tries rules by weight until one applies.
    pub fn apply_one(&mut self, ty: &Ty, rules: &[(u32, Rule)]) -> Option<Expr> {
        let mut rules = rules.to_vec();
        while !rules.is_empty() {
            let mut ticket = self.rng.u32(..rules.iter().map(|(weight, _)| weight).sum::<u32>());
            let mut index = 0;
            while ticket >= rules[index].0 {
                ticket -= rules[index].0;
                index += 1;
            }
            if let Some(expr) = rules.swap_remove(index).1(self, ty) {
                return Some(expr);
            }
        }
        None
    }

    pub fn fresh_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    /// Runs `body` in a scope of its own; what it does to the context ends with it.
    pub fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (context, length) = (self.context.clone(), self.bindings.len());
        let made = body(self);
        self.context = context;
        self.bindings.truncate(length);
        made
    }

    /// The code from here on may run many times, so it cannot move what is already bound.
    pub fn forbid_moves(&mut self) {
        self.context.movable_from = self.bindings.len();
    }

    /// A new variable, named unlike those in `taken`.
    pub fn fresh_variable(&mut self, taken: &[Variable]) -> Variable {
        let free = NAMES.into_iter().filter(|name| taken.iter().all(|other| other.name != *name));
        let name = self.pick(&free.collect::<Vec<_>>());
        Variable { id: self.fresh_id(), name, mutable: false, annotated: false, borrowed: false }
    }

    pub fn declare(&mut self, variable: Variable, ty: &Ty, state: State) {
        let (ty, stage) = (ty.clone(), self.context.stage);
        self.bindings.push(Binding { variable, ty, stage, state });
    }

    /// Opens a loop or block to jumps. Its label is written if `labelled`.
    pub fn open_target(&mut self, is_loop: bool, ty: &Ty, labelled: bool) -> Label {
        let id = self.fresh_id();
        let name = labelled.then(|| LABELS[id as usize % LABELS.len()]);
        self.context.targets.retain(|outer| name.is_none() || outer.label.name != name);
        let (label, stage) = (Label { id, name }, self.context.stage);
        self.context.targets.push(Target { label, stage, is_loop, ty: ty.clone() });
        self.context.nearest_loop = is_loop.then_some(id);
        label
    }

    /// The index of some usable binding of this stage that passes `test`. Recent ones are likelier.
    pub fn find(&mut self, test: impl Fn(usize, &Binding) -> bool) -> Option<usize> {
        let usable = |&(index, binding): &(usize, &Binding)| {
            let mut later = self.bindings[index + 1..].iter();
            let capturable = !binding.variable.mutable && binding.ty.is_copy();
            binding.stage == self.context.stage
                && binding.state != State::Unavailable
                && (self.context.markers_allowed || binding.ty.is_ground())
                && (index >= self.context.uncaptured_from || capturable)
                && later.all(|other| other.variable.name != binding.variable.name)
                && test(index, binding)
        };
        let found: Vec<usize> = self.bindings.iter().enumerate().filter(usable).map(|(index, _)| index).collect();
        let mut draw = || self.rng.usize(..found.len().max(1));
        found.get(draw().max(draw())).copied()
    }

    /// Like [`Generator::find`], for a variable that the code at hand may change.
    pub fn find_mutable(&mut self, test: impl Fn(&Ty) -> bool) -> Option<usize> {
        let Context { assignable_from, unspeculated_from, .. } = self.context;
        let effects_allowed = self.has(Feature::SpeculatedEffects);
        self.find(|index, binding| {
            let is_late = binding.stage == Stage::Two || matches!(binding.ty, Ty::Next(_));
            let may_speculate = is_late || (effects_allowed && binding.ty.is_scalar());
            binding.variable.mutable
                && binding.state == State::Free
                && !matches!(binding.ty, Ty::Closure(..))
                && index >= assignable_from
                && (index >= unspeculated_from || may_speculate)
                && test(&binding.ty)
        })
    }

    pub fn place(&self, index: usize) -> Expr {
        Expr::variable(&self.bindings[index].ty, self.bindings[index].variable)
    }

    /// Reads a variable whose type passes `test`, moving it unless it is `Copy`.
    pub fn read(&mut self, test: impl Fn(&Ty) -> bool) -> Option<Expr> {
        let movable_from = self.context.movable_from;
        let index = self.find(|index, binding| test(&binding.ty) && (binding.ty.is_copy() || index >= movable_from))?;
        if !self.bindings[index].ty.is_copy() {
            self.bindings[index].state = State::Unavailable;
        }
        Some(self.place(index))
    }

    /// Runs `body` while a variable is borrowed.
    pub fn borrowing<T>(&mut self, index: usize, body: impl FnOnce(&mut Self) -> T) -> T {
        let state = std::mem::replace(&mut self.bindings[index].state, State::Unavailable);
        let made = body(self);
        self.bindings[index].state = state;
        made
    }
}
