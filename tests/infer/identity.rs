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

mod indirect_questions {
    use staged::{staged, Next};
    use std::ptr::eq;
    use std::rc::Rc;

    macro_rules! is_same_place {
        ($one:expr, $other:expr) => {
            std::ptr::eq($one, $other)
        };
    }

    #[staged(infer)]
    fn by_import(n: u32, at: Next<usize>) -> Next<bool> {
        let pair: [u32; 2] = [n, n];
        let first: &u32 = &pair[0];
        eq(first, &pair[at])
    }

    #[staged(infer)]
    fn by_closure(n: u32, at: Next<usize>) -> Next<bool> {
        let pair: [u32; 2] = [n, n];
        let first: &u32 = &pair[0];
        let same = |one: &u32, other: &u32| std::ptr::eq(one, other);
        same(first, &pair[at])
    }

    #[staged(infer)]
    fn by_macro(n: u32, at: Next<usize>) -> Next<bool> {
        let pair: [u32; 2] = [n, n];
        let first: &u32 = &pair[0];
        is_same_place!(first, &pair[at])
    }

    #[test]
    fn an_import_a_closure_or_a_macro_can_ask_for_an_address() {
        assert_eq!([0, 1].map(|at| by_import::stage1(1).stage2(at)), [true, false]);
        assert_eq!([0, 1].map(|at| by_closure::stage1(1).stage2(at)), [true, false]);
        assert_eq!([0, 1].map(|at| by_macro::stage1(1).stage2(at)), [true, false]);
    }

    type Shared = Rc<u32>;

    #[staged(infer)]
    fn by_alias(n: u32, keep: Next<bool>) -> Next<Option<u32>> {
        let own: Shared = Shared::new(n);
        let chosen: Shared = if keep { own } else { Shared::new(0) };
        Shared::into_inner(chosen)
    }

    #[staged(infer)]
    fn by_turbofish(n: u32, keep: Next<bool>) -> Next<Option<u32>> {
        let own: Rc<u32> = Rc::new(n);
        let chosen: Rc<u32> = if keep { own } else { Rc::new(0) };
        Rc::<u32>::into_inner(chosen)
    }

    #[staged(infer)]
    fn by_value(n: u32, keep: Next<bool>) -> Next<Option<u32>> {
        let own: Rc<u32> = Rc::new(n);
        let chosen: Option<Rc<u32>> = if keep { Some(own) } else { None };
        chosen.and_then(Rc::into_inner)
    }

    #[test]
    fn a_count_is_asked_for_however_the_function_is_spelled() {
        assert_eq!(by_alias::stage1(3).stage2(true), Some(3));
        assert_eq!(by_turbofish::stage1(3).stage2(true), Some(3));
        assert_eq!(by_value::stage1(3).stage2(true), Some(3));
    }

    #[staged(infer)]
    fn repeats(n: u32, rounds: Next<u32>) -> Next<u32> {
        let mut last: Rc<u32> = Rc::new(n);
        let mut count = 0;
        for _ in 0..rounds {
            let fresh: Rc<u32> = Rc::new(n);
            count += Rc::ptr_eq(&last, &fresh) as u32;
            last = fresh;
        }
        count
    }

    #[test]
    fn each_round_of_a_loop_has_its_own_allocation() {
        assert_eq!(repeats::stage1(1).stage2(3), 0);
    }

    #[staged(infer)]
    fn labelled(code: &[u8], ptr: usize, x: Next<usize>) -> Option<Next<String>> {
        let op: String = code.get(ptr)?.to_string();
        let table: Vec<usize> = vec![ptr + op.len(), 1];
        Some(format!("{}: {op}", table[x]))
    }

    #[test]
    fn a_name_that_only_looks_like_a_question_asks_nothing() {
        assert_eq!(labelled::stage1(&[7], 0).unwrap().stage2(0), "1: 7");
    }
}
