//! Damaged input gives an error, or a boundary that runs to its end.

use crate::format::{body, sealed, spell};
use crate::refusals::letters;
use crate::samples::{self, Sample, Stored};
use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::Serialize;
use serde_json::{json, Value};

const ROUNDS: usize = 400;

/// The largest `u32` and `u64`, as postcard and as JSON write them.
const HUGE: [&[u8]; 4] = [
    &[0xff, 0xff, 0xff, 0xff, 0x0f],
    &[0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01],
    b"4294967295",
    b"18446744073709551615",
];

fn damaged(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.u8(1..=3) {
        let at = rng.usize(..bytes.len());
        let run = at..bytes.len().min(at + rng.usize(1..=4));
        match rng.u8(..6) {
            0 => bytes[at] ^= 1 << rng.u8(..8),
            1 => bytes[at] = rng.u8(..4),
            2 => bytes[at] = rng.u8(b'0'..=b'9'),
            3 => drop(bytes.drain(run)),
            4 => drop(bytes.splice(at..at, bytes[run].to_vec())),
            _ => drop(bytes.splice(at..=at, rng.choice(HUGE).unwrap().iter().copied())),
        }
    }
    bytes
}

/// Loads and runs it, and checks that the memory this takes is bounded by the input's size.
fn survives(sample: &Sample, stored: Stored, size: usize) -> bool {
    let mut outcome = None;
    let peak = allocation_counter::measure(|| outcome = Some((sample.load)(stored))).bytes_max;
    assert!(peak <= 2048 + 64 * size as u64, "{} took {peak} bytes for {stored:?}", sample.name);
    outcome.unwrap().is_ok()
}

#[test]
fn every_cut_is_refused() {
    for sample in samples::all() {
        let items = sample.value.as_array().unwrap();
        for length in 0..items.len() {
            let message = (sample.load)(Stored::Value(&items[..length].into())).unwrap_err();
            assert!(message.contains("cut short"), "{message}");
        }
        assert!((0..sample.json.len()).all(|length| !survives(&sample, Stored::Json(&sample.json[..length]), length)));
        let bytes = &sample.postcard;
        assert!((0..bytes.len()).all(|length| !survives(&sample, Stored::Postcard(&bytes[..length]), length)));
    }
}

#[test]
fn damaged_bytes_are_refused_or_run_to_the_end_in_bounded_memory() {
    let (mut rng, mut loaded, mut refused) = (Rng::with_seed(6), 0, 0);
    for sample in samples::all() {
        for _ in 0..ROUNDS {
            let (json, postcard) = (damaged(&sample.json, &mut rng), damaged(&sample.postcard, &mut rng));
            for (stored, size) in [(Stored::Json(&json), json.len()), (Stored::Postcard(&postcard), postcard.len())] {
                *(if survives(&sample, stored, size) { &mut loaded } else { &mut refused }) += 1;
            }
        }
    }
    assert!(loaded > 100 && refused > 10 * loaded, "{loaded} loaded, and {refused} were refused");
}

#[test]
fn a_changed_number_is_refused_with_its_cause_unless_it_is_a_held_value() {
    for sample in samples::all().into_iter().filter(|sample| ["count", "nothing", "memo"].contains(&sample.name)) {
        // These hold no numbers.
        for (position, number) in sample.value.as_array().unwrap().iter().enumerate() {
            for other in (0..8).filter(|other| number.as_u64().is_some_and(|number| number != *other)) {
                let mut value = sample.value.clone();
                value[position] = json!(other);
                let message = (sample.load)(Stored::Value(&value)).unwrap_err();
                assert!(message.starts_with("cannot load") || message.contains("expected"), "{message}");
            }
        }
    }
}

/// How many forgeries of `original` load. Each of those runs, and is stored again as something that loads.
fn forgeries_that_load<B: Serialize + DeserializeOwned>(original: &B, run: impl Fn(&B)) -> usize {
    let (mut rng, intact) = (Rng::with_seed(7), body(original));
    let forge = |_| {
        let mut items = intact.as_array().unwrap().clone();
        for _ in 0..rng.u8(1..=2) {
            let (at, length) = (rng.usize(..items.len()), rng.usize(1..=3));
            let span = at..items.len().min(at + length);
            match rng.u8(..4) {
                0 => drop(items.drain(span)),
                1 => drop(items.splice(at..at, items[span].to_vec())),
                _ => items[at] = json!(rng.u8(..5)),
            }
        }
        Value::from(items)
    };
    let forgeries = (0..5 * ROUNDS).map(forge).filter(|forged| *forged != intact);
    let loaded = forgeries.filter_map(|forged| serde_json::from_value::<B>(sealed(original, &forged)).ok());
    loaded.map(|boundary| run(&crate::round_trips::reloaded(&boundary))).count()
}

#[test]
fn a_forgery_with_a_fitting_checksum_is_refused_or_runs_to_the_end() {
    let loaded = [
        forgeries_that_load(&spell::stage1(&['a', 'b', 'c']), |forged| forged.stage2(&mut String::new())),
        forgeries_that_load(&letters::fork::stage1(2), |forged| forged.stage2(&mut String::new())),
        forgeries_that_load(&letters::words::stage1("ab c."), |forged| forged.stage2(&mut String::new())),
        forgeries_that_load(&letters::ring::stage1('c'), |forged| assert!(forged.stage2(9).is_alphabetic())),
    ];
    assert!(loaded.iter().sum::<usize>() > 100, "{loaded:?}");
}
