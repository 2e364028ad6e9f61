mod parcel;

use staged::{staged, Next};

#[staged]
fn held_size(parcel: &parcel::Parcel, extra: Next<usize>) -> Next<usize> {
    next!(size_of_val(&hold!(parcel.weight)) + prev!(extra))
}

fn main() {
    print!("{}", held_size::stage1(&parcel::Parcel { weight: 0 }).stage2(0));
}
