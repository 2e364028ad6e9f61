use staged::staged;

#[staged]
mod steps {
    use staged::Next;

    struct Step {
        apply: Box<dyn Fn(Next<u8>) -> Next<u8>>,
    }

    pub fn add(n: u8, x: Next<u8>) -> Next<u8> {
        let step = Step { apply: Box::new(move |y| next!(prev!(y) + hold!(n))) };
        (step.apply)(x)
    }
}

fn main() {}
