mod callee_without_explain {
    use staged::{staged, Next};

    #[staged(explain)]
    fn scale(by: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * hold!(by))
    }

    #[staged(explain)]
    fn double(x: Next<u8>) -> Next<u8> {
        scale(2, x)
    }
}

mod closure_without_explain {
    use staged::{staged, Next};

    #[staged(explain)]
    fn scale(by: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * hold!(by))
    }

    #[staged(explain)]
    fn apply(x: Next<u8>, f: impl Fn(u8, Next<u8>) -> Next<u8>) -> Next<u8> {
        f(2, x)
    }

    fn main() {
        apply::stage1(scale::stage1).dot();
    }
}

mod uses_after_an_error {
    use staged::{staged, Next};

    #[staged(explain)]
    fn scale(by: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * hold!(by))
    }

    #[staged(explain)]
    fn double(x: Next<u8>) -> Next<u8> {
        scale(2, x)
    }

    fn main() {
        println!("{}{}{}", scale::EXPLAIN, scale::stage1(2).dot(), double::stage1().dot());
    }
}
