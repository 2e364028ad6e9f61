//! An entry records how its iteration ended.
use staged::{staged, Next};
enum HalveBoundaryEntry {
    Then,
    Else { n: u32 },
}
struct HalveBoundaryData {
    entries: ::staged::__private::Box<[HalveBoundaryEntry]>,
}
/// The boundary of `halve`: what its stage 1 leaves for its stage 2.
struct HalveBoundary {
    data: HalveBoundaryData,
}
/// The boundary of `halve`: what its stage 1 leaves for its stage 2.
type halve = HalveBoundary;
impl HalveBoundary {
    /// Stage 1 of `halve`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(mut n: u32) -> Self {
        let data;
        let mut entries = ::staged::__private::Vec::new();
        let mut entry = 0_u32;
        let mut held_n: ::staged::__private::Option<u32> = ::staged::__private::None;
        'exit: loop {
            {
                if n == 1 {
                    entry = 1;
                    break 'exit;
                } else {
                    entry = 2;
                }
                held_n = ::staged::__private::Some(n);
                n /= 2;
            }
            match ::staged::__private::replace(&mut entry, 0) {
                1 => {
                    ::staged::__private::Vec::push(
                        &mut entries,
                        HalveBoundaryEntry::Then,
                    );
                }
                2 => {
                    ::staged::__private::Vec::push(
                        &mut entries,
                        HalveBoundaryEntry::Else {
                            n: ::staged::__private::filled(&mut held_n),
                        },
                    );
                }
                _ => {}
            }
        }
        data = HalveBoundaryData {
            entries: {
                match ::staged::__private::replace(&mut entry, 0) {
                    1 => {
                        ::staged::__private::Vec::push(
                            &mut entries,
                            HalveBoundaryEntry::Then,
                        );
                    }
                    2 => {
                        ::staged::__private::Vec::push(
                            &mut entries,
                            HalveBoundaryEntry::Else {
                                n: ::staged::__private::filled(&mut held_n),
                            },
                        );
                    }
                    _ => {}
                }
                entries.into_boxed_slice()
            },
        };
        HalveBoundary { data }
    }
    /// Stage 2 of `halve`: finishes with the late arguments, as often as you like.
    fn stage2(&self, mut steps: u32) -> u32 {
        let data = &self.data;
        let HalveBoundaryData { entries } = data;
        {
            let mut remaining = ::staged::__private::IntoIterator::into_iter(entries);
            'exit: loop {
                let entry = ::staged::__private::next_entry(&mut remaining);
                {
                    steps += 1;
                    match entry {
                        HalveBoundaryEntry::Then => {
                            break 'exit;
                        }
                        _ => {}
                    }
                    steps
                        += *(match entry {
                            HalveBoundaryEntry::Else { n: held_n } => held_n,
                            _ => ::staged::__private::unreachable(),
                        });
                }
            }
        }
        steps
    }
    /// Runs stage 1 of `halve`, and returns its stage 2 as a closure.
    fn specialize(n: u32) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(n);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |steps| self.stage2(steps)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
