//! Maps and sets keyed by small numbers.
//!
//! A macro is built without optimisation, where std's hashed and ordered collections are slow to run, and each new
//! key or value type makes every user compile them again.

use std::marker::PhantomData;
use std::ops::Index;

pub trait Id: Copy {
    fn number(self) -> usize;
    fn from_number(number: usize) -> Self;
}

impl Id for usize {
    fn number(self) -> usize {
        self
    }

    fn from_number(number: usize) -> Self {
        number
    }
}

/// Implements [`Id`] for tuple structs around a `usize`.
macro_rules! ids {
    ($($name:ident),*) => {$(
        impl $crate::util::ids::Id for $name {
            fn number(self) -> usize {
                self.0
            }

            fn from_number(number: usize) -> Self {
                $name(number)
            }
        }
    )*};
}
pub(crate) use ids;

const ABSENT: usize = usize::MAX;

/// Where each key's value is in a list.
#[derive(Clone, Default)]
struct Slots {
    by_key: Vec<usize>,
    keys: Vec<usize>,
}

impl Slots {
    fn find(&self, key: usize) -> usize {
        if key < self.by_key.len() {
            self.by_key[key]
        } else {
            ABSENT
        }
    }

    fn push(&mut self, key: usize) {
        if key >= self.by_key.len() {
            self.by_key.resize(key + 1, ABSENT);
        }
        self.by_key[key] = self.keys.len();
        self.keys.push(key);
    }

    fn swap_remove(&mut self, slot: usize) {
        self.by_key[self.keys[self.keys.len() - 1]] = slot;
        self.by_key[self.keys.swap_remove(slot)] = ABSENT;
    }
}

#[derive(Clone)]
pub struct IdMap<K, V> {
    slots: Slots,
    values: Vec<V>,
    key: PhantomData<K>,
}

impl<K, V> Default for IdMap<K, V> {
    fn default() -> Self {
        IdMap { slots: Slots::default(), values: Vec::new(), key: PhantomData }
    }
}

impl<K: Id, V> IdMap<K, V> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        self.values.get(self.slots.find(key.number()))
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.values.get_mut(self.slots.find(key.number()))
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.slots.find(key.number()) != ABSENT
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        if let Some(own) = self.get_mut(&key) {
            return Some(std::mem::replace(own, value));
        }
        self.slots.push(key.number());
        self.values.push(value);
        None
    }

    /// The value at `key`, which is `missing` if there was none.
    pub fn get_or(&mut self, key: K, missing: V) -> &mut V {
        if !self.contains_key(&key) {
            self.insert(key, missing);
        }
        &mut self.values[self.slots.find(key.number())]
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let slot = Some(self.slots.find(key.number())).filter(|slot| *slot != ABSENT)?;
        self.slots.swap_remove(slot);
        Some(self.values.swap_remove(slot))
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// In the order of their numbers.
    pub fn keys(&self) -> IdSet<K> {
        self.slots.keys.iter().map(|key| K::from_number(*key)).collect()
    }

    /// In no promised order.
    pub fn values(&self) -> std::slice::Iter<'_, V> {
        self.values.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, V> {
        self.values.iter_mut()
    }

    /// In the order of the keys.
    pub fn iter(&self) -> std::vec::IntoIter<(K, &V)> {
        let mut entries = Vec::new();
        for key in &self.keys() {
            entries.push((key, &self[&key]));
        }
        entries.into_iter()
    }
}

impl<K: Id, V> Index<&K> for IdMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        &self.values[self.slots.find(key.number())]
    }
}

/// It iterates in the order of the numbers.
#[derive(Clone)]
pub struct IdSet<K> {
    numbers: Vec<usize>,
    key: PhantomData<K>,
}

impl<K> Default for IdSet<K> {
    fn default() -> Self {
        IdSet { numbers: Vec::new(), key: PhantomData }
    }
}

fn insert_sorted(numbers: &mut Vec<usize>, number: usize) -> bool {
    numbers.binary_search(&number).map_err(|at| numbers.insert(at, number)).is_err()
}

impl<K: Id> IdSet<K> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn of(only: K) -> Self {
        IdSet { numbers: vec![only.number()], key: PhantomData }
    }

    pub fn contains(&self, key: &K) -> bool {
        self.numbers.binary_search(&key.number()).is_ok()
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, key: K) -> bool {
        insert_sorted(&mut self.numbers, key.number())
    }

    pub fn add_all(&mut self, other: &Self) {
        for number in &other.numbers {
            insert_sorted(&mut self.numbers, *number);
        }
    }

    pub fn remove(&mut self, key: &K) {
        if let Ok(at) = self.numbers.binary_search(&key.number()) {
            self.numbers.remove(at);
        }
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    pub fn first(&self) -> Option<K> {
        self.iter().next()
    }

    pub fn iter(&self) -> Members<'_, K> {
        Members(self.numbers.iter(), PhantomData)
    }
}

#[derive(Clone)]
pub struct Members<'s, K>(std::slice::Iter<'s, usize>, PhantomData<K>);

impl<K: Id> Iterator for Members<'_, K> {
    type Item = K;

    fn next(&mut self) -> Option<K> {
        Some(K::from_number(*self.0.next()?))
    }
}

impl<'s, K: Id> IntoIterator for &'s IdSet<K> {
    type Item = K;
    type IntoIter = Members<'s, K>;

    fn into_iter(self) -> Members<'s, K> {
        self.iter()
    }
}

impl<K: Id> Extend<K> for IdSet<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.insert(key);
        }
    }
}

impl<K: Id> FromIterator<K> for IdSet<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::new();
        set.extend(keys);
        set
    }
}

impl<K: Id, V> Extend<(K, V)> for IdMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Id, V> FromIterator<(K, V)> for IdMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_keeps_the_other_values_when_one_is_removed() {
        let mut map: IdMap<usize, char> = IdMap::new();
        assert_eq!(
            [(7, 'a'), (2, 'b'), (9, 'c'), (2, 'd')].map(|(key, value)| map.insert(key, value)),
            [None, None, None, Some('b')]
        );
        assert_eq!([7, 7, 100].map(|key| map.remove(&key)), [Some('a'), None, None]);
        assert_eq!(map.iter().collect::<Vec<_>>(), [(2, &'d'), (9, &'c')]);
        assert_eq!((map.remove(&2), map.get(&9), map.get(&2)), (Some('d'), Some(&'c'), None));
    }
}
