use staged::prev;

fn main() {
    let _one: u8 = prev!(1);
}
