use staged::staged;

#[staged]
mod values {
    use staged::Next;

    enum Value {
        Known(u8),
        Late(Next<u8>),
    }

    const ZERO: Value = Value::Known(0);

    pub fn or_zero(on: bool, x: Next<u8>) -> Next<u8> {
        match if on { Value::Late(x) } else { ZERO } {
            Value::Known(n) => hold!(n),
            Value::Late(x) => x,
        }
    }
}

fn main() {}
