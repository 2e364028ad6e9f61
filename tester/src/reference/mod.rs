//! The reference interpreter: what a program should log and return, plain and split.

mod eval;
mod machine;
mod ops;
mod self_link;
mod value;

pub use machine::Undefined;

use crate::ast::{Constructor, Program, Stage, Ty};
use crate::support::{self, EARLY_INPUTS, LATE_INPUTS};
use crate::transcript::Record;
use machine::{Jump, Machine, Pass, Reads};
use value::Value;

/// The site of a guard that the driver passes is this plus the argument's position.
pub const ARGUMENT_SITES: u32 = 900;

/// The records of the plain function, on every pair of input sets.
pub fn plain(program: &Program) -> Result<Vec<Record>, Undefined> {
    let mut records = Vec::new();
    for early in 0..EARLY_INPUTS {
        for late in 0..LATE_INPUTS {
            let (machine, result) = run(program, Pass::Plain, Reads::new(), [early, late])?;
            records.push(Record::new("plain", machine.events, &result.to_string()));
        }
    }
    Ok(records)
}

/// The plain function's results, laid out as [`split`] lays out its records.
pub fn plain_by_stage(program: &Program) -> Result<Vec<Record>, Undefined> {
    let ty = &program.functions[0].result;
    let record = |label: &str, result: &str| Record::new(label, Vec::new(), result);
    let mut records = Vec::new();
    for early in 0..EARLY_INPUTS {
        let result = |late: usize| run(program, Pass::Plain, Reads::new(), [early, late]).map(|(_, result)| result);
        let first = result(0)?;
        if ty.success().is_some() && first.is_failure() {
            records.push(record("failure", &first.to_string()));
            continue;
        }
        records.push(record("stage1", &part(Stage::One, ty, first)));
        for late in 0..LATE_INPUTS {
            records.push(record("stage2", &part(Stage::Two, ty, result(late)?)));
        }
        records.push(record("boundary", "()"));
    }
    Ok(records)
}

/// For each early input set: stage 1, the runs of stage 2, and the drop of the boundary.
pub fn split(program: &Program) -> Result<Vec<Record>, Undefined> {
    if program.functions.iter().any(self_link::is_guarded) {
        return Err(Undefined::TooLong);
    }
    let ty = &program.functions[0].result;
    let mut records = Vec::new();
    for early in 0..EARLY_INPUTS {
        // Under `memo` stage 1 is pure and in no promised order, so there is nothing to expect.
        let (mut first, result) = if program.is_memoized() {
            (Machine::new(program, Pass::Early, Reads::new()), Value::Late)
        } else {
            run(program, Pass::Early, Reads::new(), [early, 0])?
        };
        let events = std::mem::take(&mut first.events);
        if ty.success().is_some() && result.is_failure() {
            records.push(Record::new("failure", events, &result.to_string()));
            continue;
        }
        records.push(Record::new("stage1", events, &part(Stage::One, ty, result)));
        for late in 0..LATE_INPUTS {
            let (second, result) = run(program, Pass::Late, first.reads.clone(), [early, late])?;
            records.push(Record::new("stage2", second.events, &part(Stage::Two, ty, result)));
        }
        for value in std::mem::take(&mut first.held) {
            first.discard(value);
        }
        records.push(Record::new("boundary", first.events, "()"));
    }
    Ok(records)
}

fn run<'p>(
    program: &'p Program,
    pass: Pass,
    reads: Reads<'p>,
    sets: [usize; 2],
) -> Result<(Machine<'p>, Value<'p>), Undefined> {
    let mut machine = Machine::new(program, pass, reads);
    let entry = &program.functions[0];
    let arguments = (entry.parameters.iter().enumerate())
        .map(|(position, parameter)| argument(&mut machine, &parameter.ty, sets, position))
        .collect();
    match machine.call(entry.id, arguments) {
        Ok(result) => Ok((machine, result)),
        Err(Jump::Abort(reason)) => Err(reason),
        Err(_) => Err(Undefined::Stuck),
    }
}

fn argument<'p>(machine: &mut Machine<'p>, ty: &Ty, sets: [usize; 2], position: usize) -> Value<'p> {
    let set = sets[usize::from(machine.stage == Stage::Two)];
    match ty {
        Ty::Next(_) if machine.pass == Pass::Early => Value::Late,
        Ty::Next(inner) => machine.at_stage(Stage::Two, |machine| argument(machine, inner, sets, position)),
        Ty::Tuple(parts) => {
            let parts = parts.iter().map(|part| argument(machine, part, sets, position));
            Value::Built(Constructor::Tuple, parts.collect())
        }
        Ty::Bool => Value::Bool(support::flag(set, position)),
        Ty::List => Value::list(support::list(set, position).iter().copied()),
        Ty::Option(_) => Value::option(support::positive(support::int(set, position)).map(Value::Int)),
        Ty::Guard => machine.new_guard(ARGUMENT_SITES + position as u32, machine.stage),
        _ => Value::Int(support::int(set, position)),
    }
}

/// The part of a successful result that `stage` returns.
fn part(stage: Stage, ty: &Ty, result: Value<'_>) -> String {
    let belongs = |ty: &Ty| ty.is_ground() == (stage == Stage::One);
    match (ty, result) {
        (Ty::Option(inner) | Ty::Result(inner), Value::Built(_, mut fields)) if !fields.is_empty() => {
            part(stage, inner, fields.remove(0))
        }
        (Ty::Tuple(types), Value::Built(_, fields)) => {
            let kept = fields.into_iter().zip(types).filter(|(_, ty)| belongs(ty));
            match kept.map(|(field, _)| field).collect::<Vec<_>>().as_slice() {
                [only] => only.to_string(),
                several => Value::Built(Constructor::Tuple, several.to_vec()).to_string(),
            }
        }
        (_, result) if belongs(ty) => result.to_string(),
        _ => Value::UNIT.to_string(),
    }
}
