//! Compression: of the many small functions that specialisation makes, only the loops need stay.

use super::super::syntax::{Expr, Function, Head, Name, Program, Supply};
use super::simplify::{simplify, Copying};
use std::collections::{HashMap, HashSet};

const MAX_ROUNDS: usize = 32;
/// The size past which a function takes in no more.
const MAX_INLINED: usize = 2000;
/// The size up to which a function with no `case` or `let` is inlined at all its calls.
const TRIVIAL: usize = 12;

/// Compresses `program`, whose functions are the `annotated` ones, the `new` ones, and others that
/// stay as they are.
pub fn compress(program: &mut Program, annotated: &[Name], new: &[Name], supply: &mut Supply) {
    let new: HashSet<Name> = new.iter().cloned().collect();
    for _ in 0..MAX_ROUNDS {
        let before = program.functions.clone();
        inline_calls(program, annotated, &new, supply);
        merge_twins(program, annotated, &new);
        let live: HashSet<Name> = program.reachable(annotated.to_vec()).into_iter().collect();
        (program.functions).retain(|name, _| live.contains(name) || !new.contains(name));
        if program.functions == before {
            break;
        }
    }
}

fn inline_calls(program: &mut Program, annotated: &[Name], new: &HashSet<Name>, supply: &mut Supply) {
    let mut calls: HashMap<Name, usize> = HashMap::new();
    for name in program.reachable(annotated.to_vec()) {
        for callee in new_callees(&program.functions[&name].body, new) {
            *calls.entry(callee).or_default() += 1;
        }
    }
    let mut pending = annotated.to_vec();
    let mut seen: HashSet<Name> = pending.iter().cloned().collect();
    while let Some(name) = pending.pop() {
        let (parameters, mut body) = program.functions[&name].open(supply);
        let room = MAX_INLINED.saturating_sub(body.size());
        Inliner { program, calls: &calls, supply, room }.inline(&mut body);
        let mut body = simplify(body, Copying::Atoms, supply);
        body.rewrite(&mut reuse_scrutinee);
        pending.extend(new_callees(&body, new).into_iter().filter(|callee| seen.insert(callee.clone())));
        program.functions.insert(name, Function::new(&parameters, &body));
    }
}

fn new_callees(body: &Expr, new: &HashSet<Name>) -> Vec<Name> {
    let mut callees = Vec::new();
    body.visit(&mut |expr| callees.extend(expr.callee().filter(|name| new.contains(*name)).cloned()));
    callees
}

struct Inliner<'a> {
    program: &'a Program,
    /// How often each new function is called.
    calls: &'a HashMap<Name, usize>,
    supply: &'a mut Supply,
    room: usize,
}

impl Inliner<'_> {
    fn inline(&mut self, expr: &mut Expr) {
        for child in expr.children_mut() {
            self.inline(child);
        }
        let Expr::Node(Head::Call(name), arguments) = expr else { return };
        let Some(&calls) = self.calls.get(name) else { return };
        let callee = &self.program.functions[name];
        let size = callee.body.size();
        if size > self.room || !(calls == 1 || is_trivial(name, &callee.body)) {
            return;
        }
        self.room -= size;
        let (parameters, mut body) = callee.open(self.supply);
        // A copy adds to the calls in it, so those wait for the next round's count.
        if calls == 1 {
            self.inline(&mut body);
        }
        *expr = Expr::let_in(parameters.into_iter().zip(arguments.drain(..)).collect(), body);
    }
}

fn is_trivial(name: &Name, body: &Expr) -> bool {
    let mut trivial = body.size() <= TRIVIAL;
    body.visit(&mut |expr| {
        trivial &= matches!(expr, Expr::Var(_) | Expr::Node(..)) && expr.callee() != Some(name);
    });
    trivial
}

/// In `case xs of { y : ys -> f (y : ys) }`, passes `xs` and builds nothing.
fn reuse_scrutinee(expr: &mut Expr) {
    let Expr::Case(scrutinee, arms) = expr else { return };
    if !matches!(**scrutinee, Expr::Var(_)) {
        return;
    }
    for arm in arms.iter_mut().filter(|arm| !arm.fields.is_empty()) {
        let pattern = arm.pattern();
        arm.body.rewrite(&mut |part| {
            if *part == pattern {
                *part = (**scrutinee).clone();
            }
        });
    }
}

/// Of new functions that differ only in their own names, calls the first.
fn merge_twins(program: &mut Program, annotated: &[Name], new: &HashSet<Name>) {
    let live = program.reachable(annotated.to_vec());
    let mut firsts: HashMap<Function, &Name> = HashMap::new();
    let mut merged = HashMap::new();
    for name in live.iter().filter(|name| new.contains(*name)) {
        let mut anonymous = program.functions[name].clone();
        redirect(&mut anonymous, &HashMap::from([(name.clone(), "".into())]));
        merged.insert(name.clone(), Name::clone(firsts.entry(anonymous).or_insert(name)));
    }
    for function in program.functions.values_mut() {
        redirect(function, &merged);
    }
}

/// Makes the calls in `function` go to other names.
pub fn redirect(function: &mut Function, targets: &HashMap<Name, Name>) {
    function.body.rewrite(&mut |expr| {
        if let Expr::Node(Head::Call(name), _) = expr {
            *name = targets.get(name).unwrap_or(name).clone();
        }
    });
}
