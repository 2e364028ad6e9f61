use staged::staged;

#[staged]
mod names {
    pub fn is(name: &str, text: staged::Next<&str>) -> staged::Next<bool> {
        next!(hold!(name) == prev!(text))
    }

    #[staged(owned)]
    pub fn is_first(names: &[String], text: staged::Next<&str>) -> staged::Next<bool> {
        is(&names[0], text)
    }
}

fn main() {}
