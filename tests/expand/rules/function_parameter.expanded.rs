//! A function parameter splits like a function, and its boundary is a type parameter.
use staged::{staged, Next};
struct ApplyBoundaryData<T0> {
    f: T0,
}
/// The boundary of `apply`: what its stage 1 leaves for its stage 2.
struct ApplyBoundary<FPart> {
    data: ApplyBoundaryData<FPart>,
    marker: ::staged::__private::PhantomData<fn() -> (*const FPart,)>,
}
/// The boundary of `apply`: what its stage 1 leaves for its stage 2.
type apply<FPart> = ApplyBoundary<FPart>;
impl<FPart> ApplyBoundary<FPart> {
    /// Stage 1 of `apply`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(#[allow(unused_mut, unused_variables)] f: impl Fn(u32) -> FPart) -> Self {
        let data;
        let call_f: FPart = f(1);
        data = ApplyBoundaryData { f: call_f };
        ApplyBoundary {
            data,
            marker: ::staged::__private::PhantomData,
        }
    }
    /// Stage 2 of `apply`: finishes with the late arguments, as often as you like.
    fn stage2(&self, f: impl Fn(&FPart, u32) -> u32, x: u32) -> u32 {
        let data = &self.data;
        let ApplyBoundaryData { f: call_f } = data;
        f(call_f, x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
