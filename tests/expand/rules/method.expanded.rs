//! A method's stage 1 stays on its type, and its stage 2 moves to the boundary.
use staged::{staged, Next};
struct Scale(u32);
struct ScaleApplyBoundaryData {
    self_: u32,
}
/// The boundary of `Scale::apply`: what its stage 1 leaves for its stage 2.
#[doc(hidden)]
pub struct ScaleApplyBoundary {
    data: ScaleApplyBoundaryData,
}
#[doc(hidden)]
impl ScaleApplyBoundary {
    /// Stage 2 of `Scale::apply`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        <Scale>::__apply_run(self, x)
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
impl Scale {
    /// Stage 1 of `Scale::apply`: does all the work that needs only the early arguments, and returns the boundary.
    fn apply_stage1(&self) -> ScaleApplyBoundary {
        let data;
        let held_self: u32 = self.0;
        data = ScaleApplyBoundaryData {
            self_: held_self,
        };
        ScaleApplyBoundary { data }
    }
    fn __apply_run(boundary: &ScaleApplyBoundary, x: u32) -> u32 {
        let data = &boundary.data;
        let ScaleApplyBoundaryData { self_: held_self } = data;
        x * (*held_self)
    }
    /// Runs stage 1 of `Scale::apply`, and returns its stage 2 as a closure.
    fn apply_specialize(&self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::apply_stage1(self);
        boundary.into_closure()
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
