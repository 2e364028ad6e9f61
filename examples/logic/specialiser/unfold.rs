//! The residualising semantics: evaluation with a heap, where some variables are unknown.
//!
//! It stops at a call that the strategy will not unfold, or at a `case` on an unknown variable.
//! What it leaves undone comes back inside `PEVAL`. Comments give each rule's name in the paper.

use super::super::operator::Operation;
use super::super::syntax::{Arm, Binding, Expr, Head, Name, Program, Supply, Var};
use super::groups::extract;
use super::simplify::{simplify, Copying};
use crate::common::error::Offset;
use std::collections::{HashMap, HashSet};

/// How many calls and choices one unfolding may take, whatever its strategy.
const FUEL: usize = 100;

/// Which calls one derivation unfolds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unfolding {
    None,
    /// The first.
    #[default]
    One,
    /// The first of each function.
    Each,
    All,
}

/// An expression with the same values as `expr`, in the same order.
pub fn unfold(program: &Program, strategy: Unfolding, expr: Expr, supply: &mut Supply) -> Expr {
    let mut semantics = Semantics { program, strategy, supply, fuel: FUEL };
    let derivations = semantics.eval(State::default(), expr);
    let results = derivations.into_iter().rev().map(|(state, value)| dereference(state, value, supply));
    let choice = |right: Expr, left: Expr| Expr::Node(Head::Choice, vec![left, right]);
    results.reduce(choice).unwrap_or(Expr::FAILED)
}

/// A variable is unknown if it is in neither `heap` nor `black_holes`.
#[derive(Clone, Default)]
struct State {
    /// A free variable is bound to [`Expr::FREE`].
    heap: HashMap<Var, Expr>,
    black_holes: HashSet<Var>,
    /// Operations that must wait for run time. Their variables count as unknown.
    stuck: Vec<Binding>,
    unfolded: Vec<Name>,
}

enum Value {
    /// A constructor or a partial application.
    Built(Head, Vec<Var>),
    Free(Var),
    Unknown(Var),
    Deferred(Expr),
    /// A `case` on an unknown variable. Its arms are deferred.
    Case(Var, Vec<Arm>),
}

impl Value {
    fn into_expr(self) -> Expr {
        match self {
            Value::Built(head, arguments) => Expr::over(head, &arguments),
            Value::Free(variable) | Value::Unknown(variable) => Expr::Var(variable),
            Value::Deferred(expr) => expr,
            Value::Case(variable, arms) => Expr::case(Expr::Var(variable), arms),
        }
    }
}

/// One for each way through the choices, in the order of the search.
type Derivations = Vec<(State, Value)>;

struct Semantics<'a> {
    program: &'a Program,
    strategy: Unfolding,
    supply: &'a mut Supply,
    fuel: usize,
}

fn deferred(expr: Expr) -> Expr {
    Expr::Node(Head::Peval, vec![expr])
}

