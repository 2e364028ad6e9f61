use staged::staged;

#[staged]
mod game {
    use staged::Next;

    pub fn ping<T>(n: u8, x: Next<T>) -> Next<T> {
        if n == 0 {
            return x;
        }
        pong::<T>(n - 1, x)
    }

    fn pong<U>(n: u8, x: Next<U>) -> Next<U> {
        ping::<U>(n, x)
    }
}

fn main() {}
