//! The template renderer against its unsplit self.

use crate::examples::render::render;
use crate::{Row, Table};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::hint::black_box;

pub const TEMPLATE: &str = "Order {{order}} has left our depot in {{depot}}. It holds {{items}}, and \
    should reach {{city}} by {{day}}. If nobody is home on {{day}}, it goes back to {{depot}}. \
    Please quote {{order}} when you write to us.";
pub const NAMES: [&str; 5] = ["order", "depot", "items", "city", "day"];
pub const VALUES: [&str; 5] = ["1041", "Porto", "two lamps and a desk", "Lisbon", "Friday"];
pub const COPIES: usize = 256;

pub fn rows(table: &mut Table) {
    let ours = render::stage1(TEMPLATE, &NAMES).unwrap();
    let unsplit = |values: &[&str], out: &mut String| render(black_box(TEMPLATE), &NAMES, values, out).unwrap();
    table.time(
        Row::new("8 fields", "unsplit").per(COPIES),
        renderer(|values, out| ours.stage2(values, out)),
        renderer(unsplit),
    );
}

/// Renders many times into one buffer, and answers with a hash of the last text.
pub fn renderer(render: impl Fn(&[&str], &mut String)) -> impl FnMut() -> u64 {
    let mut out = String::new();
    move || {
        for _ in 0..COPIES {
            out.clear();
            render(black_box(&VALUES), black_box(&mut out));
        }
        BuildHasherDefault::<DefaultHasher>::default().hash_one(&out)
    }
}
