use staged::staged;

#[staged(memo)]
mod game {
    use staged::Next;

    pub fn ping(n: u8) -> Next<u8> {
        if n == 0 {
            return next!(0);
        }
        Player::pong(n - 1)
    }

    struct Player;

    impl Player {
        fn pong(n: u8) -> Next<u8> {
            ping(n)
        }
    }
}

fn main() {}
