use staged::staged;

#[staged(alias = both)]
mod pair {
    use staged::Next;

    pub fn one() -> Next<u8> {
        next!(1)
    }

    pub fn two() -> Next<u8> {
        next!(2)
    }
}

fn main() {}
