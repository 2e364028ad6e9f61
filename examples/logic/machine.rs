//! The depth-first search that runs stage 2.
//!
//! The evaluator hands the machine closures: thunks, the other side of a choice, and what to do
//! with a value. The machine knows nothing of syntax. Its stack is its own, so that a choice can
//! resume it and deep recursion cannot overflow it.

use super::datum::Datum;
use super::fault::{Fault, Misuse};
use super::heap::{Cell, Frame, Heap, Mark, Ref, Value};
use super::operator::Operation;
use super::syntax::Constructor;
use crate::common::error::Offset;
use std::ops::ControlFlow;
use std::rc::Rc;

/// How many cells and stack entries a search may have at once. Only backtracking frees cells.
const MAX_CELLS: usize = 10_000_000;
/// How many calls may nest on Rust's stack before one goes back through the machine's loop.
const MAX_DIRECT_CALLS: u32 = 32;

/// What the machine is to do next.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Return(Value),
    Force(Ref),
    /// This branch of the search has no value.
    Fail,
    Abort(Fault),
}

/// The number in an operand.
pub fn operand(Operation { operator, at }: Operation, value: Value) -> Result<i64, Fault> {
    value.as_int().ok_or(match value {
        Value::Free(_) => Fault::At(at, Misuse::FreeOperand(operator)),
        _ => Fault::At(at, Misuse::NotANumber(operator)),
    })
}

pub fn operate(operation: Operation, left: i64, right: Value) -> Step {
    let Operation { operator, at } = operation;
    let result = |right| operator.apply(left, right).ok_or(Fault::At(at, Misuse::Arithmetic(operator)));
    match operand(operation, right).and_then(result) {
        Ok(constructor) => Step::Return(Value::constant(constructor)),
        Err(fault) => Step::Abort(fault),
    }
}

type Thunk<'code> = Rc<dyn Fn(&mut Machine<'code>) -> Step + 'code>;
type Taking<'code, T> = Rc<dyn Fn(&mut Machine<'code>, T) -> Step + 'code>;

#[derive(Clone)]
pub enum Code<'code> {
    Thunk(Thunk<'code>),
    Procedure { arity: u32, variables: u32, enter: Taking<'code, Frame> },
}

/// What waits on the stack for a value.
#[derive(Clone)]
pub enum Pending<'code> {
    Resume(Taking<'code, Value>),
    /// The value is a function, and this is its argument.
    Apply(Ref, Offset),
    /// The value is the right operand, and this is the left.
    Operate(Operation, i64),
    Update(Ref),
    /// The value is part of an answer, so its fields must be evaluated too.
    Deepen,
    /// The next part of an answer.
    Visit(Ref),
}

/// The state that a choice resumes.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    heap: Mark,
    stack: usize,
    top: Option<u32>,
}

