//! What stage-2 code needs of the stage-1 data, to get to an arm or to its own end.

use super::conditions::{ConditionReader, Possible, Prefix, Timing};
use super::exits::operands;
use crate::infer::solver::Fact::{Control, Late};
use crate::syntax::builder::holes;
use crate::syntax::hidden::Exit;
use crate::syntax::tree::{Kind, Macro, Node};
use crate::util::{names, tokens};
use quote::quote_spanned;

/// A `match` with more arms has no premises, since each arm repeats those of the arms before it.
pub const MOST_ARMS: usize = 24;

impl ConditionReader<'_, '_> {
    /// Stage 1 skips what follows its own jumps, so this looks only at the stage-2 code in `statement`.
    pub fn completing_late(&mut self, statement: &Node) -> Possible {
        let is_late = match statement.kind {
            Kind::Statement(_) | Kind::Paren => return self.completing_late(statement.operand()),
            Kind::Let(..) if statement.parts.len() == 1 => return self.completing_late(statement.head()),
            Kind::If | Kind::Match | Kind::Block(_) => self.stages.holds(Control(statement.id)),
            _ => self.stages.holds(Late(statement.id)),
        };
        if is_late {
            self.completing(statement)
        } else {
            Possible::Always
        }
    }

    fn completing(&mut self, code: &Node) -> Possible {
        if matches!(code.kind, Kind::Match) {
            self.timing = Timing::Before;
        }
        let exit = self.body.hidden.get(&code.id).and_then(|hidden| hidden.exit);
        let possible = match (&code.kind, code.parts.first()) {
            _ if self.body.types.diverges(code) || exit == Some(Exit::Always) => Possible::Never,
            (Kind::Try(_), Some(operand)) if !self.body.subject.is_failure(code) => self.needed(operand, true),
            (Kind::Macro(Macro::Assert(2)), _) => self.comparing(code),
            (Kind::Macro(class), Some(test)) if matches!(class, Macro::Assert(1)) || exit.is_some() => {
                self.needed(test, exit != Some(Exit::If))
            }
            (Kind::Let(pattern, _), Some(value)) if code.otherwise().is_some() => {
                self.fitting(value, &pattern.syntax, pattern)
            }
            (Kind::If, Some(test)) if code.parts.len() <= 3 => {
                if !code.parts[1..].iter().any(|arm| self.body.types.diverges(arm)) {
                    self.timing = Timing::Before;
                }
                let ways = [(true, Some(code.then())), (false, code.otherwise())]
                    .map(|(outcome, arm)| self.in_turn(&mut |reader| reader.needed(test, outcome), arm));
                self.either(ways)
            }
            (Kind::Match, _) if code.arms().len() <= MOST_ARMS => {
                (0..code.arms().len()).fold(Possible::Never, |others, index| {
                    let way = self.in_turn(&mut |reader| reader.entering(code, index), Some(code.arms()[index].body()));
                    self.either([others, way])
                })
            }
            (Kind::Block(block), _) if block.target.is_none() => self.all_completing(code.parts.iter()),
            _ => self.all_completing(operands(code).into_iter().map(|at| &code.parts[at])),
        };
        self.after(Prefix::Late);
        possible
    }

    /// What it takes to pass `test`, and then to get through `arm`.
    fn in_turn(&mut self, test: &mut dyn FnMut(&mut Self) -> Possible, arm: Option<&Node>) -> Possible {
        let (prefix, timing) = (self.prefix, self.timing);
        let sides = [test(self), arm.map_or(Possible::Always, |arm| self.after(Prefix::Late).completing(arm))];
        (self.prefix, self.timing) = (prefix, timing);
        self.both(sides)
    }

    fn all_completing<'n>(&mut self, parts: impl Iterator<Item = &'n Node>) -> Possible {
        parts.fold(Possible::Always, |before, part| {
            let own = self.completing(part);
            self.both([before, own])
        })
    }

    /// What it takes to pass `assert_eq!` or `assert_ne!`.
    fn comparing(&mut self, call: &Node) -> Possible {
        let is_known =
            |operand: &Node| self.is_atom(operand) || (operand.variables().is_empty() && self.body.can_repeat(operand));
        let Some(operands) = call.parts.get(..2).filter(|operands| operands.iter().all(is_known)) else {
            return Possible::Always;
        };
        let ([left, right], span) = (holes(), names::at(call.span));
        let is_unequal = tokens::words(call.template.own_tokens()).contains("assert_ne");
        let op = if is_unequal { quote_spanned!(span=> !=) } else { quote_spanned!(span=> ==) };
        let copies: Vec<Node> = operands.iter().map(|operand| self.copied(operand)).collect();
        Possible::If(self.build.splice(quote_spanned!(span=> (#left #op #right)), &copies, &[]))
    }

    /// What it takes to get into the arm at `index`.
    pub fn entering(&mut self, choice: &Node, index: usize) -> Possible {
        let trying = self.trying(choice, index);
        let passes =
            choice.arms()[index].guard().map_or(Possible::Always, |guard| self.after(Prefix::Late).needed(guard, true));
        self.both([trying, passes])
    }

    /// What it takes to get as far as its guard.
    pub fn trying(&mut self, choice: &Node, index: usize) -> Possible {
        let (mut needed, prefix) = (Possible::Always, self.prefix);
        for (at, arm) in choice.arms()[..=index].iter().enumerate() {
            let Kind::Arm(pattern, _) = &arm.kind else { continue };
            self.prefix = prefix;
            let own = if at == index {
                self.fitting(choice.head(), &pattern.syntax, pattern)
            } else {
                let misses = self.missing(choice.head(), pattern);
                let fails = arm.guard().map_or(Possible::Never, |guard| self.after(Prefix::Late).needed(guard, false));
                self.either([misses, fails])
            };
            needed = self.both([needed, own]);
        }
        needed
    }
}
