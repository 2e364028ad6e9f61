use staged::hold;

fn main() {
    let _one: u8 = hold!(1);
}
