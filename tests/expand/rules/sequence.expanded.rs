//! A sequence is a product. A `Next` variable is an ordinary variable of stage 2.
use staged::{staged, Next};
struct LineBoundaryData {
    slope: u32,
    base: u32,
}
/// The boundary of `line`: what its stage 1 leaves for its stage 2.
struct LineBoundary {
    data: LineBoundaryData,
}
/// The boundary of `line`: what its stage 1 leaves for its stage 2.
type line = LineBoundary;
impl LineBoundary {
    /// Stage 1 of `line`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(slope: u32, base: u32) -> Self {
        let data;
        let held_slope: u32 = slope;
        let held_base: u32 = base;
        data = LineBoundaryData {
            slope: held_slope,
            base: held_base,
        };
        LineBoundary { data }
    }
    /// Stage 2 of `line`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        let data = &self.data;
        let LineBoundaryData { slope: held_slope, base: held_base } = data;
        let scaled = x * (*held_slope);
        scaled + (*held_base)
    }
    /// Runs stage 1 of `line`, and returns its stage 2 as a closure.
    fn specialize(
        slope: u32,
        base: u32,
    ) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(slope, base);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
