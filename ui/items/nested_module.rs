use staged::staged;

#[staged]
mod outer {
    pub mod inner {
        pub fn successor(x: staged::Next<u8>) -> staged::Next<u8> {
            next!(prev!(x) + 1)
        }
    }
}

fn main() {}
