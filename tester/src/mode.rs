//! What a run tests, and which constructs its programs may use.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Control flow, calls, generics and macros.
    Core,
    /// Also mixed data and staged closures.
    Mixed,
    /// Tail calls, self links and `memo`.
    Recursion,
    /// The markers are stripped, and `infer` puts them back.
    Infer,
    /// The residual source must behave as stage 2 does.
    Residual,
    /// One marker is moved, changed or dropped.
    Mutation,
}

impl Mode {
    pub const ALL: [Mode; 6] = [Mode::Core, Mode::Mixed, Mode::Recursion, Mode::Infer, Mode::Residual, Mode::Mutation];

    pub fn allows(self, feature: Feature) -> bool {
        use Feature::*;
        match self {
            Mode::Core | Mode::Recursion => {
                !matches!(feature, MixedData | DeclaredTypes | StagedClosures | ClosureParameters | Iterators)
            }
            Mode::Mixed => true,
            // `infer` promises the plain result only where calls on stage-1 data are pure.
            Mode::Infer => !matches!(
                feature,
                Guards | Temporaries | HeldGuards | SpeculatedEffects | DeclaredTypes | ClosureParameters
            ),
            Mode::Residual => !matches!(feature, Generics | HeldGuards),
            Mode::Mutation => feature != SpeculatedEffects,
        }
    }
}

/// A family of constructs. Each program draws a few, so that they meet often in little space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    EarlyLoops,
    LateLoops,
    EarlyJumps,
    LateJumps,
    Patterns,
    LetChains,
    Lists,
    /// Values whose drops are logged.
    Guards,
    /// Guards that live only as temporaries.
    Temporaries,
    HeldGuards,
    /// Assignments to stage-1 variables from under stage-2 control.
    SpeculatedEffects,
    /// Stage-2 work inside stage-1 conditions and operands.
    BusyOperands,
    Failure,
    Calls,
    Recursion,
    Generics,
    Macros,
    LocalItems,
    Cfg,
    GroundClosures,
    /// Types and modules named like the prelude's.
    Decoys,
    MixedData,
    DeclaredTypes,
    StagedClosures,
    ClosureParameters,
    Iterators,
}

impl Feature {
    /// Each feature, with the percentage of programs that draw it.
    pub const ALL: [(Feature, u32); 26] = [
        (Feature::EarlyLoops, 65),
        (Feature::LateLoops, 50),
        (Feature::EarlyJumps, 70),
        (Feature::LateJumps, 60),
        (Feature::Patterns, 60),
        (Feature::LetChains, 60),
        (Feature::Lists, 35),
        (Feature::Guards, 45),
        (Feature::Temporaries, 25),
        (Feature::HeldGuards, 30),
        (Feature::SpeculatedEffects, 30),
        (Feature::BusyOperands, 30),
        (Feature::Failure, 25),
        (Feature::Calls, 45),
        (Feature::Recursion, 30),
        (Feature::Generics, 15),
        (Feature::Macros, 30),
        (Feature::LocalItems, 10),
        (Feature::Cfg, 10),
        (Feature::GroundClosures, 30),
        (Feature::Decoys, 10),
        (Feature::MixedData, 65),
        (Feature::DeclaredTypes, 40),
        (Feature::StagedClosures, 40),
        (Feature::ClosureParameters, 30),
        (Feature::Iterators, 40),
    ];
}
