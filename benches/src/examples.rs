//! The staged functions of the examples, so that what is measured is what they show.

// The examples use more of these files than the benchmarks do.
#![allow(dead_code)]

#[path = "../../examples/matcher/naive.rs"]
pub mod contains;
#[path = "../../examples/sparse/product.rs"]
pub mod dot;
#[path = "../../examples/formula/interpreter.rs"]
pub mod eval;
#[path = "../../examples/formula/expr.rs"]
pub mod expr;
#[path = "../../examples/bytecode/machine.rs"]
pub mod machine;
#[path = "../../examples/bytecode/program.rs"]
pub mod program;
#[path = "../../examples/template/text.rs"]
pub mod render;
#[path = "../../examples/quickselect/rank.rs"]
pub mod select;
