//! Environments that closures can share.

use super::stack;
use std::rc::Rc;

/// A persistent list, innermost binding first.
pub struct Env<T>(Option<Rc<(T, Env<T>)>>);

impl<T> Env<T> {
    #[must_use]
    pub fn with(&self, innermost: T) -> Self {
        Env(Some(Rc::new((innermost, self.clone()))))
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |(_, outer)| outer.0.as_deref()).map(|(item, _)| item)
    }

    /// The item that `distance` others were added after.
    pub fn get(&self, distance: usize) -> &T {
        (self.iter().nth(distance)).expect("an environment matches its scope")
    }
}

impl<T> Env<(&str, T)> {
    pub fn find(&self, name: &str) -> Option<&T> {
        let binding = self.iter().find(|(bound, _)| *bound == name);
        binding.map(|(_, value)| value)
    }
}

impl<T> Default for Env<T> {
    fn default() -> Self {
        Env(None)
    }
}

impl<T> Clone for Env<T> {
    fn clone(&self) -> Self {
        Env(self.0.clone())
    }
}

/// The last item becomes the innermost.
impl<T> FromIterator<T> for Env<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        (items.into_iter()).fold(Env::default(), |env, item| env.with(item))
    }
}

impl<T> Drop for Env<T> {
    fn drop(&mut self) {
        // A program can chain more closures than the stack can unwind. Leaking beats crashing.
        if stack::exhausted() {
            std::mem::forget(self.0.take());
        }
    }
}
