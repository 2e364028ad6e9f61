use staged::next;

fn main() {
    let _one: u8 = next!(1);
}
