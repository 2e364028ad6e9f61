//! A stage-1 `return` is a sum of leaving and going on.
use staged::{staged, Next};
enum DivideBoundaryData {
    Then,
    Else { by: u32 },
}
/// The boundary of `divide`: what its stage 1 leaves for its stage 2.
struct DivideBoundary {
    data: DivideBoundaryData,
}
/// The boundary of `divide`: what its stage 1 leaves for its stage 2.
type divide = DivideBoundary;
impl DivideBoundary {
    /// Stage 1 of `divide`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(by: u32) -> Self {
        let mut data = 0_u32;
        let mut held_by: ::staged::__private::Option<u32> = ::staged::__private::None;
        'exit: {
            if by == 0 {
                data = 1;
                break 'exit;
            } else {
                data = 2;
            }
            held_by = ::staged::__private::Some(by);
        }
        DivideBoundary {
            data: match ::staged::__private::replace(&mut data, 0) {
                1 => DivideBoundaryData::Then,
                _ => {
                    DivideBoundaryData::Else {
                        by: ::staged::__private::filled(&mut held_by),
                    }
                }
            },
        }
    }
    /// Stage 2 of `divide`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        let data = &self.data;
        match data {
            DivideBoundaryData::Then => {
                return 0;
            }
            _ => {}
        }
        x
            / (*(match data {
                DivideBoundaryData::Else { by: held_by } => held_by,
                _ => ::staged::__private::unreachable(),
            }))
    }
    /// Runs stage 1 of `divide`, and returns its stage 2 as a closure.
    fn specialize(by: u32) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(by);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
