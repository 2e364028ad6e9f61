#![deny(deprecated)]

use staged::staged;
use std::path::Path;

#[staged(late(wanted))]
fn has_stem(path: &Path, wanted: &str) -> bool {
    let stem = path.file_stem();
    stem == Some(wanted.as_ref())
}

#[staged(late(x))]
fn settles(level: f64, x: f64) -> f64 {
    if x < level.sqrt() {
        return level;
    }
    settles(level * 1.5, x)
}

#[staged(late(x))]
fn steps(at: usize, x: usize) -> usize {
    if at % 10 == 0 {
        return x;
    }
    steps(at + x, x)
}

fn scaled(by: u32, x: u32) -> u32 {
    by.pow(2) * x
}

#[staged(late(x))]
fn delegates(by: u32, x: u32) -> u32 {
    scaled(by, x)
}

#[staged(late(x))]
#[allow(deprecated)]
fn accepted(by: u32, x: u32) -> u32 {
    scaled(by, x)
}

fn main() {}
