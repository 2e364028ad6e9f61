#![no_std]

use staged::{staged, Next};

#[staged(memo, unsplit)]
mod counting {
    use staged::Next;

    #[cfg_attr(feature = "serde", staged(serde))]
    #[cfg_attr(feature = "explain", staged(explain))]
    pub fn weighted(weights: &[u32], at: usize, values: Next<&[u32]>) -> Next<u32> {
        let mut sum = next!(0);
        for &weight in &weights[at..] {
            next!(prev!(sum) += hold!(weight));
        }
        next!(match prev!(values) {
            [] => prev!(sum),
            [first, rest @ ..] => first + prev!(weighted(weights, (at + 1) % weights.len(), next!(rest))),
        })
    }
}

#[staged]
pub fn run(weights: &[u32], values: Next<&[u32]>) -> Next<u32> {
    counting::weighted(weights, 0, values)
}

/// A second handler is an error, so this fails to compile if anything links std.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
