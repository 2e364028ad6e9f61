//! Reduces a failing program to a small one that fails in the same way.
//!
//! Every edit keeps types and stages. The few that spoil a program in some other way show as faults
//! of its plain form, and are dropped like any edit that loses the fault.

use std::collections::HashSet;
use std::io;

use crate::ast::{
    Constant, Edition, Entry, Expr, Generics, Kind, Layout, Marker, Op, Pattern, Program, Recursion, Setting, Spelling,
    Stage, Ty,
};
use crate::judge::{judge, Fault};
use crate::mode::Mode;
use crate::reference::{self, Undefined};
use crate::toolchain::Toolchain;

/// How many candidates are compiled together.
const BATCH: usize = 10;

pub fn shrink(toolchain: &Toolchain, mode: Mode, program: Program, fault: Fault) -> io::Result<(Program, Fault)> {
    let mut latest = fault.clone();
    let program = shrink_by(mode, program, |candidates| {
        let mut verdicts = judge(toolchain, mode, candidates)?.into_iter().enumerate();
        let kept =
            verdicts.find_map(|(index, verdict)| Some((index, verdict.err().filter(|new| new.resembles(&fault))?)));
        Ok(kept.map(|(index, new)| {
            latest = new;
            index
        }))
    })?;
    Ok((program, latest))
}

/// Shrinks for as long as `first_failing` picks one of the candidates that it is shown.
pub fn shrink_by(
    mode: Mode,
    mut program: Program,
    mut first_failing: impl FnMut(&[Program]) -> io::Result<Option<usize>>,
) -> io::Result<Program> {
    // An edit that lost the fault once will mostly lose it again, so it is not tried again.
    let mut refuted = HashSet::new();
    loop {
        let mut edits = edits(&program);
        edits.retain(|(name, _)| !refuted.contains(name));
        edits.sort_by_cached_key(|(_, candidate)| candidate.nodes().len());
        let valid = edits.into_iter().filter(|(_, candidate)| is_valid(mode, candidate));
        let (names, mut candidates): (Vec<String>, Vec<Program>) = valid.take(BATCH).unzip();
        if candidates.is_empty() {
            return Ok(program);
        }
        let failing = first_failing(&candidates)?;
        refuted.extend(names.into_iter().take(failing.unwrap_or(BATCH)));
        if let Some(index) = failing {
            program = candidates.swap_remove(index);
        }
    }
}

/// Every program one edit simpler, each with a name for its edit that outlasts edits elsewhere.
fn edits(program: &Program) -> Vec<(String, Program)> {
    let mut edits: Vec<(String, Program)> = Vec::new();
    let nodes = program.functions.iter().flat_map(|function| function.body.nodes_with_stages(Stage::One));
    for (index, (node, stage)) in nodes.enumerate() {
        for (name, replacement) in replacements(node, stage) {
            let mut candidate = program.clone();
            *candidate.node_mut(index) = replacement;
            candidate.remove_uncalled_functions();
            edits.push((name, candidate));
        }
    }
    let frames: [fn(&mut Program); 7] = [
        |program| program.edition = Edition::E2021,
        |program| program.entry = Entry::Stages,
        |program| program.decoys.clear(),
        |program| program.generics = Generics::None,
        |program| program.settings.retain(|setting| *setting != Setting::Unsplit),
        |program| program.settings.retain(|setting| *setting != Setting::Tail),
        |program| program.layout = if program.functions.len() == 1 { Layout::Functions } else { program.layout },
    ];
    for (index, simplify) in frames.into_iter().enumerate() {
        let mut candidate = program.clone();
        simplify(&mut candidate);
        edits.push((format!("frame {index} at {}", program.nodes().len() / 16), candidate));
    }
    for (index, function) in program.functions.iter().enumerate() {
        let fixed = usize::from(function.recursion != Recursion::None);
        for (position, parameter) in function.parameters.iter().enumerate().skip(fixed) {
            let is_late = |ty: &Ty| !ty.is_ground();
            let late = function.parameters.iter().filter(|other| is_late(&other.ty)).count();
            if late > 1 || !is_late(&parameter.ty) {
                edits.push((format!("{parameter:?}"), without_parameter(program, index, position)));
            }
        }
    }
    edits.retain(|(_, candidate)| candidate != program);
    edits
}

fn without_parameter(program: &Program, index: usize, position: usize) -> Program {
    fn remove_arguments(node: &mut Expr, callee: usize, position: usize) {
        if node.kind == Kind::Call(callee) {
            node.parts.remove(position);
        }
        node.parts.iter_mut().for_each(|part| remove_arguments(part, callee, position));
    }
    let mut candidate = program.clone();
    candidate.functions[index].parameters.remove(position);
    for function in &mut candidate.functions {
        remove_arguments(&mut function.body, program.functions[index].id, position);
    }
    candidate
}

