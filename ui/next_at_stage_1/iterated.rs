use staged::{staged, Next};

#[staged]
fn print_all(items: Next<Vec<u8>>) {
    for item in items {
        println!("{item}");
    }
}

fn main() {}
