//! Random numbers, so that this example needs no crate but `staged`.

use std::hash::{BuildHasher, RandomState};

/// A linear congruential generator. Its low bits are weak, so only the high ones are used.
pub struct Random(u64);

impl Random {
    pub fn with_seed(seed: u64) -> Random {
        Random(seed)
    }

    pub fn unpredictable() -> Random {
        Random::with_seed(RandomState::new().hash_one(()))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        ((u128::from(self.step()) * limit as u128) >> 64) as usize
    }

    pub fn numbers(&mut self, count: usize) -> Vec<i32> {
        (0..count).map(|_| (self.step() >> 32) as i32).collect()
    }

    pub fn shuffle(&mut self, list: &mut [i32]) {
        for last in 1..list.len() {
            list.swap(last, self.below(last + 1));
        }
    }

    fn step(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        self.0
    }
}
