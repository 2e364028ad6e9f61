use staged::staged;

#[staged]
mod show {
    use staged::Next;

    fn text<T: ToString>(value: T) -> Next<String> {
        next!(hold!(value).to_string())
    }

    pub fn pid() -> Next<String> {
        text(std::process::id())
    }
}

fn main() {}
