//! Programs for a small register machine, and their text form.
//!
//! A line has an instruction, a `label:` or both, and `#` starts a comment. Registers are `r0` to
//! `r255`; the input arrives in `r0`, and the others start at zero. Arithmetic wraps.
//!
//! | Instruction | Meaning |
//! |---|---|
//! | `set r1 -5` | `r1 = -5` |
//! | `add r1 r2 r3`, and `sub`, `mul`, `and`, `shr` | `r1 = r2 + r3`, and `-`, `*`, `&`, `>>` |
//! | `jump label` | goes to `label` |
//! | `jump_zero r1 label` | goes there if `r1 == 0` |
//! | `jump_less r1 r2 label` | goes there if `r1 < r2` |
//! | `return r1` | ends with the value of `r1` |

use std::collections::HashMap;
use std::str::FromStr;

/// The number of a register.
pub type Register = u8;

/// One step of a program. The register that is written comes first.
#[derive(Clone, Debug, PartialEq)]
pub enum Instruction {
    Set(Register, i64),
    Add(Register, Register, Register),
    Sub(Register, Register, Register),
    Mul(Register, Register, Register),
    And(Register, Register, Register),
    Shr(Register, Register, Register),
    Jump(String),
    JumpZero(Register, String),
    JumpLess(Register, Register, String),
    Return(Register),
}

/// A checked program: every jump has its label, and control cannot run off the end.
#[derive(Clone, Debug)]
pub struct Program {
    instructions: Vec<Instruction>,
    labels: HashMap<String, usize>,
}

impl Program {
    /// The instructions, in the order of the text.
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// The position of the instruction at a label that this program jumps to.
    pub fn target(&self, label: &str) -> usize {
        self.labels[label]
    }
}

/// A mistake in a program's text.
#[derive(Debug, PartialEq)]
pub struct ParseError {
    pub line: usize,
    pub problem: String,
}

impl std::fmt::Display for ParseError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}: {}", self.line, self.problem)
    }
}

impl std::error::Error for ParseError {}

impl FromStr for Program {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut instructions = Vec::new();
        let mut labels = HashMap::new();
        let mut lines = Vec::new();
        for (line, text) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let at_line = |problem| ParseError { line, problem };
            let mut code = text.split_once('#').map_or(text, |(code, _)| code);
            if let Some((label, rest)) = code.split_once(':') {
                define(label.trim(), instructions.len(), &mut labels).map_err(at_line)?;
                code = rest;
            }
            let words: Vec<&str> = code.split_whitespace().collect();
            if let [name, operands @ ..] = &words[..] {
                instructions.push(instruction(name, operands).map_err(at_line)?);
                lines.push(line);
            }
        }
        let program = Self { instructions, labels };
        check_control_flow(&program, &lines)?;
        Ok(program)
    }
}

fn define(label: &str, position: usize, labels: &mut HashMap<String, usize>) -> Result<(), String> {
    if label.is_empty() || label.contains(char::is_whitespace) {
        return Err(format!("a label is one word, but this is `{label}`"));
    }
    match labels.insert(label.to_owned(), position) {
        None => Ok(()),
        Some(_) => Err(format!("the label `{label}` is defined twice")),
    }
}

fn instruction(name: &str, words: &[&str]) -> Result<Instruction, String> {
    let arithmetic = |make: fn(Register, Register, Register) -> Instruction| {
        let [to, a, b] = operands(name, words, "three registers")?;
        Ok(make(register(to)?, register(a)?, register(b)?))
    };
    match name {
        "set" => {
            let [to, value] = operands(name, words, "a register and a number")?;
            let problem = |_| format!("`{value}` is not a whole number of 64 bits");
            Ok(Instruction::Set(register(to)?, value.parse().map_err(problem)?))
        }
        "add" => arithmetic(Instruction::Add),
        "sub" => arithmetic(Instruction::Sub),
        "mul" => arithmetic(Instruction::Mul),
        "and" => arithmetic(Instruction::And),
        "shr" => arithmetic(Instruction::Shr),
        "jump" => {
            let [label] = operands(name, words, "a label")?;
            Ok(Instruction::Jump(label.to_owned()))
        }
        "jump_zero" => {
            let [a, label] = operands(name, words, "a register and a label")?;
            Ok(Instruction::JumpZero(register(a)?, label.to_owned()))
        }
        "jump_less" => {
            let [a, b, label] = operands(name, words, "two registers and a label")?;
            Ok(Instruction::JumpLess(register(a)?, register(b)?, label.to_owned()))
        }
        "return" => {
            let [a] = operands(name, words, "a register")?;
            Ok(Instruction::Return(register(a)?))
        }
        _ => Err(format!("unknown instruction `{name}`")),
    }
}

fn operands<'a, const N: usize>(name: &str, words: &[&'a str], wanted: &str) -> Result<[&'a str; N], String> {
    words.try_into().map_err(|_| format!("`{name}` takes {wanted}"))
}

fn register(word: &str) -> Result<Register, String> {
    let number = word.strip_prefix('r').and_then(|digits| digits.parse().ok());
    number.ok_or_else(|| format!("`{word}` is not a register; they are r0 to r255"))
}

/// `lines` has the line of each instruction.
fn check_control_flow(program: &Program, lines: &[usize]) -> Result<(), ParseError> {
    use Instruction::{Jump, JumpLess, JumpZero, Return};
    for (instruction, &line) in program.instructions.iter().zip(lines) {
        if let Jump(label) | JumpZero(_, label) | JumpLess(_, _, label) = instruction {
            let problem = match program.labels.get(label) {
                None => format!("there is no label `{label}`"),
                Some(&at) if at == lines.len() => format!("no instruction follows `{label}:`"),
                Some(_) => continue,
            };
            return Err(ParseError { line, problem });
        }
    }
    match program.instructions.last() {
        Some(Jump(_) | Return(_)) => Ok(()),
        _ => Err(ParseError {
            line: lines.last().copied().unwrap_or(1),
            problem: "a program must end with `return` or `jump`".to_owned(),
        }),
    }
}
