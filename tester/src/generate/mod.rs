//! Makes a well-typed, well-staged program from a seed.

mod calls;
mod control;
mod data;
mod functions;
mod loops;
mod markers;
mod scope;
mod stateful;
mod statements;
mod values;

use fastrand::Rng;

use crate::ast::{Edition, Entry, Generics, Layout, Program, Recursion, Setting, Ty};
use crate::mode::{Feature, Mode};
use crate::{mutate, reference};
use scope::{Context, Generator};

/// The most nodes in a program. Small ones compile fast and find as much.
const LARGEST: usize = 260;

/// The program of this mode and seed, with none of the `excluded` features.
pub fn program(mode: Mode, seed: u64, excluded: &[Feature]) -> Program {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ mode as u64);
    loop {
        let mut program = Generator::new(mode, rng.fork(), excluded).finish();
        let is_defined = reference::plain(&program).is_ok() && reference::split(&program).is_ok();
        let is_usable = is_defined && program.nodes().len() <= LARGEST;
        if is_usable && (mode != Mode::Mutation || mutate::mutate(&mut program, &mut rng)) {
            return program;
        }
    }
}

impl Generator {
    fn new(mode: Mode, mut rng: Rng, excluded: &[Feature]) -> Generator {
        let drawn = Feature::ALL.into_iter().filter(|(_, percent)| rng.u32(..100) < *percent);
        let allowed = |feature: &Feature| mode.allows(*feature) && !excluded.contains(feature);
        let features = drawn.map(|(feature, _)| feature).filter(allowed).collect();
        let program = Program {
            edition: if rng.bool() { Edition::E2021 } else { Edition::E2024 },
            layout: Layout::Functions,
            settings: Vec::new(),
            generics: Generics::None,
            entry: Entry::Stages,
            decoys: Vec::new(),
            functions: Vec::new(),
        };
        let (bindings, context) = (Vec::new(), Context::new());
        Generator { rng, mode, features, program, current: 0, bindings, context, budget: 0, last_id: 0 }
    }

    fn finish(mut self) -> Program {
        let recursion = self.choose_recursion();
        self.choose_settings(recursion);
        self.choose_frame();
        let calls = self.has(Feature::Calls) || self.has(Feature::ClosureParameters);
        let count = if calls && !self.program.has(Setting::Generalize) { self.rng.usize(2..4) } else { 1 };
        // The recursive functions are neighbours, so that no cycle of calls leaves them.
        let first = self.rng.usize(..count);
        let is_mutual = self.program.layout.is_block() && recursion != Recursion::SelfLink;
        let recursive = first..=if is_mutual { self.rng.usize(first..count) } else { first };
        let failure =
            self.require(Feature::Failure).map(|()| self.pick(&[Ty::Result as fn(Box<Ty>) -> Ty, Ty::Option]));
        let mut parameters = Vec::new();
        for id in 0..count {
            let recursion = if recursive.contains(&id) { recursion } else { Recursion::None };
            let failure = failure.filter(|_| id == 0 || self.chance(50));
            let (function, bound) = self.signature(id, recursion, failure);
            self.program.functions.push(function);
            parameters.push(bound);
        }
        for (id, bound) in parameters.into_iter().enumerate() {
            self.budget = self.rng.i32(16..50) / (count as i32 + 1) * 2;
            self.program.functions[id].body = self.body(id, bound);
        }
        self.program.remove_uncalled_functions();
        self.program
    }

    fn exclude(&mut self, features: &[Feature]) {
        self.features.retain(|feature| !features.contains(feature));
    }

    fn choose_recursion(&mut self) -> Recursion {
        let is_wanted = self.mode == Mode::Recursion || self.has(Feature::Recursion);
        let may_cycle = self.mode == Mode::Recursion || (self.mode == Mode::Residual && self.rng.bool());
        match (is_wanted, may_cycle) {
            (false, _) => Recursion::None,
            (true, false) => Recursion::Early,
            (true, true) => self.pick(&[Recursion::Early, Recursion::SelfLink, Recursion::Memoized]),
        }
    }

    fn choose_settings(&mut self, recursion: Recursion) {
        let is_tuned = self.mode == Mode::Recursion;
        let memo = recursion == Recursion::Memoized || (is_tuned && recursion == Recursion::Early && self.chance(30));
        let generalize = memo && is_tuned && self.chance(25);
        let settings = [
            (Setting::Unsplit, self.mode != Mode::Mutation && self.chance(20)),
            (Setting::Tail, is_tuned && self.chance(30)),
            (Setting::Memo, memo && !generalize),
            (Setting::Generalize, generalize),
            (Setting::Infer, self.mode == Mode::Infer),
            (Setting::Residual, self.mode == Mode::Residual),
        ];
        self.program.settings = settings.into_iter().filter(|(_, on)| *on).map(|(setting, _)| setting).collect();
        // A shared node must not depend on how often stage 1 came to it.
        if memo || recursion == Recursion::SelfLink {
            self.exclude(&[
                Feature::SpeculatedEffects,
                Feature::HeldGuards,
                Feature::Failure,
                Feature::ClosureParameters,
            ]);
        }
        // When a failing stage 1 drops what it has held is not promised.
        if self.has(Feature::Failure) {
            self.exclude(&[Feature::HeldGuards]);
        }
    }

    fn choose_frame(&mut self) {
        let needs_block = self.has(Feature::Calls) && matches!(self.mode, Mode::Infer | Mode::Residual);
        self.program.layout = match self.rng.u32(..10) {
            _ if self.has(Feature::DeclaredTypes) => Layout::Module,
            0 | 1 => Layout::Impl,
            2..=4 => Layout::Module,
            _ if needs_block => Layout::Module,
            5 => Layout::MacroRules,
            _ => Layout::Functions,
        };
        // A caller cannot name the boundary of an unseen callee that has a closure's in it.
        if !self.program.layout.is_block() {
            self.exclude(&[Feature::ClosureParameters]);
        }
        if self.has(Feature::Generics) {
            self.program.generics = self.pick(&[Generics::Inline, Generics::Where]);
        }
        if self.has(Feature::Decoys) {
            self.program.decoys = vec!["core", "std", "alloc", "Clone", "Default", "Iterator"];
            if !self.has(Feature::MixedData) && !self.has(Feature::DeclaredTypes) {
                self.program.decoys.extend(["Vec", "Box"]);
            }
        }
        self.program.entry = match self.rng.u32(..8) {
            0 if self.mode != Mode::Residual => Entry::Specialize,
            1 if !self.has(Feature::HeldGuards) => Entry::ClonedBoundary,
            _ => Entry::Stages,
        };
    }
}
