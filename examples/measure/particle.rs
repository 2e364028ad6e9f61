//! The state of one run of the sampler: its variables, its weight and its random numbers.

use super::value::Value;
use crate::common::error::{Error, Offset};
use fastrand::Rng;
use std::f64::consts::PI;

pub struct Particle {
    /// The variables in scope, outermost first. Those past the scope's end are stale.
    pub values: Vec<Value>,
    weight: f64,
    /// The first factor that no measure can have. It is an error only if the run is not rejected.
    bad_factor: Option<(Offset, f64)>,
    first_uniform: Option<f64>,
    rng: Rng,
}

impl Particle {
    pub fn new(seed: u64, inputs: Vec<Value>) -> Self {
        Particle { values: inputs, weight: 1.0, bad_factor: None, first_uniform: None, rng: Rng::with_seed(seed) }
    }

    /// Starts run `index` of `runs`. Its first random number comes from that slice of `0..1`, which
    /// keeps the estimate unbiased and can only lower its variance.
    pub fn start(&mut self, index: u32, runs: u32) {
        self.weight = 1.0;
        self.bad_factor = None;
        self.first_uniform = Some((f64::from(index) + self.rng.f64()) / f64::from(runs));
    }

    /// The weight of a run that was not rejected.
    pub fn weight(&self) -> Result<f64, Error> {
        match self.bad_factor {
            None => Ok(self.weight),
            Some((at, factor)) => {
                Err(Error::at(at, format!("a weight must be finite and not negative, but this one is {factor}")))
            }
        }
    }

    #[inline]
    pub fn bind(&mut self, slot: usize, value: Value) {
        self.values.truncate(slot);
        self.values.push(value);
    }

    /// Multiplies the weight. Zero rejects the run, whatever other factors it has.
    #[inline]
    pub fn scale(&mut self, factor: f64, at: Offset) -> Option<()> {
        if (0.0..f64::INFINITY).contains(&factor) {
            self.weight *= factor;
        } else {
            self.bad_factor.get_or_insert((at, factor));
        }
        (factor != 0.0).then_some(())
    }

    /// Proposes from the standard Cauchy distribution, and divides by its density. Its heavy tails
    /// keep the variance finite for any bounded integrand that falls off as fast as `1/x²`.
    #[inline]
    pub fn lebesgue(&mut self) -> f64 {
        let x = (PI * (self.uniform() - 0.5)).tan();
        self.weight *= PI * (1.0 + x * x);
        x
    }

    /// Picks one of `count` alternatives, each as likely as the next.
    #[inline]
    pub fn choose(&mut self, count: usize) -> usize {
        self.weight *= count as f64;
        ((self.uniform() * count as f64) as usize).min(count - 1)
    }

    #[inline]
    fn uniform(&mut self) -> f64 {
        (self.first_uniform.take()).unwrap_or_else(|| self.rng.f64())
    }
}
