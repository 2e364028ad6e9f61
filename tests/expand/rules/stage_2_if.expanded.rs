//! A stage-2 `if` is a product: stage 1 speculates both arms, and stage 2 decides.
use staged::{staged, Next};
struct PickBoundaryData {
    low: u32,
    high: u32,
}
/// The boundary of `pick`: what its stage 1 leaves for its stage 2.
struct PickBoundary {
    data: PickBoundaryData,
}
/// The boundary of `pick`: what its stage 1 leaves for its stage 2.
type pick = PickBoundary;
impl PickBoundary {
    /// Stage 1 of `pick`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(low: u32, high: u32) -> Self {
        let data;
        let held_low: u32 = low;
        let held_high: u32 = high;
        data = PickBoundaryData {
            low: held_low,
            high: held_high,
        };
        PickBoundary { data }
    }
    /// Stage 2 of `pick`: finishes with the late arguments, as often as you like.
    fn stage2(&self, flag: bool) -> u32 {
        let data = &self.data;
        let PickBoundaryData { low: held_low, high: held_high } = data;
        if flag { *held_low } else { *held_high }
    }
    /// Runs stage 1 of `pick`, and returns its stage 2 as a closure.
    fn specialize(
        low: u32,
        high: u32,
    ) -> impl ::staged::__private::Fn(bool) -> u32 + use<> {
        let boundary = Self::stage1(low, high);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(bool) -> u32 + use<> {
        move |flag| self.stage2(flag)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