impl Semantics<'_> {
    fn eval(&mut self, mut state: State, expr: Expr) -> Derivations {
        match expr {
            Expr::Var(variable) => self.variable(state, variable),
            // Let, Free.
            Expr::Let(bindings, body) => {
                state.heap.extend(bindings);
                self.eval(state, *body)
            }
            Expr::Case(scrutinee, arms) => {
                self.eval_then(state, *scrutinee, |this, state, value| this.case(state, value, &arms))
            }
            Expr::Node(head, arguments) => self.node(state, head, arguments),
        }
    }

    fn eval_then(
        &mut self,
        state: State,
        expr: Expr,
        mut then: impl FnMut(&mut Self, State, Value) -> Derivations,
    ) -> Derivations {
        let derivations = self.eval(state, expr).into_iter();
        derivations.flat_map(|(state, value)| then(self, state, value)).collect()
    }

    fn node(&mut self, mut state: State, head: Head, mut arguments: Vec<Expr>) -> Derivations {
        match head {
            // Value.
            Head::Constructor(_) | Head::Partial(..) => {
                let arguments = self.flatten(&mut state, arguments);
                vec![(state, Value::Built(head, arguments))]
            }
            Head::Call(name) => self.call(state, name, arguments),
            Head::Apply(at) => {
                let argument = self.share(&mut state, arguments[1].take());
                self.eval_then(state, arguments[0].take(), |this, state, function| {
                    this.apply(state, function, argument, at)
                })
            }
            Head::Operation(operation) => {
                let right = self.share(&mut state, arguments[1].take());
                self.eval_then(state, arguments[0].take(), |this, state, left| {
                    this.operate(state, operation, left, right)
                })
            }
            // Or.
            Head::Choice if self.spend(1) => {
                (arguments.into_iter().flat_map(|side| self.eval(state.clone(), side))).collect()
            }
            Head::Choice => vec![(state, Value::Deferred(Expr::Node(head, arguments)))],
            Head::Free => {
                let variable = self.share(&mut state, Expr::FREE);
                vec![(state, Value::Free(variable))]
            }
            Head::Failed => Vec::new(),
            Head::Peval => self.eval(state, arguments[0].take()),
        }
    }

    /// The first step is always paid for, so that every unfolding gets somewhere.
    fn spend(&mut self, cost: usize) -> bool {
        let affordable = self.fuel > 0;
        self.fuel = self.fuel.saturating_sub(cost);
        affordable
    }

    /// Flatten: an argument goes on the heap, where all its uses share it.
    fn share(&mut self, state: &mut State, argument: Expr) -> Var {
        if let Expr::Var(variable) = argument {
            return variable;
        }
        let variable = self.supply.fresh();
        state.heap.insert(variable, argument);
        variable
    }

    fn flatten(&mut self, state: &mut State, arguments: Vec<Expr>) -> Vec<Var> {
        arguments.into_iter().map(|argument| self.share(state, argument)).collect()
    }

    fn variable(&mut self, mut state: State, variable: Var) -> Derivations {
        if state.black_holes.contains(&variable) {
            return Vec::new();
        }
        let bound = match state.heap.get_mut(&variable) {
            None => return vec![(state, Value::Unknown(variable))],
            Some(Expr::Node(Head::Free, _)) => return vec![(state, Value::Free(variable))],
            Some(bound) => bound.take(),
        };
        state.black_holes.insert(variable);
        self.eval_then(state, bound, |this, mut state, value| {
            let result = match &value {
                // VarExp.
                Value::Built(head, arguments) => Value::Built(head.clone(), arguments.clone()),
                Value::Free(other) => Value::Free(*other),
                Value::Unknown(other) => Value::Unknown(*other),
                // VarDefer.
                Value::Deferred(_) => Value::Deferred(Expr::Var(variable)),
                // VarCase, CaseVarCase: the `case` stays shared, and its test is made first.
                Value::Case(unknown, arms) => {
                    let test = |arm: &Arm| Arm {
                        constructor: arm.constructor,
                        fields: this.supply.several(arm.fields.len()),
                        body: Expr::Var(variable),
                    };
                    Value::Case(*unknown, arms.iter().map(test).collect())
                }
            };
            state.black_holes.remove(&variable);
            state.heap.insert(variable, value.into_expr());
            vec![(state, result)]
        })
    }

    fn call(&mut self, mut state: State, name: Name, arguments: Vec<Expr>) -> Derivations {
        let proceed = match self.strategy {
            Unfolding::None => return self.postpone(state, Head::Call(name), arguments),
            Unfolding::One => state.unfolded.is_empty(),
            Unfolding::Each => !state.unfolded.contains(&name),
            Unfolding::All => true,
        };
        // FunDefer.
        if !(proceed && self.spend(1)) {
            return vec![(state, Value::Deferred(Expr::Node(Head::Call(name), arguments)))];
        }
        // FunEval.
        let function = &self.program.functions[&name];
        let arguments = self.flatten(&mut state, arguments);
        let body = self.supply.copy(&function.body, &function.parameters(), &arguments);
        state.unfolded.push(name);
        self.eval(state, body)
    }

    fn case(&mut self, state: State, scrutinee: Value, arms: &[Arm]) -> Derivations {
        match scrutinee {
            // Select.
            Value::Built(head, arguments) => {
                let arm = arms.iter().find(|arm| head == Head::Constructor(arm.constructor));
                let body = arm.map_or(Expr::FAILED, |arm| self.supply.copy(&arm.body, &arm.fields, &arguments));
                self.eval(state, body)
            }
            // Guess.
            Value::Free(variable) if self.spend(arms.len()) => {
                let guess = |arm: &Arm| {
                    let (arm, mut state) = (self.supply.copy_arm(arm), state.clone());
                    state.heap.insert(variable, arm.pattern());
                    state.heap.extend(arm.fields.iter().map(|&field| (field, Expr::FREE)));
                    self.eval(state, arm.body)
                };
                arms.iter().flat_map(guess).collect()
            }
            // CaseUnbound.
            Value::Unknown(variable) => vec![(state, Value::Case(variable, arms.to_vec()))],
            // CaseDefer, CaseCase.
            _ => vec![(state, surround(scrutinee, |inner| Expr::case(inner, arms.to_vec())))],
        }
    }

    fn apply(&mut self, state: State, function: Value, argument: Var, at: Offset) -> Derivations {
        let operands = |function: Expr| vec![function, Expr::Var(argument)];
        match function {
            Value::Built(Head::Partial(name, missing), mut given) => {
                given.push(argument);
                self.eval(state, Expr::over(Head::fed(name, missing), &given))
            }
            Value::Deferred(_) | Value::Case(..) => {
                vec![(state, surround(function, |inner| Expr::Node(Head::Apply(at), operands(inner))))]
            }
            _ => self.postpone(state, Head::Apply(at), operands(function.into_expr())),
        }
    }

    /// An operand that turns on an unknown variable postpones the operation. Were its `case`
    /// moved out instead, `1 + length xs` would grow by one addition with every element.
    fn operate(&mut self, state: State, operation: Operation, left: Value, right: Var) -> Derivations {
        let head = || Head::Operation(operation);
        let operands = |left: Expr| vec![left, Expr::Var(right)];
        let defer = |left: Expr| Value::Deferred(Expr::Node(head(), operands(left)));
        let left = match left {
            Value::Deferred(left) => return vec![(state, defer(left))],
            _ => left.into_expr(),
        };
        let Some(number) = left.as_int() else {
            return self.postpone(state, head(), operands(left));
        };
        self.eval_then(state, Expr::Var(right), |this, state, value| {
            if let Value::Deferred(_) = value {
                return vec![(state, defer(left.clone()))];
            }
            match value.into_expr().as_int().and_then(|right| operation.operator.apply(number, right)) {
                Some(result) => this.eval(state, Expr::constant(result)),
                None => this.postpone(state, head(), operands(left.clone())),
            }
        })
    }

    /// Leaves an operation to run time, and goes on with an unknown variable for its result.
    fn postpone(&mut self, mut state: State, head: Head, arguments: Vec<Expr>) -> Derivations {
        let result = self.supply.fresh();
        state.stuck.push((result, Expr::Node(head, arguments).map_children(deferred)));
        vec![(state, Value::Unknown(result))]
    }
}

