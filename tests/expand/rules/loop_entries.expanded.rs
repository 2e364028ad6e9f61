//! A stage-1 loop stores an entry for each iteration that has stage-2 work.
use staged::{staged, Next};
struct AddAllBoundaryEntry {
    term: u32,
}
struct AddAllBoundaryData {
    entries: ::staged::__private::Box<[AddAllBoundaryEntry]>,
}
/// The boundary of `add_all`: what its stage 1 leaves for its stage 2.
struct AddAllBoundary {
    data: AddAllBoundaryData,
}
/// The boundary of `add_all`: what its stage 1 leaves for its stage 2.
type add_all = AddAllBoundary;
impl AddAllBoundary {
    /// Stage 1 of `add_all`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(terms: &[u32]) -> Self {
        let data;
        let mut entries = ::staged::__private::Vec::new();
        for &term in terms {
            if term != 0 {
                let held_term: u32 = ::staged::__private::held::<u32, _>(term);
                ::staged::__private::Vec::push(
                    &mut entries,
                    AddAllBoundaryEntry {
                        term: held_term,
                    },
                );
            }
        }
        data = AddAllBoundaryData {
            entries: entries.into_boxed_slice(),
        };
        AddAllBoundary { data }
    }
    /// Stage 2 of `add_all`: finishes with the late arguments, as often as you like.
    fn stage2(&self, mut x: u32) -> u32 {
        let data = &self.data;
        let AddAllBoundaryData { entries } = data;
        for entry in entries {
            match entry {
                AddAllBoundaryEntry { term: held_term } => {
                    x += *held_term;
                }
            }
        }
        x
    }
    /// Runs stage 1 of `add_all`, and returns its stage 2 as a closure.
    fn specialize(terms: &[u32]) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(terms);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
