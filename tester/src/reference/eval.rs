//! Control flow, with Rust's rules for when variables and temporaries are dropped.

use std::rc::Rc;

use super::machine::{Flow, Jump, Machine, Owns, Pass, STUCK};
use super::ops::arithmetic;
use super::value::{Closure, Slot, Value};
use crate::ast::{Constructor, Edition, Expr, Kind, Label, Parameter, Pattern, Recursion, Stage};

impl<'p> Machine<'p> {
    /// The rule for the outermost construct of `expr`.
    pub(super) fn step(&mut self, expr: &'p Expr) -> Flow<'p> {
        match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Int(value), _) => Ok(Value::Int(*value)),
            (Kind::Bool(value), _) => Ok(Value::Bool(*value)),
            (Kind::Constant(constant), _) => Ok(Value::Int(constant.value())),
            (Kind::Variable(_), _) => self.place(expr).map(|slot| self.memory[slot].take()),
            (Kind::Build(constructor), fields) => Ok(Value::Built(*constructor, self.operands(fields)?)),
            (Kind::Op(op), operands) => self.operate(*op, operands),
            (Kind::And, [left, right]) => Ok(Value::Bool(self.holds(left)? && self.holds(right)?)),
            (Kind::Or, [left, right]) => Ok(Value::Bool(self.holds(left)? || self.holds(right)?)),
            (Kind::Block(label), [statements @ .., value]) => caught(*label, self.block(statements, value)),
            (Kind::If | Kind::ReturnIf, [condition, then, otherwise @ ..]) => {
                match (self.branch(condition, then)?, otherwise) {
                    (Some(value), _) if expr.kind == Kind::ReturnIf => Err(Jump::Return(value)),
                    (Some(value), _) => Ok(value),
                    (None, [otherwise]) => self.eval_fully(otherwise),
                    (None, _) => Ok(Value::UNIT),
                }
            }
            (Kind::Match, [scrutinee, arms @ ..]) => self.choose_arm(scrutinee, arms),
            (Kind::Loop(label), [body]) => self.repeat(expr, *label, |machine| machine.eval(body).map(Some)),
            (Kind::While(label), [condition, body]) => {
                self.repeat(expr, *label, |machine| machine.branch(condition, body))
            }
            (Kind::For(label, pattern), [items, body]) => self.scoped(Owns::Temporaries, |machine| {
                let items = machine.iterator(items)?;
                machine.repeat(expr, *label, |machine| machine.visit(items, pattern, body))
            }),
            (Kind::Break(label), [value]) => Err(Jump::Break(label.id, self.eval(value)?)),
            (Kind::Continue(label), _) => Err(Jump::Continue(label.id)),
            (Kind::Return(wrapper), [value]) => Err(returning(*wrapper, self.eval(value)?)),
            (Kind::Try(wrapper), [operand]) => match self.eval(operand)? {
                failure if failure.is_failure() => Err(returning(*wrapper, failure)),
                Value::Built(_, mut fields) => fields.pop().ok_or(STUCK),
                _ => Err(STUCK),
            },
            (Kind::Assign(op), [place, value]) => {
                let mut value = self.eval(value)?;
                let slot = self.place(place)?;
                if let Some(op) = op {
                    value = arithmetic(*op, &[self.memory[slot].clone(), value])?;
                }
                let old = std::mem::replace(&mut self.memory[slot], value);
                self.discard(old);
                Ok(Value::UNIT)
            }
            (Kind::Call(callee), arguments) => {
                let arguments = self.operands(arguments)?;
                self.along(expr, 0, |machine| machine.call(*callee, arguments))
            }
            (Kind::Closure(parameters), [body]) => Ok(Value::Closure(Rc::new(Closure {
                parameters,
                body,
                variables: self.variables.clone(),
                path: self.path.clone(),
            }))),
            (Kind::Apply, [closure, arguments @ ..]) => {
                let closure = self.eval(closure)?;
                let arguments = self.operands(arguments)?;
                self.along(expr, 0, |machine| machine.apply(&closure, arguments))
            }
            (Kind::Fold | Kind::ForEach | Kind::MapCollect, operands) => self.iterate(expr, operands),
            (Kind::Marker(marker, _), [operand]) => self.marker(*marker, operand),
            _ => Err(STUCK),
        }
    }

    /// A jump out of one operand drops those before it.
    pub fn operands(&mut self, operands: &'p [Expr]) -> Flow<'p, Vec<Value<'p>>> {
        self.scoped(Owns::Variables, |machine| {
            let mut slots = Vec::new();
            for operand in operands {
                let value = machine.eval(operand)?;
                slots.push(machine.local(value));
            }
            Ok(slots.into_iter().map(|slot| machine.memory[slot].take()).collect())
        })
    }

    fn block(&mut self, statements: &'p [Expr], value: &'p Expr) -> Flow<'p> {
        self.scoped(Owns::Variables, |machine| {
            for statement in statements {
                machine.execute(statement)?;
            }
            match machine.program.edition {
                Edition::E2021 => machine.eval(value),
                Edition::E2024 => machine.eval_fully(value),
            }
        })
    }

    fn execute(&mut self, statement: &'p Expr) -> Flow<'p, ()> {
        match (&statement.kind, statement.parts.as_slice()) {
            (Kind::Let(pattern, _), [value, otherwise @ ..]) => {
                let bound = self.scoped(Owns::Temporaries, |machine| {
                    let slot = machine.place(value)?;
                    let value = &mut machine.memory[slot];
                    Ok(value.matches(pattern).then(|| value.destructure(pattern)))
                })?;
                let Some(bound) = bound else {
                    self.eval_fully(otherwise.first().ok_or(STUCK)?)?;
                    return Err(STUCK);
                };
                for (variable, value) in bound {
                    let slot = self.local(value);
                    self.variables.insert(variable.id, slot);
                }
                Ok(())
            }
            (Kind::Cfg(false), _) => Ok(()),
            (Kind::Cfg(true), [value]) => self.eval_fully(value).map(drop),
            _ => self.scoped(Owns::Temporaries, |machine| machine.eval(statement).map(|value| machine.discard(value))),
        }
    }

    /// Evaluates a condition. Its `let`s bind in the innermost scope.
    fn holds(&mut self, condition: &'p Expr) -> Flow<'p, bool> {
        match (&condition.kind, condition.parts.as_slice()) {
            (Kind::Test(pattern), [scrutinee]) => {
                let slot = self.place(scrutinee)?;
                let matches = self.memory[slot].matches(pattern);
                if matches {
                    self.bind(pattern, slot);
                }
                Ok(matches)
            }
            (Kind::And, [left, right]) => Ok(self.holds(left)? && self.holds(right)?),
            _ => match self.eval_fully(condition)? {
                Value::Bool(value) => Ok(value),
                _ => Err(STUCK),
            },
        }
    }

    /// The value of `body`, if the condition holds.
    fn branch(&mut self, condition: &'p Expr, body: &'p Expr) -> Flow<'p, Option<Value<'p>>> {
        let owns = match self.program.edition {
            Edition::E2021 => Owns::Variables,
            Edition::E2024 => Owns::Temporaries,
        };
        self.scoped(owns, |machine| {
            let taken = machine.holds(condition)?;
            taken.then(|| machine.eval_fully(body)).transpose()
        })
    }

    fn choose_arm(&mut self, scrutinee: &'p Expr, arms: &'p [Expr]) -> Flow<'p> {
        let slot = self.place(scrutinee)?;
        for arm in arms {
            let (Kind::Arm(pattern), [guard @ .., body]) = (&arm.kind, arm.parts.as_slice()) else {
                return Err(STUCK);
            };
            if !self.memory[slot].matches(pattern) {
                continue;
            }
            if let [guard] = guard {
                // A guard only borrows the bindings, so no scope owns these copies.
                for (variable, value) in self.memory[slot].clone().destructure(pattern) {
                    self.variables.insert(variable.id, self.memory.len());
                    self.memory.push(value);
                }
                if !self.holds(guard)? {
                    continue;
                }
            }
            return self.scoped(Owns::Temporaries, |machine| {
                machine.bind(pattern, slot);
                machine.eval(body)
            });
        }
        Err(STUCK)
    }

    /// Runs `iteration` until it gives `None` or breaks.
    fn repeat(
        &mut self,
        node: &Expr,
        label: Label,
        mut iteration: impl FnMut(&mut Self) -> Flow<'p, Option<Value<'p>>>,
    ) -> Flow<'p> {
        for turn in 0.. {
            let outcome = self.along(node, turn, |machine| machine.scoped(Owns::Temporaries, &mut iteration));
            match outcome {
                Ok(None) => break,
                Ok(Some(_)) => {}
                Err(Jump::Continue(target)) if target == label.id => {}
                Err(jump) => return caught(Some(label), Err(jump)),
            }
        }
        Ok(Value::UNIT)
    }

    fn iterator(&mut self, items: &'p Expr) -> Flow<'p, Slot> {
        let items = self.eval(items)?;
        Ok(self.temporary(items))
    }

    /// Runs the body of a `for` on the next item, if there is one.
    fn visit(&mut self, items: Slot, pattern: &Pattern, body: &'p Expr) -> Flow<'p, Option<Value<'p>>> {
        let Value::Built(_, items) = &mut self.memory[items] else {
            return Err(STUCK);
        };
        if items.is_empty() {
            return Ok(None);
        }
        let item = items.remove(0);
        let slot = self.local(item);
        self.bind(pattern, slot);
        self.eval(body).map(Some)
    }

    /// `fold`, `for_each` or `map(..).collect()`.
    fn iterate(&mut self, node: &Expr, operands: &'p [Expr]) -> Flow<'p> {
        let operands = self.operands(operands)?;
        let [Value::Built(_, items), first @ .., closure] = operands.as_slice() else {
            return Err(STUCK);
        };
        let mut results = first.to_vec();
        for (turn, item) in items.iter().enumerate() {
            let mut arguments = match node.kind {
                Kind::Fold => std::mem::take(&mut results),
                _ => Vec::new(),
            };
            arguments.push(item.clone());
            results.push(self.along(node, turn, |machine| machine.apply(closure, arguments))?);
        }
        match node.kind {
            Kind::Fold => results.pop().ok_or(STUCK),
            Kind::MapCollect => Ok(Value::Built(Constructor::Vec, results)),
            _ => Ok(Value::UNIT),
        }
    }

    pub fn call(&mut self, id: usize, arguments: Vec<Value<'p>>) -> Flow<'p> {
        let function = self.program.function(id);
        let links_back = function.recursion == Recursion::SelfLink && self.callers.contains(&id);
        if links_back && self.pass == Pass::Early {
            return Ok(Value::Late);
        }
        let outer = std::mem::take(&mut self.variables);
        self.callers.push(id);
        let result =
            self.at_stage(Stage::One, |machine| machine.enter(&function.parameters, arguments, &function.body));
        self.callers.pop();
        self.variables = outer;
        result
    }

    fn apply(&mut self, closure: &Value<'p>, arguments: Vec<Value<'p>>) -> Flow<'p> {
        let Value::Closure(closure) = closure else {
            return Err(STUCK);
        };
        // The stage-1 parts of a stage-2 closure ran where it was written, not where it is called.
        let path = match self.stage {
            Stage::One => self.path.clone(),
            Stage::Two => closure.path.clone(),
        };
        let outer_path = std::mem::replace(&mut self.path, path);
        let outer_variables = std::mem::replace(&mut self.variables, closure.variables.clone());
        let result = self.enter(closure.parameters, arguments, closure.body);
        (self.path, self.variables) = (outer_path, outer_variables);
        result
    }

    fn enter(&mut self, parameters: &[Parameter], arguments: Vec<Value<'p>>, body: &'p Expr) -> Flow<'p> {
        self.scoped(Owns::Temporaries, |machine| {
            for (parameter, argument) in parameters.iter().zip(arguments) {
                let slot = machine.local(argument);
                machine.bind(&parameter.pattern, slot);
            }
            match machine.eval(body) {
                Err(Jump::Return(value)) => Ok(value),
                outcome => outcome,
            }
        })
    }
}

fn caught(label: Option<Label>, outcome: Flow<'_>) -> Flow<'_> {
    match outcome {
        Err(Jump::Break(target, value)) if label.is_some_and(|label| label.id == target) => Ok(value),
        _ => outcome,
    }
}

fn returning(wrapper: Option<Constructor>, value: Value<'_>) -> Jump<'_> {
    Jump::Return(match wrapper {
        Some(constructor) => Value::Built(constructor, vec![value]),
        None => value,
    })
}
