use super::{strategies, unsplit};
use crate::common::driver::with_deep_stack;
use crate::search::{run, End, Limits, Outcome};
use crate::specialiser::specialise;
use crate::table1::{inputs, list, program, NAMES, STRATEGY};

fn steps(outcome: &Outcome) -> u64 {
    match outcome.end {
        End::Exhausted { steps } => steps,
        end => panic!("the search ended with {end:?}"),
    }
}

#[test]
fn the_programs_compute_what_their_names_say() {
    let program = program();
    let outcome = run::stage1(&program, None, "main").search(&[], Limits::default());
    assert_eq!(
        outcome.show(&program),
        "{[1, 1, 1], [1, 2, 3, 4], Fork (Leaf 1) (Leaf 2), S (S Z), True, 60, 14, [5, 6, 7], [16, 81], 1, 2, 3, 4, 5}"
    );
}

#[test]
fn every_strategy_keeps_the_values_of_all_eleven() {
    with_deep_stack(|| {
        let program = program();
        for strategy in strategies() {
            let residual = specialise(&program, strategy);
            assert!(!residual.cut_short, "{strategy:?}");
            for (name, size) in NAMES.into_iter().flat_map(|name| [0, 1, 2, 30].map(|size| (name, size))) {
                let inputs = inputs(&program, name, size);
                let expected = unsplit(&program, name, &inputs, Limits::default());
                let found = run::stage1(&residual.program, None, name).search(&inputs, Limits::default());
                assert_eq!(found.values, expected.values, "{name}, {strategy:?}");
            }
        }
    });
}

#[test]
fn with_the_papers_settings_all_eleven_take_fewer_steps() {
    let program = program();
    let residual = specialise(&program, STRATEGY).program;
    for name in NAMES {
        let inputs = inputs(&program, name, 200);
        let [before, after] = [&program, &residual]
            .map(|program| steps(&run::stage1(program, None, name).search(&inputs, Limits::default())));
        let factor = match name {
            "kmp" => 10,
            "headPerm" => 20,
            _ => 1,
        };
        assert!(after * factor < before, "{name}: {before} steps, then {after}");
    }
}

#[test]
fn the_specialised_matcher_agrees_on_every_short_text() {
    let program = program();
    let boundary = run::stage1(&program, Some(STRATEGY), "kmp");
    for bits in 1..1u32 << 9 {
        let text: String = (0..bits.ilog2()).map(|at| if bits >> at & 1 == 0 { 'A' } else { 'B' }).collect();
        let letters = text.chars().map(|letter| vec![program.constructor(&letter.to_string()).unwrap()]);
        let found = boundary.search(&[list(letters)], Limits::default());
        let expected = if text.contains("AAAB") { "{True}" } else { "{False}" };
        assert_eq!(found.show(&program), expected, "{text}");
    }
}
