//! Each stage takes its own components of a tuple.
use staged::{staged, Next};
struct StepBoundaryData {
    count: u32,
}
/// The boundary of `step`: what its stage 1 leaves for its stage 2.
struct StepBoundary {
    data: StepBoundaryData,
}
/// The boundary of `step`: what its stage 1 leaves for its stage 2.
type step = StepBoundary;
impl StepBoundary {
    /// Stage 1 of `step`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(#[allow(unused_mut, unused_variables)] argument: u32) -> (u32, Self) {
        let (count, _) = match argument {
            part_1 => (part_1, ()),
        };
        let data;
        let value: (u32, ()) = {
            let held_count: u32;
            let value = (
                count + 1,
                {
                    held_count = ::staged::__private::held::<u32, _>(count);
                },
            );
            data = StepBoundaryData {
                count: held_count,
            };
            value
        };
        (
            match value {
                (part_1, ()) => part_1,
            },
            StepBoundary { data },
        )
    }
    /// Stage 2 of `step`: finishes with the late arguments, as often as you like.
    fn stage2(&self, #[allow(unused_mut, unused_variables)] argument_2: u32) -> u32 {
        let (_, sum) = match argument_2 {
            part_1 => ((), part_1),
        };
        let data = &self.data;
        match ({
            let StepBoundaryData { count: held_count } = data;
            ((), sum + (*held_count))
        }) {
            ((), part_1) => part_1,
        }
    }
    /// Runs stage 1 of `step`, and returns its stage 2 as a closure.
    fn specialize(
        argument: u32,
    ) -> (u32, impl ::staged::__private::Fn(u32) -> u32 + use<>) {
        let (value, boundary) = Self::stage1(argument);
        (value, boundary.into_closure())
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |argument_2| self.stage2(argument_2)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
