//! A bytecode interpreter over instructions whose labels are resolved.

use crate::examples::machine::Registers;
use crate::examples::program::{Instruction, Program, Register};

enum Op {
    Set(Register, i64),
    Add([Register; 3]),
    Sub([Register; 3]),
    Mul([Register; 3]),
    And([Register; 3]),
    Shr([Register; 3]),
    Jump(usize),
    JumpZero(Register, usize),
    JumpLess(Register, Register, usize),
    Return(Register),
}

pub struct Resolved(Box<[Op]>);

impl Resolved {
    pub fn new(program: &Program) -> Self {
        let resolve = |instruction: &Instruction| match *instruction {
            Instruction::Set(to, value) => Op::Set(to, value),
            Instruction::Add(to, a, b) => Op::Add([to, a, b]),
            Instruction::Sub(to, a, b) => Op::Sub([to, a, b]),
            Instruction::Mul(to, a, b) => Op::Mul([to, a, b]),
            Instruction::And(to, a, b) => Op::And([to, a, b]),
            Instruction::Shr(to, a, b) => Op::Shr([to, a, b]),
            Instruction::Jump(ref label) => Op::Jump(program.target(label)),
            Instruction::JumpZero(a, ref label) => Op::JumpZero(a, program.target(label)),
            Instruction::JumpLess(a, b, ref label) => Op::JumpLess(a, b, program.target(label)),
            Instruction::Return(a) => Op::Return(a),
        };
        Self(program.instructions().iter().map(resolve).collect())
    }

    pub fn run(&self, r: &mut Registers) -> i64 {
        let mut pc = 0;
        loop {
            let op = &self.0[pc];
            pc += 1;
            match *op {
                Op::Set(to, value) => r[to] = value,
                Op::Add(operands) => r.apply(i64::wrapping_add, operands),
                Op::Sub(operands) => r.apply(i64::wrapping_sub, operands),
                Op::Mul(operands) => r.apply(i64::wrapping_mul, operands),
                Op::And(operands) => r.apply(|a, b| a & b, operands),
                Op::Shr(operands) => r.apply(|a, b| a >> (b & 63), operands),
                Op::Jump(target) => pc = target,
                Op::JumpZero(a, target) if r[a] == 0 => pc = target,
                Op::JumpLess(a, b, target) if r[a] < r[b] => pc = target,
                Op::JumpZero(..) | Op::JumpLess(..) => {}
                Op::Return(a) => return r[a],
            }
        }
    }
}
