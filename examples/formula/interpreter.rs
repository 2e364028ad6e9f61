//! An interpreter of formulas, with the formula and the names early and their values late.

use super::expr::Expr;
use staged::{staged, Next};

/// The value of `expr` when each of `names` stands for the number at its place in `values`.
///
/// Stage 1 looks the names up, so stage 2 meets no string and no unknown name.
#[staged(unsplit, residual)]
pub fn eval(expr: &Expr, names: &[&str], values: Next<&[f64]>) -> Result<Next<f64>, String> {
    Ok(match expr {
        Expr::Number(number) => hold!(*number: f64),
        Expr::Name(name) => {
            let slot: usize = slot_of(name, names)?;
            next!(prev!(values)[hold!(slot)])
        }
        Expr::Neg(a) => next!(-prev!(eval(a, names, values)?)),
        Expr::Add(a, b) => next!(prev!(eval(a, names, values)?) + prev!(eval(b, names, values)?)),
        Expr::Sub(a, b) => next!(prev!(eval(a, names, values)?) - prev!(eval(b, names, values)?)),
        Expr::Mul(a, b) => next!(prev!(eval(a, names, values)?) * prev!(eval(b, names, values)?)),
        Expr::Div(a, b) => next!(prev!(eval(a, names, values)?) / prev!(eval(b, names, values)?)),
    })
}

/// The place of `name` among `names`.
pub fn slot_of(name: &str, names: &[&str]) -> Result<usize, String> {
    let slot = names.iter().position(|known| *known == name);
    slot.ok_or_else(|| format!("unknown name `{name}`; there are: {}", names.join(", ")))
}
