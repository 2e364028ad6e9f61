//! How the expansion of a function grows with its stage-1 branches and early exits.

use std::fs;
use std::io;
use std::time::{Duration, Instant};

use proc_macro2::{TokenStream, TokenTree};

use crate::ast::Edition;
use crate::toolchain::{succeed, Scratch, Toolchain};

/// The two sizes that are compared, in branches.
pub const SIZES: [usize; 2] = [30, 300];

/// A way to put many stage-1 branches in one function.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// `if .. { return ..; }`, with stage-2 work between.
    Returns,
    /// `if .. { .. } else { .. }`, one after another.
    Diamonds,
    /// `let Some(..) = .. else { return ..; };`
    LetElse,
    /// `?` on stage 1.
    Failures,
    /// `break`, `continue` and `return` in the body of one loop.
    LoopExits,
    /// The arms of one `match`, of which some return.
    Arms,
}

impl Shape {
    pub const ALL: [Shape; 6] =
        [Shape::Returns, Shape::Diamonds, Shape::LetElse, Shape::Failures, Shape::LoopExits, Shape::Arms];

    fn source(self, branches: usize) -> String {
        let steps: String = (0..branches).map(|index| self.step(index) + "\n").collect();
        let body = match self {
            Shape::LoopExits => format!("for n in 0..n {{ let n: i64 = n; {steps} }}"),
            Shape::Arms => format!("match n {{ {steps} _ => {{}} }}"),
            _ => steps,
        };
        format!(
            "#[staged::staged]\n\
             fn wide(n: i64, mut x: staged::Next<i64>) -> Option<staged::Next<i64>> {{ {body} Some(x) }}\n\
             fn main() {{ println!(\"{{:?}}\", wide::stage1(7).map(|boundary| boundary.stage2(1))); }}\n"
        )
    }

    fn step(self, index: usize) -> String {
        let work = format!("next!(prev!(x) ^= hold!(n + {index}: i64));");
        let exit = format!("return Some(next!(prev!(x) + {index}));");
        match (self, index % 3) {
            (Shape::Diamonds, _) => {
                format!("if n > {index} {{ {work} }} else {{ x = next!(prev!(x) / 2); }}")
            }
            (Shape::LetElse, _) => {
                format!("let Some(_) = n.checked_rem(n - {index}) else {{ {exit} }}; {work}")
            }
            (Shape::Failures, _) => format!("if n > {index} {{ n.checked_mul({index})?; {work} }}"),
            (Shape::LoopExits, 0) => format!("if n == {index} {{ continue; }} {work}"),
            (Shape::LoopExits, 1) => format!("if n == {index} {{ break; }} {work}"),
            (Shape::Returns | Shape::LoopExits, _) => {
                format!("if n == {index} {{ {exit} }} {work}")
            }
            (Shape::Arms, 0) => format!("{index} => {{ {exit} }}"),
            (Shape::Arms, _) => format!("{index} => {{ {work} }}"),
        }
    }

    fn written(self, branches: usize) -> io::Result<Scratch> {
        let scratch = Scratch::new()?;
        fs::write(scratch.path().join("main.rs"), self.source(branches))?;
        Ok(scratch)
    }

    /// The number of tokens in the whole expansion, derives included.
    pub fn tokens(self, toolchain: &Toolchain, branches: usize) -> io::Result<usize> {
        let scratch = self.written(branches)?;
        let mut rustc = toolchain.command(scratch.path(), Edition::E2021);
        // This is how `cargo expand` reaches the option on a stable compiler.
        let output = succeed(rustc.env("RUSTC_BOOTSTRAP", "1").arg("-Zunpretty=expanded"))?;
        let tokens = String::from_utf8_lossy(&output.stdout).parse::<TokenStream>();
        tokens.map(count).map_err(|error| io::Error::other(error.to_string()))
    }

    /// The time to build a debug binary.
    pub fn build_time(self, toolchain: &Toolchain, branches: usize) -> io::Result<Duration> {
        let (scratch, start) = (self.written(branches)?, Instant::now());
        succeed(&mut toolchain.command(scratch.path(), Edition::E2021))?;
        Ok(start.elapsed())
    }
}

fn count(tokens: TokenStream) -> usize {
    let size = |token: TokenTree| match token {
        TokenTree::Group(group) => 1 + count(group.stream()),
        _ => 1,
    };
    tokens.into_iter().map(size).sum()
}
