use staged::{staged, Next};

#[staged]
fn name(names: Vec<String>, key: Next<&str>) -> Next<&str> {
    next!(&hold!(names)[prev!(key).len()])
}

fn main() {}
