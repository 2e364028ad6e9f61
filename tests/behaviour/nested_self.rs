//! An item inside a staged method has its own `self` and `Self`.

use staged::{staged, Next};

#[derive(PartialEq, Eq, Hash)]
struct Scale(u32);

#[staged]
impl Scale {
    fn show(&self, x: Next<u32>) -> Next<String> {
        use std::fmt::{self, Display};
        struct Hex(u32);
        impl Hex {
            fn of(n: u32) -> Self {
                Self(n)
            }
        }
        impl Display for Hex {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(formatter, "{:x}", self.0)
            }
        }
        next!(Hex::of(prev!(x) * hold!(self.0: u32)).to_string())
    }

    #[staged(memo)]
    fn cycle(&self, at: u32, steps: Next<u32>) -> Next<u32> {
        trait Wrap: Sized + Into<u32> {
            fn after(self, length: u32) -> u32 {
                (self.into() + 1) % length
            }
        }
        impl Wrap for u32 {}
        next!(match prev!(steps) {
            0 => hold!(at),
            steps => prev!(self.cycle(at.after(self.0), next!(steps - 1))),
        })
    }
}

#[test]
fn at_stage_2() {
    assert_eq!(Scale(5).show_stage1().stage2(3), "f");
}

#[test]
fn in_the_worklist_of_memo() {
    assert_eq!(Scale(3).cycle_stage1(0).stage2(7), 1);
}
