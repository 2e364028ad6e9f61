//! `hold!` is a field: stage 1 fills it and stage 2 reads it.
use staged::{staged, Next};
struct ScaleBoundaryData {
    factor: u32,
}
/// The boundary of `scale`: what its stage 1 leaves for its stage 2.
struct ScaleBoundary {
    data: ScaleBoundaryData,
}
/// The boundary of `scale`: what its stage 1 leaves for its stage 2.
type scale = ScaleBoundary;
impl ScaleBoundary {
    /// Stage 1 of `scale`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(factor: u32) -> Self {
        let data;
        let held_factor: u32 = factor;
        data = ScaleBoundaryData {
            factor: held_factor,
        };
        ScaleBoundary { data }
    }
    /// Stage 2 of `scale`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        let data = &self.data;
        let ScaleBoundaryData { factor: held_factor } = data;
        x * (*held_factor)
    }
    /// Runs stage 1 of `scale`, and returns its stage 2 as a closure.
    fn specialize(factor: u32) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(factor);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
