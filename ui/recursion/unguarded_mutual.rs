use staged::staged;

#[staged]
mod game {
    use staged::Next;

    pub fn ping(n: u32, x: Next<u32>) -> Next<u32> {
        next!(if prev!(x) == hold!(n) { 0 } else { prev!(pong(n + 1, x)) })
    }

    fn pong(n: u32, x: Next<u32>) -> Next<u32> {
        ping(n, x)
    }
}

fn main() {}
