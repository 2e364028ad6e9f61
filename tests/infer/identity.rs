//! Where a copy is not as good as its original, and where only a copy will do.

use staged::{staged, Next};
use std::rc::Rc;

#[staged(infer)]
fn is_first(list: &[u8], item: Next<&u8>) -> Next<bool> {
    let first = &list[0];
    std::ptr::eq(first, item)
}

#[test]
fn an_address_is_that_of_the_original() {
    let list = [4, 4];
    let boundary = is_first::stage1(&list);
    assert_eq!([boundary.stage2(&list[0]), boundary.stage2(&list[1])], [true, false]);
}

#[staged(infer, unsplit)]
fn owners(n: u32, x: Next<u32>) -> Next<usize> {
    let shared: Rc<u32> = Rc::from(n * 2);
    let mut copies = Vec::new();
    for _ in 0..x {
        copies.push(shared.clone());
    }
    let moved = shared;
    Rc::strong_count(&moved)
}

#[test]
fn the_boundary_is_not_counted_among_the_owners() {
    assert_agrees!(owners, [(1)], [(0), (2)]);
}

#[staged(infer, unsplit)]
fn on_a_thread(name: &str, scale: usize, shout: Next<bool>) -> Next<usize> {
    let text: &str = if shout { &name.repeat(2) } else { name };
    let length = text.len();
    std::thread::spawn(move || scale * length).join().unwrap()
}

#[test]
fn a_temporary_and_a_spawned_closure_keep_what_they_need() {
    assert_agrees!(on_a_thread, [("ab", 3)], [(true), (false)]);
}
