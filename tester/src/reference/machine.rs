//! The reference interpreter's state: memory, drop scopes, the event log and the three passes.

use std::collections::HashMap;

use super::value::{Path, Slot, Value};
use crate::ast::{Expr, Kind, Marker, Op, Pattern, Program, Stage};

const STEP_LIMIT: u32 = 20_000;
/// How deeply expressions and calls may nest. The interpreter recurses, on a test thread's stack.
const DEPTH_LIMIT: u32 = 150;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Markers mean nothing.
    Plain,
    /// Runs the stage-1 code, and of stage-2 code only the stage-1 parts, each once.
    Early,
    /// Runs like `Plain`, but stage-1 code logs nothing and reads what it read in `Early`.
    Late,
}

/// Why a program has no expected outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    TooLong,
    Panics,
    /// It is ill-typed or ill-staged.
    Stuck,
}

pub enum Jump<'p> {
    Break(u32, Value<'p>),
    Continue(u32),
    Return(Value<'p>),
    Abort(Undefined),
}

pub const STUCK: Jump<'static> = Jump::Abort(Undefined::Stuck);

pub type Flow<'p, T = Value<'p>> = Result<T, Jump<'p>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owns {
    Variables,
    /// Variables too.
    Temporaries,
}

/// The values that stage 1 read from its variables, by path and node.
pub type Reads<'p> = HashMap<(Path, usize), Value<'p>>;

pub struct Machine<'p> {
    pub program: &'p Program,
    pub pass: Pass,
    pub stage: Stage,
    pub memory: Vec<Value<'p>>,
    pub variables: HashMap<u32, Slot>,
    pub path: Path,
    /// The ids of the functions that are running.
    pub callers: Vec<usize>,
    pub reads: Reads<'p>,
    pub held: Vec<Value<'p>>,
    pub events: Vec<String>,
    scopes: Vec<(Owns, Vec<Slot>)>,
    steps: u32,
    depth: u32,
}

