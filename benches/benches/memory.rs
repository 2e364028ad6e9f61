//! The rows that compare bytes and allocations.

use staged_benches::{Filter, HeapUse, Meter};

struct AllocationCounter;

impl Meter for AllocationCounter {
    fn heap(&mut self, work: &mut dyn FnMut()) -> Option<HeapUse> {
        let counted = allocation_counter::measure(work);
        Some(HeapUse { allocations: counted.count_total, bytes_kept: counted.bytes_current })
    }
}

fn main() {
    staged_benches::run(&mut AllocationCounter, &Filter::from_args());
}