fn replacements(node: &Expr, stage: Stage) -> Vec<(String, Expr)> {
    let mut replacements = Vec::new();
    let size = node.nodes().len();
    if node.is_value() {
        let fits = |other: &Expr| other.ty == node.ty && other.is_value() && !matches!(other.kind, Kind::Closure(_));
        let inner = node.nodes_with_stages(stage).into_iter().skip(1);
        let inner = inner.filter(|(other, its_stage)| *its_stage == stage && fits(other) && !other.parts.is_empty());
        let simpler = simplest(&node.ty, stage)
            .filter(|simple| simple.nodes().len() < size || matches!(node.kind, Kind::Variable(_) | Kind::Constant(_)));
        let direct = node.parts.iter().filter(|part| fits(part) && part.parts.is_empty());
        let direct = direct.filter(|_| !matches!(node.kind, Kind::Marker(..)));
        for other in simpler.into_iter().chain(inner.take(4).map(|(other, _)| other.clone())).chain(direct.cloned()) {
            replacements.push((format!("{node:?} to {other:?}"), other));
        }
    }
    let last = node.parts.len().saturating_sub(1);
    let removable = match node.kind {
        Kind::Block(_) => 0..last,
        Kind::If if node.ty == Ty::UNIT => 2..last + 1,
        Kind::Match => 1..last + 1,
        _ => 0..0,
    };
    for position in removable {
        let mut shorter = node.clone();
        let removed = shorter.parts.remove(position);
        if node.kind != Kind::Match || removed.parts.len() == 2 {
            replacements.push((format!("without {removed:?}"), shorter));
        }
    }
    match node.kind {
        Kind::And if node.is_test() => {
            replacements.extend(node.parts.iter().map(|part| (format!("only {part:?}"), part.clone())));
        }
        Kind::Marker(marker, spelling) if spelling != Spelling::Usual => {
            let usual = Expr { kind: Kind::Marker(marker, Spelling::Usual), ..node.clone() };
            replacements.push((format!("respell {node:?}"), usual));
        }
        _ => {}
    }
    replacements
}

fn simplest(ty: &Ty, stage: Stage) -> Option<Expr> {
    Some(match ty {
        Ty::Int => Expr::int(1),
        Ty::Bool => Expr::new(ty, Kind::Bool(true), vec![]),
        Ty::List => Expr::op(ty, Op::List(0), vec![]),
        Ty::Generic => Expr::op(ty, Op::ToGeneric, vec![Expr::int(1)]),
        Ty::Next(inner) if stage == Stage::One => simplest(inner, Stage::Two)?.marked(Marker::Next, ty),
        _ => {
            let (constructor, fields) = match ty {
                Ty::Option(_) => ty.constructors().pop()?,
                _ => ty.constructors().into_iter().next()?,
            };
            let fields = fields.iter().map(|ty| simplest(ty, stage)).collect::<Option<_>>()?;
            Expr::new(ty, Kind::Build(constructor), fields)
        }
    })
}

fn is_valid(mode: Mode, program: &Program) -> bool {
    let splits = match reference::split(program) {
        Err(Undefined::Stuck) => mode == Mode::Mutation,
        outcome => outcome.is_ok(),
    };
    is_closed(program) && splits && reference::plain(program).is_ok()
}

/// Whether all that the program names is still declared. An edit removes a binder together with
/// its scope's structure, so whatever is declared anywhere is declared in the right place.
fn is_closed(program: &Program) -> bool {
    let parameters = program.functions.iter().flat_map(|function| &function.parameters);
    let mut patterns: Vec<&Pattern> = parameters.map(|parameter| &parameter.pattern).collect();
    let (mut declared, mut used) = (HashSet::new(), HashSet::new());
    for node in program.nodes() {
        match &node.kind {
            Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Arm(pattern) => patterns.push(pattern),
            Kind::Closure(parameters) => patterns.extend(parameters.iter().map(|parameter| &parameter.pattern)),
            Kind::For(label, pattern) => {
                patterns.push(pattern);
                declared.insert(label.id);
            }
            Kind::Block(Some(label)) | Kind::Loop(label) | Kind::While(label) => declared.extend([label.id]),
            Kind::Variable(variable) => used.extend([variable.id]),
            Kind::Break(label) | Kind::Continue(label) => used.extend([label.id]),
            Kind::Constant(Constant::Parameter) | Kind::Op(Op::ToGeneric) if program.generics == Generics::None => {
                return false
            }
            _ => {}
        }
    }
    declared.extend(patterns.into_iter().flat_map(Pattern::variables).map(|variable| variable.id));
    used.is_subset(&declared)
}