pub fn address(node: &Expr) -> usize {
    std::ptr::from_ref(node).addr()
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, pass: Pass, reads: Reads<'p>) -> Self {
        Machine {
            program,
            pass,
            stage: Stage::One,
            memory: Vec::new(),
            variables: HashMap::new(),
            path: Vec::new(),
            callers: Vec::new(),
            reads,
            held: Vec::new(),
            events: Vec::new(),
            scopes: Vec::new(),
            steps: 0,
            depth: 0,
        }
    }

    pub fn eval(&mut self, expr: &'p Expr) -> Flow<'p> {
        self.steps += 1;
        if self.steps > STEP_LIMIT || self.depth > DEPTH_LIMIT {
            return Err(Jump::Abort(Undefined::TooLong));
        }
        self.depth += 1;
        let outcome = self.step(expr);
        self.depth -= 1;
        outcome
    }

    pub fn log(&mut self, stage: Stage, event: String) {
        let silent = matches!((self.pass, stage), (Pass::Early, Stage::Two) | (Pass::Late, Stage::One));
        if !silent {
            self.events.push(event);
        }
    }

    pub fn new_guard(&mut self, site: u32, stage: Stage) -> Value<'p> {
        self.log(stage, format!("+{site}"));
        Value::Guard(site, stage)
    }

    pub fn discard(&mut self, value: Value<'p>) {
        match value {
            Value::Guard(site, stage) => self.log(stage, format!("-{site}")),
            Value::Built(_, fields) => fields.into_iter().for_each(|field| self.discard(field)),
            _ => {}
        }
    }

    /// Runs `body` in a new scope, then drops what the scope owns, last first.
    pub fn scoped<T>(&mut self, owns: Owns, body: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push((owns, Vec::new()));
        let outcome = body(self);
        let (_, slots) = self.scopes.pop().expect("pushed above");
        for slot in slots.into_iter().rev() {
            let value = self.memory[slot].take();
            self.discard(value);
        }
        outcome
    }

    /// Evaluates `expr`, then drops its temporaries.
    pub fn eval_fully(&mut self, expr: &'p Expr) -> Flow<'p> {
        self.scoped(Owns::Temporaries, |machine| machine.eval(expr))
    }

    fn store(&mut self, scope: usize, value: Value<'p>) -> Slot {
        self.memory.push(value);
        self.scopes[scope].1.push(self.memory.len() - 1);
        self.memory.len() - 1
    }

    /// Gives `value` to the innermost scope.
    pub fn local(&mut self, value: Value<'p>) -> Slot {
        self.store(self.scopes.len() - 1, value)
    }

    pub fn temporary(&mut self, value: Value<'p>) -> Slot {
        let scope = self.scopes.iter().rposition(|(owns, _)| *owns == Owns::Temporaries);
        self.store(scope.expect("every body has a scope for temporaries"), value)
    }

    /// Binds a pattern that matches the value in `slot`, in the innermost scope.
    pub fn bind(&mut self, pattern: &Pattern, slot: Slot) {
        for (variable, value) in self.memory[slot].destructure(pattern) {
            let slot = self.local(value);
            self.variables.insert(variable.id, slot);
        }
    }

    pub fn at_stage<T>(&mut self, stage: Stage, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.stage, stage);
        let outcome = body(self);
        self.stage = outer;
        outcome
    }

    /// Runs one iteration or call at `node`. Stage 1 counts only its own.
    pub fn along<T>(&mut self, node: &Expr, turn: usize, body: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.path.len();
        if self.stage == Stage::One {
            self.path.push((address(node), turn));
        }
        let outcome = body(self);
        self.path.truncate(length);
        outcome
    }

    /// The slot of a variable, or else of a temporary with the value of `expr`.
    pub fn place(&mut self, expr: &'p Expr) -> Flow<'p, Slot> {
        match expr.kind {
            Kind::Variable(variable) => {
                let slot = *self.variables.get(&variable.id).ok_or(STUCK)?;
                if self.stage == Stage::One && variable.mutable && expr.ty.is_scalar() {
                    self.replay(expr, slot);
                }
                Ok(slot)
            }
            Kind::Op(Op::Borrow) => self.place(&expr.parts[0]),
            Kind::Marker(marker, _) if self.pass != Pass::Early => {
                self.at_stage(marker.operand_stage(), |machine| machine.place(&expr.parts[0]))
            }
            _ => {
                let value = self.eval(expr)?;
                Ok(self.temporary(value))
            }
        }
    }

    /// A speculated assignment happens once, however often stage 2 passes it. So the late pass
    /// cannot work out stage-1 variables again, and takes them from the early pass.
    fn replay(&mut self, read: &Expr, slot: Slot) {
        let key = (self.path.clone(), address(read));
        if self.pass == Pass::Early {
            self.reads.insert(key, self.memory[slot].clone());
        } else if let Some(value) = self.reads.get(&key) {
            self.memory[slot] = value.clone();
        }
    }

    pub fn marker(&mut self, marker: Marker, operand: &'p Expr) -> Flow<'p> {
        if self.pass != Pass::Early {
            return self.at_stage(marker.operand_stage(), |machine| machine.eval(operand));
        }
        match marker {
            Marker::Next => self.speculate(operand)?,
            Marker::Hold => {
                let value = self.eval(operand)?;
                self.held.push(value);
            }
            Marker::Prev => return Err(STUCK),
        }
        Ok(Value::Late)
    }

    /// Runs the stage-1 parts of stage-2 code once each, in source order.
    fn speculate(&mut self, code: &'p Expr) -> Flow<'p, ()> {
        match code.kind {
            Kind::Marker(Marker::Next, _) => Err(STUCK),
            Kind::Marker(Marker::Prev, _) => self.eval(&code.parts[0]).map(drop),
            Kind::Marker(Marker::Hold, _) => self.eval(code).map(drop),
            Kind::Cfg(false) => Ok(()),
            _ => code.parts.iter().try_for_each(|part| self.speculate(part)),
        }
    }
}
