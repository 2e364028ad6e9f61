//! A failure of stage 1 wraps the boundary, and leaves no trace in it or in stage 2.
use staged::{staged, Next};
struct ShiftBoundaryData {
    factor: u32,
}
/// The boundary of `shift`: what its stage 1 leaves for its stage 2.
struct ShiftBoundary {
    data: ShiftBoundaryData,
}
/// The boundary of `shift`: what its stage 1 leaves for its stage 2.
type shift = ShiftBoundary;
impl ShiftBoundary {
    /// Stage 1 of `shift`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(bits: u32) -> Option<Self> {
        let data;
        {
            let factor: u32 = 1u32.checked_shl(bits)?;
            let held_factor: u32 = factor;
            data = ShiftBoundaryData {
                factor: held_factor,
            };
        }
        ::staged::__private::Some(ShiftBoundary { data })
    }
    /// Stage 2 of `shift`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        let data = &self.data;
        let ShiftBoundaryData { factor: held_factor } = data;
        x * (*held_factor)
    }
    /// Runs stage 1 of `shift`, and returns its stage 2 as a closure.
    fn specialize(
        bits: u32,
    ) -> Option<impl ::staged::__private::Fn(u32) -> u32 + use<>> {
        let boundary = Self::stage1(bits)?;
        ::staged::__private::Some(boundary.into_closure())
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
