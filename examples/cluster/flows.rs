//! The two dataflows. Between processes `timely` serializes a boundary like any other record.

use crate::rank::{below, BelowBoundary};
use staged::{staged, Next};
use std::cell::RefCell;
use std::rc::Rc;
use timely::dataflow::operators::vec::{Broadcast, Map};
use timely::dataflow::operators::{Exchange, Inspect, ToStream};
use timely::dataflow::{Scope, StreamVec};
use timely::worker::Worker;
use timely::ExchangeData;

/// Worker 0 runs stage 1 and broadcasts the boundary. Each worker runs stage 2 on its share of the limits.
///
/// Worker 0 gets the count for each limit, and the others get nothing.
pub fn one_to_many(worker: &mut Worker, numbers: &[i32], limits: &[i32]) -> Vec<usize> {
    let boundary = (worker.index() == 0).then(|| below::stage1(numbers.to_vec()));
    let limits: Vec<(usize, i32)> = share(worker, limits.iter().copied().enumerate());
    let mut counts = gather(worker, |scope| {
        boundary.to_stream(scope).broadcast().flat_map(move |boundary: BelowBoundary| {
            limits.clone().into_iter().map(move |(position, limit)| (position, boundary.stage2(limit)))
        })
    });
    counts.sort_unstable();
    counts.into_iter().map(|(_, count)| count).collect()
}

/// Each worker runs stage 1 on its shard. Worker 0 makes one boundary of them all, and runs its stage 2.
pub fn many_to_one(worker: &mut Worker, numbers: &[i32], limits: &[i32]) -> Vec<usize> {
    let boundary = below::stage1(share(worker, numbers.iter().copied()));
    let mut shards = gather(worker, |scope| [boundary].to_stream(scope));
    if worker.index() != 0 {
        return Vec::new();
    }
    let whole = total::stage1(worker.peers(), || shards.pop().expect("each worker sends a boundary"));
    limits.iter().map(|&limit| whole.stage2(limit, below::stage2)).collect()
}

/// Its stage 1 asks `shard` for each boundary, and does not care where that was made.
#[staged]
fn total(shards: usize, limit: Next<i32>, mut shard: impl FnMut(Next<i32>) -> Next<usize>) -> Next<usize> {
    let mut sum = next!(0);
    for _ in 0..shards {
        next!(prev!(sum) += prev!(shard(limit)));
    }
    sum
}

fn share<T>(worker: &Worker, all: impl Iterator<Item = T>) -> Vec<T> {
    all.skip(worker.index()).step_by(worker.peers()).collect()
}

/// Runs a dataflow to its end, and sends all of its output to worker 0.
fn gather<T: ExchangeData + Clone>(
    worker: &mut Worker,
    dataflow: impl for<'s> FnOnce(Scope<'s, ()>) -> StreamVec<'s, (), T>,
) -> Vec<T> {
    let gathered = Rc::new(RefCell::new(Vec::new()));
    let sink = Rc::clone(&gathered);
    worker.dataflow(|scope| {
        dataflow(scope).exchange(|_| 0).inspect(move |record: &T| sink.borrow_mut().push(record.clone()));
    });
    while worker.has_dataflows() {
        worker.step_or_park(None);
    }
    gathered.take()
}
