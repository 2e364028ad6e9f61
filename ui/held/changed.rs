use staged::staged;

#[staged]
fn count(mut runs: u32) {
    next!(hold!(runs) += 1);
}

fn main() {}
