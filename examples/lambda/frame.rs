//! Environments at stage 2.
//!
//! Stage 1 knows which variables each abstraction uses. So a closure copies just those, and a call or
//! a `let` can keep its variable on the stack.

use super::value::Value;
use crate::common::stack;

/// The values in scope, innermost first.
pub enum Frame<'a, 'code> {
    Bound(&'a Value<'code>, &'a Frame<'a, 'code>),
    Outermost(&'a [Value<'code>]),
}

/// The values of a closure's free variables.
pub struct Captured<'code>(Vec<Value<'code>>);

impl<'code> Frame<'_, 'code> {
    #[inline]
    pub fn get(&self, mut distance: usize) -> &Value<'code> {
        let mut frame = self;
        loop {
            match frame {
                Frame::Bound(value, _) if distance == 0 => return value,
                Frame::Bound(_, outer) => (frame, distance) = (outer, distance - 1),
                Frame::Outermost(values) => return &values[distance],
            }
        }
    }

    #[inline]
    pub fn capture(&self, distances: &[usize]) -> Captured<'code> {
        Captured(distances.iter().map(|&distance| self.get(distance).clone()).collect())
    }
}

impl<'code> Captured<'code> {
    #[inline]
    pub fn frame(&self) -> Frame<'_, 'code> {
        Frame::Outermost(&self.0)
    }
}

impl Drop for Captured<'_> {
    fn drop(&mut self) {
        // A program can chain more closures than the stack can unwind. Leaking beats crashing.
        if stack::exhausted() {
            std::mem::forget(std::mem::take(&mut self.0));
        }
    }
}
