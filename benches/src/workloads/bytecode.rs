//! The bytecode interpreter under `memo`, against a hand-written loop.

use crate::baselines::match_loop::Resolved;
use crate::examples::machine::{run, Registers};
use crate::examples::program::Program;
use crate::fixed::COLLATZ;
use crate::{Row, Table};
use std::hint::black_box;

const AGAINST: &str = "`match` loop";

/// Its one branch is predictable, which leaves dispatch as the whole cost.
const HASH: &str = "
      set r1 1
      set r2 31
more: jump_zero r0 done
      mul r3 r3 r2
      add r3 r3 r0
      shr r4 r3 r2
      sub r3 r3 r4
      and r5 r3 r2
      add r6 r6 r5
      sub r0 r0 r1
      jump more
done: return r6";

pub fn rows(table: &mut Table) {
    for (name, text, input) in [("Collatz", COLLATZ, 1000), ("hash loop", HASH, 50_000)] {
        let program: Program = text.parse().unwrap();
        let (build_ours, build_theirs) = (|| run::stage1(&program, 0), || Resolved::new(&program));
        let (ours, theirs) = (build_ours(), build_theirs());
        let run_ours = || ours.stage2(black_box(&mut Registers::with_input(input)));
        let run_theirs = || theirs.run(black_box(&mut Registers::with_input(input)));

        let row = |what: &str| Row::new(format!("{what}, {name}"), AGAINST);
        table.time(row("stage 2").goal(1.1), run_ours, run_theirs);
        table.bytes(row("bytes").goal(1.1), build_ours, build_theirs);
        table.allocations(row("stage 2 allocations").goal(1.0), run_ours, run_theirs);
    }
}
