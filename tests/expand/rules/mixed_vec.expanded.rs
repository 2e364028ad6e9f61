//! Mixed data has its shape at stage 1 and its leaves at stage 2.
use staged::{staged, Next};
struct PickBoundaryData {
    index: usize,
}
/// The boundary of `pick`: what its stage 1 leaves for its stage 2.
struct PickBoundary {
    data: PickBoundaryData,
}
/// The boundary of `pick`: what its stage 1 leaves for its stage 2.
type pick = PickBoundary;
impl PickBoundary {
    /// Stage 1 of `pick`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(i: usize) -> Self {
        let data;
        {
            let held_index: usize;
            let mut both: Vec<()> = (Vec::new)();
            both.push(());
            both.push(());
            let _ = both[{
                let value: usize = i;
                held_index = value;
                value
            }];
            data = PickBoundaryData {
                index: held_index,
            };
        }
        PickBoundary { data }
    }
    /// Stage 2 of `pick`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32, y: u32) -> u32 {
        let data = &self.data;
        let PickBoundaryData { index: held_index } = data;
        let mut both: Vec<u32> = (Vec::new)();
        both.push(x);
        both.push(y);
        both[*held_index]
    }
    /// Runs stage 1 of `pick`, and returns its stage 2 as a closure.
    fn specialize(i: usize) -> impl ::staged::__private::Fn(u32, u32) -> u32 + use<> {
        let boundary = Self::stage1(i);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32, u32) -> u32 + use<> {
        move |x, y| self.stage2(x, y)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
