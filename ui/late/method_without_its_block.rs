use staged::staged;

struct Scale(u8);

impl Scale {
    #[staged(late(self))]
    fn times(&self, n: u8) -> u8 {
        self.0 * n
    }
}

fn caller() -> u8 {
    Scale(1).times(2)
}

fn main() {}
