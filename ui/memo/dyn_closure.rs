use staged::staged;

#[staged(memo)]
mod walk {
    use staged::Next;

    fn steps(n: u8, then: &dyn Fn(Next<u8>) -> Next<u8>) -> Next<u8> {
        if n == 0 {
            return then(next!(0));
        }
        steps(n - 1, &|x| then(next!(prev!(x) + 1)))
    }

    pub fn count(n: u8) -> Next<u8> {
        steps(n, &|x| x)
    }
}

fn main() {}
