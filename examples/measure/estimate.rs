//! From weighted samples to a mass and to means.

use super::particle::Particle;
use super::syntax::Side;
use super::value::Value;
use crate::common::error::Error;
use std::collections::BTreeMap;
use std::fmt;

/// Pairs can share their halves, so an outcome can be far larger than its program.
const MAX_PARTS: usize = 64;

/// With fewer effective samples than this, the standard errors are themselves guesses.
const FEW_SAMPLES: f64 = 30.0;

#[derive(Clone, Copy)]
pub struct Settings {
    pub samples: u32,
    pub seed: u64,
}

/// The sums over all samples for one quantity `x`, with weights `w`.
#[derive(Clone, Copy, Default)]
struct Moments {
    /// The largest weight so far. The sums count in this unit, lest the squares underflow.
    unit: f64,
    w: f64,
    wx: f64,
    ww: f64,
    wwx: f64,
    wwxx: f64,
}

/// An estimate, and its standard error if the samples were independent. Stratifying makes the true
/// error smaller.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figure {
    pub value: f64,
    pub error: f64,
}

/// One step from an outcome to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Project(Side),
    TakeOut(Side),
    /// The last step: whether a sum is on the left.
    IsLeft,
}

pub struct Estimate {
    samples: f64,
    total: Moments,
    parts: BTreeMap<Vec<Step>, Moments>,
}

/// Runs `sampler` as often as `settings` says, on a particle that starts with `inputs`.
pub fn estimate(
    settings: Settings,
    inputs: Vec<Value>,
    sampler: impl Fn(&mut Particle) -> Option<Value>,
) -> Result<Estimate, Error> {
    let mut particle = Particle::new(settings.seed, inputs);
    let mut estimate =
        Estimate { samples: f64::from(settings.samples), total: Moments::default(), parts: BTreeMap::new() };
    let (mut path, mut underflowed) = (Vec::new(), false);
    for index in 0..settings.samples {
        particle.start(index, settings.samples);
        let Some(outcome) = sampler(&mut particle) else { continue };
        let weight = particle.weight()?;
        if !weight.is_finite() {
            return Err(Error::new("a product of weights is too large for 64-bit floating point"));
        } else if weight == 0.0 {
            underflowed = true;
        } else {
            estimate.total.add(weight, 1.0);
            estimate.record(&outcome, weight, &mut path, &mut { MAX_PARTS });
        }
    }
    if underflowed && estimate.total.w == 0.0 {
        return Err(Error::new("every product of weights is too small for 64-bit floating point"));
    }
    Ok(estimate)
}

impl Moments {
    fn add(&mut self, weight: f64, x: f64) {
        if weight > self.unit {
            let (r, old) = (self.unit / weight, *self);
            let (ww, wwx, wwxx) = (r * r * old.ww, r * r * old.wwx, r * r * old.wwxx);
            *self = Moments { unit: weight, w: r * old.w, wx: r * old.wx, ww, wwx, wwxx };
        }
        let w = weight / self.unit;
        self.w += w;
        self.wx += w * x;
        self.ww += w * w;
        self.wwx += w * w * x;
        self.wwxx += w * w * x * x;
    }

    fn mean(&self) -> Figure {
        let value = self.wx / self.w;
        let spread = self.wwxx - 2.0 * value * self.wwx + value * value * self.ww;
        let error = spread.abs().sqrt() / self.w;
        Figure { value, error }
    }
}

impl Estimate {
    pub fn mass(&self) -> Figure {
        let value = self.total.w / self.samples;
        let variance = (self.total.ww / self.samples - value * value).max(0.0);
        let error = (variance / self.samples).sqrt();
        Figure { value: value * self.total.unit, error: error * self.total.unit }
    }

    /// How many samples of equal weight would tell as much.
    fn effective_samples(&self) -> f64 {
        self.total.w * self.total.w / self.total.ww
    }

    /// The mean of each number in the outcome and the chance of `inl` for each sum, under the
    /// normalised measure and given that the outcome has that part.
    pub fn means(&self) -> impl Iterator<Item = (String, Figure)> + '_ {
        (self.parts.iter()).map(|(path, moments)| (label(path), moments.mean()))
    }

    fn record(&mut self, value: &Value, weight: f64, path: &mut Vec<Step>, budget: &mut usize) {
        let Some(left) = budget.checked_sub(1) else {
            return;
        };
        *budget = left;
        let mut visit = |step: Step, part: &Value| {
            path.push(step);
            self.record(part, weight, path, budget);
            path.pop();
        };
        let indicator = |side: Side| Value::Real(side.pick(1.0, 0.0));
        match value {
            Value::Unit | Value::Measure(_) => {}
            Value::Pair(pair) => {
                visit(Step::Project(Side::Left), &pair.0);
                visit(Step::Project(Side::Right), &pair.1);
            }
            Value::Truth(side) => visit(Step::IsLeft, &indicator(*side)),
            Value::Inject(side, inner) => {
                visit(Step::IsLeft, &indicator(*side));
                visit(Step::TakeOut(*side), inner);
            }
            Value::Real(x) => match self.parts.get_mut(path) {
                Some(moments) => moments.add(weight, *x),
                None => self.parts.entry(path.clone()).or_default().add(weight, *x),
            },
        }
    }
}

fn label(path: &[Step]) -> String {
    let (title, path) = match path {
        [before @ .., Step::IsLeft] => ("chance of inl", before),
        _ => ("mean", path),
    };
    let steps = path.iter().map(|step| match step {
        Step::Project(side) => side.pick("fst", "snd"),
        Step::TakeOut(side) => side.pick("inl", "inr"),
        Step::IsLeft => unreachable!("it ends a path"),
    });
    match steps.collect::<Vec<_>>().join(".") {
        place if place.is_empty() => title.to_owned(),
        place => format!("{title} at {place}"),
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Figure { value, error } = self;
        let size = value.abs().max(*error);
        if size == 0.0 || (1e-3..1e6).contains(&size) {
            write!(f, "{value:.4} ± {error:.4}")
        } else {
            write!(f, "{value:.3e} ± {error:.1e}")
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "mass: {}", self.mass())?;
        (self.means()).try_for_each(|(label, figure)| write!(f, "\n{label}: {figure}"))?;
        let (effective, samples) = (self.effective_samples(), self.samples);
        if effective < FEW_SAMPLES.min(samples / 10.0) {
            write!(f, "\nwarning: about {effective:.0} of {samples} samples carry all the weight, so these figures ")?;
            write!(f, "are unreliable; the mass may be infinite, or lie in a narrow peak or far from 0")?;
        }
        Ok(())
    }
}
