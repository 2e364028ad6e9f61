//! A stage-1 `match` is a sum too, and a branch nested in an arm shares its tag.
use staged::{staged, Next};
enum CapBoundaryData {
    None,
    SomeThen,
    SomeElse { limit: u32 },
}
/// The boundary of `cap`: what its stage 1 leaves for its stage 2.
struct CapBoundary {
    data: CapBoundaryData,
}
/// The boundary of `cap`: what its stage 1 leaves for its stage 2.
type cap = CapBoundary;
impl CapBoundary {
    /// Stage 1 of `cap`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(limit: Option<u32>) -> Self {
        let data;
        match limit {
            None => {
                data = CapBoundaryData::None;
            }
            Some(limit) => {
                if limit == 0 {
                    data = CapBoundaryData::SomeThen;
                } else {
                    let held_limit: u32 = ::staged::__private::held::<u32, _>(limit);
                    data = CapBoundaryData::SomeElse {
                        limit: held_limit,
                    };
                }
            }
        }
        CapBoundary { data }
    }
    /// Stage 2 of `cap`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        let data = &self.data;
        match data {
            CapBoundaryData::None => x,
            _ => {
                match data {
                    CapBoundaryData::SomeThen => 0,
                    CapBoundaryData::SomeElse { limit: held_limit } => x.min(*held_limit),
                    _ => {
                        ::staged::__private::unreachable();
                    }
                }
            }
        }
    }
    /// Runs stage 1 of `cap`, and returns its stage 2 as a closure.
    fn specialize(
        limit: Option<u32>,
    ) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(limit);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
