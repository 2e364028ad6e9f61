use super::random::{Generator, UNIFORM};
use super::{measure, DICE, DISC, POSTERIOR};
use crate::common::driver::with_deep_stack;
use crate::estimate::{estimate, Estimate, Figure, Settings};
use crate::sample::{draw, sampler};
use crate::{parse, GAUSSIAN};
use std::f64::consts::PI;

fn figures(estimate: &Estimate) -> Vec<Figure> {
    let means = estimate.means().map(|(_, mean)| mean);
    [estimate.mass()].into_iter().chain(means).collect()
}

/// The mass and the means of the original program, run unsplit, and of the simplified one, split.
fn both_ways(text: &str, samples: u32) -> [Vec<Figure>; 2] {
    with_deep_stack(|| {
        let program = parse::program(text).unwrap();
        let boundary = sampler::stage1(&program, &[]);
        let settings = |seed: u64| Settings { samples, seed };
        let original = estimate(settings(1), vec![], |p| draw(&program, &mut vec![], p));
        let simplified = estimate(settings(2), vec![], |p| boundary.stage2(p));
        [original, simplified].map(|estimate| figures(&estimate.unwrap()))
    })
}

#[test]
fn the_demonstration_prints_the_mass_of_the_bell_curve() {
    let output = crate::demonstrate().unwrap();
    assert!(output.ends_with("mass:       2.51"), "{output}");
}

#[test]
fn the_mass_of_the_bell_curve_does_not_hang_on_the_seed() {
    for seed in 1..10 {
        let output = measure(GAUSSIAN, &[&format!("--seed={seed}"), "--samples=5000"]);
        assert!(output.contains("mass: 2.506"), "{output}");
    }
}

#[test]
fn original_and_simplified_programs_match_closed_forms() {
    let exponential = "x <- lebesgue; let inr _ = x < 0; weight exp (-2 * x); dirac (x, x < 1)";
    let posterior = format!("reading <- dirac 1; {POSTERIOR}");
    let evidence = (-0.25_f64).exp() / (4.0 * PI).sqrt();
    let cases: [(&str, &[f64]); 5] = [
        (GAUSSIAN, &[(2.0 * PI).sqrt(), 0.0]),
        (DISC, &[PI, 0.5]),
        (DICE, &[10.0 / 36.0, 5.0, 10.0]),
        (exponential, &[0.5, 0.5, 1.0 - (-2.0_f64).exp()]),
        (&posterior, &[evidence, 0.5]),
    ];
    for (text, exact) in cases {
        for figures in both_ways(text, 30_000) {
            assert_eq!(figures.len(), exact.len());
            for (figure, exact) in figures.iter().zip(exact) {
                assert!(figure.error < 0.04, "{figure} in {text}");
                let miss = (figure.value - exact).abs();
                assert!(miss < 4.0 * figure.error, "{figure} is not {exact} in {text}");
            }
        }
    }
}

#[test]
fn random_programs_agree_with_their_simplified_forms_within_sampling_error() {
    let mut generator = Generator::new(3, UNIFORM);
    let mut sharp = 0;
    for _ in 0..150 {
        let text = generator.program();
        let [original, simplified] = both_ways(&text, 3000);
        for (a, b) in original.iter().zip(&simplified) {
            let allowed = 5.0 * a.error.hypot(b.error) + 1e-9;
            assert!((a.value - b.value).abs() <= allowed, "{a} against {b} in {text}");
        }
        sharp += usize::from(original[0].error < original[0].value / 20.0);
    }
    assert!(sharp > 60, "only {sharp} masses are known well enough to compare");
}

#[test]
fn stage_2_draws_the_very_samples_that_the_unsplit_sampler_does() {
    let mut generator = Generator::new(4, UNIFORM);
    let settings = Settings { samples: 50, seed: 5 };
    for _ in 0..200 {
        let program = parse::program(&generator.program()).unwrap();
        let boundary = draw::stage1(&program, &mut vec![]);
        let split = estimate(settings, vec![], |p| boundary.stage2(p)).unwrap();
        let plain = estimate(settings, vec![], |p| draw(&program, &mut vec![], p)).unwrap();
        assert_eq!(figures(&split), figures(&plain), "{program}");
    }
}

#[test]
fn inputs_of_every_type_reach_stage_2() {
    let text = "x <- m; let inr y = snd p; weight fst p; dirac (inl (x + y))";
    assert_eq!(
        measure(text, &["p=(3, inr 0.5)", "m=weight 2; dirac 1", "--samples=10"]),
        "type: m (real + _)\n\
         mass: 6.0000 ± 0.0000\n\
         mean at inl: 1.5000 ± 0.0000\n\
         chance of inl: 1.0000 ± 0.0000"
    );
}

#[test]
fn a_bad_weight_in_a_rejected_run_is_no_error() {
    let text = "x <- dirac (-1) <+> dirac 2; weight x; let inl _ = 0 < x; dirac x";
    for figures in both_ways(text, 10) {
        assert_eq!(figures[0].value, 2.0);
    }
}

#[test]
fn a_program_too_large_to_simplify_is_sampled_as_it_stands() {
    let flips = "c <- coin; n <- dirac (n + c); ".repeat(40);
    let text = format!("coin <- dirac (weight 0.5; dirac 0 <+> dirac 1); n <- dirac 0; {flips} dirac n");
    assert!(measure(&text, &["--simplify"]).contains("can still be sampled"));
    let [_, sampled] = both_ways(&text, 1000);
    assert_eq!(sampled[0].value, 1.0);
    assert!((sampled[1].value - 20.0).abs() < 0.5, "{}", sampled[1]);
}

#[test]
fn figures_that_rest_on_a_few_samples_come_with_a_warning() {
    for text in ["lebesgue", "x <- lebesgue; weight exp (-(x - 300) * (x - 300) / 100); dirac x"] {
        assert!(measure(text, &["--samples=5000"]).contains("warning: about"), "{text}");
    }
    for text in [GAUSSIAN, "zero"] {
        assert!(!measure(text, &["--samples=5000"]).contains("warning"), "{text}");
    }
}

#[test]
fn extreme_weights_keep_their_errors_or_are_refused() {
    let [_, plain] = both_ways(DISC, 1000);
    for scale in [1e-200, 1e200] {
        let [_, scaled] = both_ways(&format!("weight {scale:e}; {DISC}"), 1000);
        assert!((scaled[0].error / scale / plain[0].error - 1.0).abs() < 1e-9, "{}", scaled[0]);
        assert!((scaled[1].error / plain[1].error - 1.0).abs() < 1e-9, "{}", scaled[1]);
    }
    assert!(measure("weight 1e-200; weight 1e-200; dirac 1", &["--samples=5"]).contains("too small"));
    assert!(measure("weight 1e200; weight 1e200; dirac 1", &["--samples=5"]).contains("too large"));
}
