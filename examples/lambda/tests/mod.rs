mod analysis;
mod compiler;
mod interpreter;
mod random;
mod specializer;

const APPEND: &str = include_str!("../programs/append.lam");
const FIBONACCI: &str = include_str!("../programs/fibonacci.lam");
const PRIMES: &str = include_str!("../programs/primes.lam");
const SELF: &str = include_str!("../programs/self.lam");

/// What the command line prints for a file that holds `text`; of an error, the first line.
fn lambda(text: &str, arguments: &[&str]) -> String {
    crate::LAMBDA.answer(text, arguments)
}
