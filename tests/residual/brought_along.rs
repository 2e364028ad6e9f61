//! The source has all that the macro made for it, and keeps what is nested in a body as it is.

use crate::batch::Batch;
use crate::world::{event, Guard, Polynomial};
use staged::{staged, Next};

/// Both arms recurse, so one of them runs unsplit.
#[staged(residual, infer)]
fn zigzag(steps: u32, x: Next<i64>) -> Next<i64> {
    if steps == 0 {
        return x;
    }
    if x % 2 == 0 {
        zigzag(steps - 1, x / 2)
    } else {
        zigzag(steps - 1, 3 * x + 1)
    }
}

#[staged(residual, memo)]
fn guarded(odd: bool, n: Next<i64>) -> Next<i64> {
    macro_rules! keep {
        ($guard:ident, $n:expr) => {
            let $guard = Guard($n);
        };
    }
    next!(keep!(_kept, prev!(n)));
    next!(if prev!(n) == 0 { event(0) } else { prev!(guarded(!odd, next!(prev!(n) - 1))) })
}

#[staged(residual)]
fn scoped(wanted: bool, n: Next<i64>) -> Next<i64> {
    macro_rules! keep {
        ($n:expr) => {
            let _kept = Guard($n);
        };
    }
    if wanted {
        next!(keep!(prev!(n)));
    }
    next!(event(prev!(n)))
}

#[staged(residual)]
impl Polynomial {
    fn offset(&self, x: Next<i64>) -> Next<i64> {
        macro_rules! declare {
            ($($item:item)*) => { $($item)* };
        }
        next!({
            declare! {
                struct Half(i64);
                impl Half {
                    fn of(n: i64) -> Self { Self(n / 2) }
                }
            }
            Half::of(prev!(x)).0 + Self::OFFSET
        })
    }
}

#[test]
fn it_compiles_alone_and_agrees_with_stage_2() {
    let mut batch = Batch::default();
    agree!(batch, zigzag::stage1(4), (6), (7));
    agree!(batch, guarded::stage1(false), (3));
    agree!(batch, scoped::stage1(true), (3));
    agree!(batch, Polynomial(vec![]).offset_stage1(), (8));
    batch.check("brought_along");
}
