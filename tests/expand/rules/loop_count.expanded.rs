//! A loop whose entries are empty stores only their number.
use staged::{staged, Next};
struct SquareBoundaryData {
    count: usize,
}
/// The boundary of `square`: what its stage 1 leaves for its stage 2.
struct SquareBoundary {
    data: SquareBoundaryData,
}
/// The boundary of `square`: what its stage 1 leaves for its stage 2.
type square = SquareBoundary;
impl SquareBoundary {
    /// Stage 1 of `square`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(times: u32) -> Self {
        let data;
        let mut count = 0_usize;
        for _ in 0..times {
            count += 1;
        }
        data = SquareBoundaryData { count };
        SquareBoundary { data }
    }
    /// Stage 2 of `square`: finishes with the late arguments, as often as you like.
    fn stage2(&self, mut x: u32) -> u32 {
        let data = &self.data;
        let SquareBoundaryData { count } = data;
        for entry in 0..*count {
            x *= x;
        }
        x
    }
    /// Runs stage 1 of `square`, and returns its stage 2 as a closure.
    fn specialize(times: u32) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(times);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
