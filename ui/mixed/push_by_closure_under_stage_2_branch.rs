use staged::staged;

#[staged]
mod stack {
    use staged::Next;

    fn when(on: Next<bool>, mut action: impl FnMut() -> Next<()>) {
        next!(if prev!(on) {
            prev!(action())
        })
    }

    pub fn depth(on: Next<bool>) -> Next<usize> {
        let mut values: Vec<Next<u8>> = Vec::new();
        when(on, || {
            values.push(next!(1));
            next!(())
        });
        hold!(values.len())
    }
}

fn main() {}
