//! A bytecode interpreter, with the program early and the registers late.

use super::program::{Instruction, Program, Register};
use staged::{staged, Next};
use std::ops::{Index, IndexMut};

/// Runs `program` from the instruction at `pc` until it returns.
///
/// `memo` gives each position that can be reached one node, so the boundary is the program's
/// control-flow graph, with every label looked up.
#[staged(memo, unsplit, residual)]
pub fn run(program: &Program, pc: usize, r: Next<&mut Registers>) -> Next<i64> {
    match program.instructions()[pc] {
        Instruction::Set(to, value) => {
            next!(prev!(r)[hold!(to: Register)] = hold!(value: i64));
        }
        Instruction::Add(to, a, b) => {
            next!(prev!(r).apply(i64::wrapping_add, hold!([to, a, b]: [Register; 3])));
        }
        Instruction::Sub(to, a, b) => {
            next!(prev!(r).apply(i64::wrapping_sub, hold!([to, a, b]: [Register; 3])));
        }
        Instruction::Mul(to, a, b) => {
            next!(prev!(r).apply(i64::wrapping_mul, hold!([to, a, b]: [Register; 3])));
        }
        Instruction::And(to, a, b) => {
            next!(prev!(r).apply(|a, b| a & b, hold!([to, a, b]: [Register; 3])));
        }
        Instruction::Shr(to, a, b) => {
            next!(prev!(r).apply(|a, b| a >> (b & 63), hold!([to, a, b]: [Register; 3])));
        }
        Instruction::Jump(ref label) => return run(program, program.target(label), r),
        Instruction::JumpZero(a, ref label) => {
            next!(if prev!(r)[hold!(a: Register)] == 0 {
                return prev!(run(program, program.target(label), r));
            });
        }
        Instruction::JumpLess(a, b, ref label) => {
            next!(if prev!(r)[hold!(a: Register)] < prev!(r)[hold!(b: Register)] {
                return prev!(run(program, program.target(label), r));
            });
        }
        Instruction::Return(a) => return next!(prev!(r)[hold!(a: Register)]),
    }
    run(program, pc + 1, r)
}

/// The state of the machine. Every `Register` is in range, so no access is checked.
pub struct Registers([i64; 256]);

impl Registers {
    /// All zero but for `r0`.
    pub fn with_input(input: i64) -> Self {
        let mut registers = Self([0; 256]);
        registers[0] = input;
        registers
    }

    /// Sets the first register to `operation` of the other two.
    pub fn apply(&mut self, operation: impl Fn(i64, i64) -> i64, [to, a, b]: [Register; 3]) {
        self[to] = operation(self[a], self[b]);
    }
}

impl Index<Register> for Registers {
    type Output = i64;

    fn index(&self, register: Register) -> &i64 {
        &self.0[usize::from(register)]
    }
}

impl IndexMut<Register> for Registers {
    fn index_mut(&mut self, register: Register) -> &mut i64 {
        &mut self.0[usize::from(register)]
    }
}