/// Defers the code that waits for `value` too. A residual `case` moves out past it.
fn surround(value: Value, context: impl Fn(Expr) -> Expr) -> Value {
    match value {
        Value::Case(unknown, arms) => Value::Case(unknown, arms.into_iter().map(|arm| arm.map(&context)).collect()),
        _ => Value::Deferred(context(value.into_expr())),
    }
}

/// Turns a heap and a value back into an expression.
///
/// A binding that only one deferred part needs moves into it, and is specialised with it. One that
/// several need stays outside as a `let`, which keeps its work and its choices shared.
fn dereference(mut state: State, value: Value, supply: &mut Supply) -> Expr {
    let needed = state.stuck.iter().flat_map(|(_, operation)| operation.unbound());
    let mut outer = extract(&mut state.heap, needed.collect());
    let close = |expr: Expr| Expr::let_in(extract(&mut state.heap.clone(), expr.unbound()), expr);
    let body = match value {
        // Only one arm runs, so each has a heap of its own, and knows what the variable is.
        Value::Case(unknown, arms) => {
            let specialise = |arm: Arm| {
                let pattern = arm.pattern();
                let mut arm = arm.map(|body| deferred(close(body)));
                arm.body.substitute(unknown, &pattern);
                supply.copy_arm(&arm)
            };
            Expr::case(Expr::Var(unknown), arms.into_iter().map(specialise).collect())
        }
        Value::Built(..) => close(value.into_expr().map_children(deferred)),
        Value::Unknown(variable) => Expr::Var(variable),
        Value::Free(_) | Value::Deferred(_) => deferred(close(value.into_expr())),
    };
    let stuck: HashSet<Var> = state.stuck.iter().map(|(result, _)| *result).collect();
    outer.extend(state.stuck);
    let mut result = simplify(Expr::let_in(outer, body), Copying::Values, supply);
    defer_shared(&mut result, &stuck);
    result
}

/// Defers the bindings that stayed outside every deferred part.
fn defer_shared(expr: &mut Expr, stuck: &HashSet<Var>) {
    match expr {
        Expr::Node(Head::Peval, _) => return,
        Expr::Let(bindings, _) => {
            for (_, bound) in bindings.iter_mut().filter(|(variable, _)| !stuck.contains(variable)) {
                *bound = deferred(bound.take());
            }
        }
        _ => {}
    }
    for child in expr.children_mut() {
        defer_shared(child, stuck);
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::resolve::load;
    use super::super::super::syntax::Constructor::Int;
    use super::*;

    #[test]
    fn each_strategy_stops_at_its_own_call() {
        let program = load("a = b 2\nb n = if n == 0 then done else c n\nc n = b (n - 1)\ndone = 7").unwrap();
        let result = |strategy: Unfolding| {
            let call = Expr::Node(Head::Call("a".into()), Vec::new());
            unfold(&program, strategy, call, &mut Supply::default())
        };
        let b = |n: i64| deferred(Expr::Node(Head::Call("b".into()), vec![Expr::constant(Int(n))]));
        assert_eq!(result(Unfolding::None), Expr::Node(Head::Call("a".into()), Vec::new()));
        assert_eq!(result(Unfolding::One), b(2));
        assert_eq!(result(Unfolding::Each), b(1));
        assert_eq!(result(Unfolding::All), Expr::constant(Int(7)));
    }
}
