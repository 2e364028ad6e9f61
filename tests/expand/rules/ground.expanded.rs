//! Code with no stage-2 part runs at stage 1 as written, and leaves nothing in the boundary.
use staged::{staged, Next};
struct DoubleBoundaryData;
/// The boundary of `double`: what its stage 1 leaves for its stage 2.
struct DoubleBoundary {
    data: DoubleBoundaryData,
}
/// The boundary of `double`: what its stage 1 leaves for its stage 2.
type double = DoubleBoundary;
impl DoubleBoundary {
    /// Stage 1 of `double`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(verbose: bool) -> Self {
        let data;
        if verbose {
            announce();
        }
        data = DoubleBoundaryData;
        DoubleBoundary { data }
    }
    /// Stage 2 of `double`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        x * 2
    }
    /// Runs stage 1 of `double`, and returns its stage 2 as a closure.
    fn specialize(verbose: bool) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(verbose);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn announce() {}
fn main() {}