pub struct Machine<'code> {
    pub heap: Heap<Code<'code>>,
    /// Each entry links to the one below it. Those that a choice may resume stay when popped.
    stack: Vec<(Pending<'code>, Option<u32>)>,
    top: Option<u32>,
    choices: Vec<(Checkpoint, Thunk<'code>)>,
    start: Checkpoint,
    direct_calls: u32,
    steps: u64,
}

impl<'code> Machine<'code> {
    pub fn new() -> Self {
        Machine {
            heap: Heap::new(),
            stack: Vec::new(),
            top: None,
            choices: Vec::new(),
            start: Checkpoint::default(),
            direct_calls: 0,
            steps: 0,
        }
    }

    pub fn thunk(&mut self, code: impl Fn(&mut Self) -> Step + 'code) -> Ref {
        self.heap.store(Cell::Code(Code::Thunk(Rc::new(code))))
    }

    /// A function for [`Value::Partial`]. `enter` gets a frame that starts with the arguments.
    pub fn procedure(&mut self, arity: u32, variables: u32, enter: impl Fn(&mut Self, Frame) -> Step + 'code) -> Ref {
        let enter = Rc::new(enter);
        self.heap.store(Cell::Code(Code::Procedure { arity, variables, enter }))
    }

    /// Runs a function's body.
    pub fn call(&mut self, body: impl Fn(&mut Self) -> Step + 'code) -> Step {
        self.steps += 1;
        self.direct_calls += 1;
        if self.direct_calls > MAX_DIRECT_CALLS {
            return Step::Force(self.thunk(body));
        }
        body(self)
    }

    pub fn push(&mut self, pending: Pending<'code>) {
        let below = self.top.replace(self.stack.len() as u32);
        self.stack.push((pending, below));
    }

    /// Hands the next value to `then`.
    pub fn await_value(&mut self, then: impl Fn(&mut Self, Value) -> Step + 'code) {
        self.push(Pending::Resume(Rc::new(then)));
    }

    /// Leaves `alternative` to be tried when all that follows has been.
    pub fn offer(&mut self, alternative: impl Fn(&mut Self) -> Step + 'code) {
        let here = self.checkpoint();
        self.choices.push((here, Rc::new(alternative)));
    }

    /// Binds a free variable to `constructor`, whose fields are new free variables.
    pub fn guess(&mut self, variable: Ref, constructor: Constructor) -> Frame {
        let fields = self.heap.frame(constructor.arity());
        for slot in 0..constructor.arity() {
            let field = self.heap.free_variable();
            self.heap.set(fields, slot, field);
        }
        self.heap.replace(variable, Cell::Value(Value::Data(constructor, fields)));
        fields
    }

    /// Gives `found` each value of `goal`, fully evaluated, and returns the number of steps taken.
    /// The machine is left as it was found, so data on its heap can serve many searches.
    pub fn search(
        &mut self,
        max_steps: u64,
        goal: impl Fn(&mut Self) -> Step + 'code,
        found: impl FnMut(Datum) -> ControlFlow<()>,
    ) -> Result<u64, Fault> {
        self.start = self.checkpoint();
        self.steps = 0;
        let root = self.thunk(goal);
        let outcome = self.run(root, max_steps, found);
        self.choices.clear();
        self.restore(self.start);
        outcome.map(|()| self.steps)
    }

    fn run(&mut self, root: Ref, max_steps: u64, mut found: impl FnMut(Datum) -> ControlFlow<()>) -> Result<(), Fault> {
        let mut step = self.visit(root);
        loop {
            self.steps += 1;
            self.direct_calls = 0;
            if self.steps > max_steps {
                return Err(Fault::OutOfSteps);
            }
            if self.heap.extent() + self.stack.len() + self.choices.len() > MAX_CELLS {
                return Err(Fault::OutOfMemory { cells: MAX_CELLS });
            }
            step = match step {
                Step::Force(address) => self.force(address),
                Step::Return(value) => match self.pop() {
                    Some(pending) => self.deliver(value, pending),
                    None if found(self.heap.read(root)).is_break() => return Ok(()),
                    None => Step::Fail,
                },
                Step::Fail => match self.choices.pop() {
                    Some((checkpoint, alternative)) => {
                        self.restore(checkpoint);
                        alternative(self)
                    }
                    None => return Ok(()),
                },
                Step::Abort(fault) => return Err(fault),
            };
        }
    }

    fn force(&mut self, address: Ref) -> Step {
        if let Some(value) = self.heap.value(address) {
            return Step::Return(value);
        }
        // A thunk that is another's last act shares its update. Were they stacked, the n-th
        // answer of a recursive choice would return through n updates.
        let meanwhile = match self.top.map(|top| &self.stack[top as usize].0) {
            Some(&Pending::Update(outer)) => Cell::Same(outer),
            _ => {
                self.push(Pending::Update(address));
                Cell::BlackHole
            }
        };
        match self.heap.replace(address, meanwhile) {
            Cell::Code(Code::Thunk(code)) => code(self),
            // The value depends on itself.
            _ => Step::Fail,
        }
    }

    fn deliver(&mut self, value: Value, pending: Pending<'code>) -> Step {
        match pending {
            Pending::Resume(then) => then(self, value),
            Pending::Apply(argument, at) => self.apply(value, argument, at),
            Pending::Operate(operation, left) => operate(operation, left, value),
            Pending::Update(address) => {
                self.heap.replace(address, Cell::Value(value));
                Step::Return(value)
            }
            Pending::Deepen => {
                if let Value::Data(constructor, fields) = value {
                    for slot in (0..constructor.arity()).rev() {
                        self.push(Pending::Visit(self.heap.get(fields, slot)));
                    }
                }
                Step::Return(value)
            }
            Pending::Visit(address) => self.visit(address),
        }
    }

    fn visit(&mut self, address: Ref) -> Step {
        self.push(Pending::Deepen);
        self.force(address)
    }

    fn apply(&mut self, function: Value, argument: Ref, at: Offset) -> Step {
        let Value::Partial { procedure, arguments: earlier, given } = function else {
            return Step::Abort(Fault::At(at, Misuse::NotAFunction));
        };
        let Cell::Code(Code::Procedure { arity, variables, enter }) = self.heap.cell(procedure) else {
            unreachable!("a partial application points to a procedure");
        };
        let (enter, size) = if given + 1 == *arity { (Some(enter.clone()), *variables) } else { (None, given + 1) };
        let arguments = self.heap.frame(size);
        self.heap.copy(earlier, given, arguments, 0);
        self.heap.set(arguments, given, argument);
        match enter {
            Some(enter) => enter(self, arguments),
            None => Step::Return(Value::Partial { procedure, arguments, given: given + 1 }),
        }
    }

    fn pop(&mut self) -> Option<Pending<'code>> {
        let top = self.top? as usize;
        let (pending, below) = if top < self.latest().stack {
            self.stack[top].clone()
        } else {
            self.stack.truncate(top + 1);
            self.stack.pop()?
        };
        self.top = below;
        Some(pending)
    }

    fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint { heap: self.heap.mark(), stack: self.stack.len(), top: self.top }
    }

    fn latest(&self) -> &Checkpoint {
        self.choices.last().map_or(&self.start, |(checkpoint, _)| checkpoint)
    }

    fn restore(&mut self, checkpoint: Checkpoint) {
        self.heap.go_back(checkpoint.heap, self.latest().heap);
        self.stack.truncate(checkpoint.stack);
        self.top = checkpoint.top;
    }
}
