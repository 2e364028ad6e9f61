//! Prints the operations that have no control flow.

use super::expr::{Binds, Printed};
use super::{Form, Printer};
use crate::ast::{Expr, Kind, Op, Ty};

pub fn sign(op: Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Subtract | Op::Negate => "-",
        Op::Multiply => "*",
        Op::Remainder => "%",
        Op::Less => "<",
        Op::Equal => "==",
        Op::Not => "!",
        Op::Unbox => "*",
        Op::Borrow => "&",
        _ => unreachable!("{op:?} is not an operator"),
    }
}

impl Printer<'_> {
    pub fn op(&self, op: Op, operands: &[Expr]) -> Printed {
        let binary = |binds: Binds| self.binary(&operands[0], sign(op), &operands[1], binds);
        let atom = |text: String| (text, Binds::Postfix);
        let call = |name: &str| atom(format!("{name}({})", self.arguments(operands)));
        let suffixed = |suffix: &str| atom(self.operand(&operands[0], Binds::Postfix) + suffix);
        let method = |name: &str| suffixed(&format!(".{name}({})", self.arguments(&operands[1..])));
        let cast = |(text, _): Printed| (format!("{text} as i64"), Binds::Product);
        match op {
            Op::Add | Op::Subtract => binary(Binds::Sum),
            Op::Multiply | Op::Remainder => binary(Binds::Product),
            Op::Less | Op::Equal => binary(Binds::Comparison),
            Op::Negate | Op::Not | Op::Unbox | Op::Borrow => {
                let operand = self.operand(&operands[0], Binds::Postfix);
                (format!("{}{operand}", sign(op)), Binds::Prefix)
            }
            Op::Event(site) => {
                let event = atom(format!("event({site}, {})", self.arguments(operands)));
                // With no `hold!` to name the type in, a cast shows it.
                if self.form == Form::Stripped {
                    cast(event)
                } else {
                    event
                }
            }
            Op::NewGuard(site) => atom(format!("Guard::new({site})")),
            Op::Peek => method("peek"),
            Op::Drop => call("drop"),
            Op::Twice => call("twice"),
            Op::Positive => call("positive"),
            Op::UnwrapOr => method("unwrap_or"),
            Op::Check => call("check"),
            Op::Discard => method("ok"),
            Op::Countdown => atom(format!("countdown(&mut {})", self.expr(&operands[0]))),
            Op::List(index) => atom(format!("LISTS[{index}]")),
            Op::Length => cast(method("len")),
            Op::Get => {
                let index = self.operand(&operands[1], Binds::Prefix);
                suffixed(&format!(".get({index} as usize).copied()"))
            }
            Op::Rest => call("rest_of"),
            Op::ToVec => method("to_vec"),
            Op::ToGeneric => call("T::of"),
            Op::FromGeneric => method("number"),
            Op::Sum => call("sum!"),
            Op::Digits => cast(atom(match operands[0].kind {
                Kind::Variable(variable) => {
                    format!("format!(\"{{{}}}\").len()", variable.name.trim_start_matches("r#"))
                }
                _ => format!("format!(\"{{}}\", {}).len()", self.expr(&operands[0])),
            })),
            Op::Matches => atom(format!("matches!({}, Some(1..))", self.expr(&operands[0]))),
            Op::Range => (format!("0..{}", self.operand(&operands[0], Binds::Sum)), Binds::Loosely),
            Op::Iter => method("iter"),
            Op::IntoIter => method("into_iter"),
            Op::Reverse => method("rev"),
            Op::Push => method("push"),
            Op::Prepend => suffixed(&format!(".insert(0, {})", self.expr(&operands[1]))),
            Op::Truncate => suffixed(".truncate(1)"),
            Op::Pop => method("pop"),
            Op::Index(index) => suffixed(&format!("[{index}]")),
            Op::Store(index) => {
                let (text, _) = suffixed(&format!("[{index}] = {}", self.expr(&operands[1])));
                (text, Binds::Loosely)
            }
            Op::Field(index) if operands[0].ty == Ty::Point => suffixed([".early", ".late"][index]),
            Op::Field(index) => suffixed(&format!(".{index}")),
        }
    }
}
