//! The worklist behind `memo`.

use crate::nodes::link_to;
use crate::successors::{Successor, Successors};
use alloc::collections::VecDeque;
use core::cell::{Cell, RefCell};
use core::fmt;
use core::hash::Hash;
use hashbrown::hash_map::{Entry, HashMap};

/// The error of `try_stage1`: the boundary of a `memo` function would have more nodes than its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitExceeded {
    function: &'static str,
    limit: usize,
}

impl fmt::Display for LimitExceeded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let LimitExceeded { function, limit } = self;
        write!(
            formatter,
            "stage 1 of `{function}` needs more than its limit of {limit} nodes: bound its stage-1 arguments, \
             raise `memo(limit = …)`, or add `generalize`"
        )
    }
}

impl core::error::Error for LimitExceeded {}

/// Where a stage 1 that stops at its limit says so. What it returns is then incomplete, and is thrown away.
#[derive(Debug, Default)]
pub struct Overflow {
    first: Cell<Option<LimitExceeded>>,
    panics: bool,
}

impl Overflow {
    pub fn new() -> Self {
        Overflow::default()
    }

    /// For a caller that has no `try_stage1` of its own.
    pub fn panicking() -> Self {
        Overflow { panics: true, ..Overflow::default() }
    }

    pub fn report(&self, function: &'static str, limit: usize) {
        let error = LimitExceeded { function, limit };
        assert!(!self.panics, "{error}");
        self.first.set(self.first.get().or(Some(error)));
    }

    pub fn check<T>(self, result: T) -> Result<T, LimitExceeded> {
        self.first.get().map_or(Ok(result), Err)
    }

    #[track_caller]
    pub fn expect_none<T>(self, result: T) -> T {
        match self.check(result) {
            Ok(result) => result,
            Err(error) => panic!("{error}"),
        }
    }
}

/// Counts the nodes of all the functions that share a worklist.
#[derive(Debug)]
pub struct Budget {
    limit: usize,
    spent: Cell<usize>,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Budget { limit, spent: Cell::new(0) }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn is_overdrawn(&self) -> bool {
        self.spent.get() > self.limit
    }
}

/// The calls of one function. They come out in the order of their links, so the nodes can simply be pushed.
///
/// Each call carries its unchanged arguments along, just as the user's code passes them, so they need no bounds.
pub struct Calls<Key, Unchanged> {
    links: RefCell<HashMap<Key, u32>>,
    pending: RefCell<VecDeque<(Key, Unchanged, bool)>>,
    successors: RefCell<Successors>,
}

impl<Key, Unchanged> Calls<Key, Unchanged> {
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Calls { links: RefCell::default(), pending: RefCell::default(), successors: RefCell::default() }
    }

    pub fn link(&self, budget: &Budget, key: Key, unchanged: Unchanged) -> u32
    where
        Key: Eq + Hash + Clone,
    {
        let mut links = self.links.borrow_mut();
        let count = links.len();
        match links.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                budget.spent.set(budget.spent.get() + 1);
                self.pending.borrow_mut().push_back((new.key().clone(), unchanged, budget.is_overdrawn()));
                *new.insert(link_to(count))
            }
        }
    }

    /// Notes that `link` is to follow the call that is running.
    pub fn successor(&self, link: u32) -> Successor {
        let started = self.links.borrow().len() - self.pending.borrow().len();
        self.successors.borrow_mut().note(started - 1, link);
        Successor
    }

    pub fn successors(&self) -> Successors {
        self.successors.take()
    }

    /// The next call to run, and whether it is past the limit.
    pub fn next(&self) -> Option<(Key, Unchanged, bool)> {
        self.pending.borrow_mut().pop_front()
    }
}

/// The same under `by_address`: calls are told apart by a `Key` that is made from their `Changing` arguments.
///
/// The table's type has the lifetimes of those arguments, so no address in it can be freed and used again.
pub struct CallsByAddress<Changing, Unchanged, Key> {
    calls: Calls<Key, (Changing, Unchanged)>,
    key: fn(&Changing) -> Key,
}

impl<Changing, Unchanged, Key> CallsByAddress<Changing, Unchanged, Key> {
    pub fn new(key: fn(&Changing) -> Key) -> Self {
        CallsByAddress { calls: Calls::new(), key }
    }

    pub fn link(&self, budget: &Budget, changing: Changing, unchanged: Unchanged) -> u32
    where
        Key: Eq + Hash + Clone,
    {
        self.calls.link(budget, (self.key)(&changing), (changing, unchanged))
    }

    pub fn successor(&self, link: u32) -> Successor {
        self.calls.successor(link)
    }

    pub fn successors(&self) -> Successors {
        self.calls.successors()
    }

    pub fn next(&self) -> Option<(Changing, Unchanged, bool)> {
        self.calls.next().map(|(_, (changing, unchanged), is_past_limit)| (changing, unchanged, is_past_limit))
    }
}

/// A pointer to a slice compares its length too.
pub fn address<T: ?Sized>(reference: &T) -> *const T {
    reference
}
