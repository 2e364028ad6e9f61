use staged::staged;

#[staged]
mod stack {
    use staged::Next;

    fn discard_two(stack: &mut Vec<Next<u8>>) -> Option<Next<u8>> {
        stack.pop()?;
        stack.pop()
    }

    pub fn run(x: Next<u8>) -> Next<u8> {
        let mut stack = vec![x];
        discard_two(&mut stack).unwrap_or(x)
    }
}

fn main() {}
