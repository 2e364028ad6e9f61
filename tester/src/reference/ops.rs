//! The operations that have no control flow.

use super::machine::{Flow, Jump, Machine, Undefined, STUCK};
use super::value::Value::{self, Bool, Built, Int};
use crate::ast::{Constructor, Expr, Op};
use crate::support;

const PANICS: Jump<'static> = Jump::Abort(Undefined::Panics);
const LONGEST_RANGE: i64 = 100;

impl<'p> Machine<'p> {
    pub fn operate(&mut self, op: Op, operands: &'p [Expr]) -> Flow<'p> {
        if borrows_first_operand(op) {
            let slot = self.place(&operands[0])?;
            let arguments = self.operands(&operands[1..])?;
            return method(op, &mut self.memory[slot], arguments).map(|(result, replaced)| {
                self.discard(replaced);
                result
            });
        }
        let values = self.operands(operands)?;
        match (op, values.as_slice()) {
            (Op::Event(site), [Int(value)]) => {
                self.log(self.stage, format!("{site}={value}"));
                Ok(Int(*value))
            }
            (Op::NewGuard(site), _) => Ok(self.new_guard(site, self.stage)),
            (Op::Drop, [value]) => {
                self.discard(value.clone());
                Ok(Value::UNIT)
            }
            _ => function(op, &values),
        }
    }
}

fn borrows_first_operand(op: Op) -> bool {
    matches!(
        op,
        Op::Peek
            | Op::Countdown
            | Op::Length
            | Op::Push
            | Op::Prepend
            | Op::Truncate
            | Op::Pop
            | Op::Index(_)
            | Op::Store(_)
            | Op::Field(_)
    )
}

/// Gives the result, and what the operation overwrote.
fn method<'p>(op: Op, receiver: &mut Value<'p>, mut arguments: Vec<Value<'p>>) -> Flow<'p, (Value<'p>, Value<'p>)> {
    let result = match (op, receiver) {
        (Op::Peek, Value::Guard(site, _)) => Int(i64::from(*site % 4)),
        (Op::Countdown, Int(counter)) => Value::option(support::countdown(counter).map(Int)),
        (Op::Length, Built(_, items)) => Int(items.len() as i64),
        (Op::Push, Built(_, items)) => {
            items.append(&mut arguments);
            Value::UNIT
        }
        (Op::Prepend, Built(_, items)) => {
            items.insert(0, arguments.remove(0));
            Value::UNIT
        }
        (Op::Truncate, Built(vector, items)) => {
            return Ok((Value::UNIT, Built(*vector, items.split_off(items.len().min(1)))));
        }
        (Op::Pop, Built(_, items)) => Value::option(items.pop()),
        (Op::Index(index) | Op::Field(index), Built(_, items)) => items.get_mut(index).ok_or(PANICS)?.take(),
        (Op::Store(index), Built(_, items)) => {
            let item = items.get_mut(index).ok_or(PANICS)?;
            return Ok((Value::UNIT, std::mem::replace(item, arguments.remove(0))));
        }
        _ => return Err(STUCK),
    };
    Ok((result, Value::UNIT))
}

fn function<'p>(op: Op, operands: &[Value<'p>]) -> Flow<'p> {
    Ok(match (op, operands) {
        (Op::Less, [Int(left), Int(right)]) => Bool(left < right),
        (Op::Equal, [Int(left), Int(right)]) => Bool(left == right),
        (Op::Not, [Bool(value)]) => Bool(!value),
        (Op::Positive, [Int(value)]) => Value::option(support::positive(*value).map(Int)),
        (Op::UnwrapOr, [Built(_, fields), default]) => fields.first().unwrap_or(default).clone(),
        (Op::Check, [Int(value)]) => match support::check(*value) {
            Ok(value) => Built(Constructor::Ok, vec![Int(value)]),
            Err(error) => Built(Constructor::Err, vec![Int(error)]),
        },
        (Op::Discard, [result @ Built(_, fields)]) => Value::option((!result.is_failure()).then(|| fields[0].clone())),
        (Op::List(index), _) => Value::list(support::LISTS[index].iter().copied()),
        (Op::Get, [Built(_, items), Int(index)]) => {
            let item = usize::try_from(*index).ok().and_then(|index| items.get(index));
            Value::option(item.cloned())
        }
        (Op::Rest, [Built(list, items)]) => Built(*list, items.iter().skip(1).cloned().collect()),
        (Op::Reverse, [Built(list, items)]) => Built(*list, items.iter().rev().cloned().collect()),
        (Op::Matches, [Built(_, fields)]) => Bool(matches!(fields.as_slice(), [Int(1..)])),
        (Op::Range, [Int(end)]) if *end > LONGEST_RANGE => return Err(Jump::Abort(Undefined::TooLong)),
        (Op::Range, [Int(end)]) => Value::list(0..*end),
        (Op::Unbox, [Built(_, fields)]) => fields[0].clone(),
        (Op::ToVec | Op::ToGeneric | Op::FromGeneric | Op::Iter | Op::IntoIter | Op::Borrow, [value]) => value.clone(),
        _ => return arithmetic(op, operands),
    })
}

pub fn arithmetic<'p>(op: Op, operands: &[Value<'p>]) -> Flow<'p> {
    let result = match (op, operands) {
        (Op::Add | Op::Sum, [Int(left), Int(right)]) => left.checked_add(*right),
        (Op::Subtract, [Int(left), Int(right)]) => left.checked_sub(*right),
        (Op::Multiply, [Int(left), Int(right)]) => left.checked_mul(*right),
        (Op::Remainder, [Int(left), Int(right)]) => left.checked_rem(*right),
        (Op::Negate, [Int(value)]) => value.checked_neg(),
        (Op::Twice, [Int(value)]) => value.checked_mul(2),
        (Op::Digits, [Int(value)]) => Some(value.to_string().len() as i64),
        _ => return Err(STUCK),
    };
    result.map(Int).ok_or(PANICS)
}
