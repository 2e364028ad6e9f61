//! With `memo`, stage 1 looks each recursive call up by its arguments and works off a list.
use staged::{staged, Next};
struct ParityBoundaryNode {
    even: bool,
    parity: u32,
}
/// The boundary of `parity`: what its stage 1 leaves for its stage 2.
struct ParityBoundary {
    data: ::staged::__private::Box<[ParityBoundaryNode]>,
    root: u32,
}
/// The boundary of `parity`: what its stage 1 leaves for its stage 2.
type parity = ParityBoundary;
impl ParityBoundary {
    fn build(even: bool, overflow: &::staged::__private::Overflow) -> Self {
        let budget = ::staged::__private::Budget::new(1000000usize);
        let parity_nodes_calls = ::staged::__private::Calls::<(bool,), ()>::new();
        let mut parity_nodes = ::staged::__private::Vec::new();
        let link = parity_nodes_calls.link(&budget, (even,), ());
        loop {
            if budget.is_overdrawn() {
                overflow.report("parity", budget.limit());
                break;
            }
            if let ::staged::__private::Some(((even,), (), past_memo_limit)) = parity_nodes_calls
                .next()
            {
                let value = {
                    let node;
                    let held_even: bool = even;
                    let call_parity: u32 = parity_nodes_calls
                        .link(&budget, (!even,), ());
                    node = ParityBoundaryNode {
                        even: held_even,
                        parity: call_parity,
                    };
                    node
                };
                parity_nodes.push(value);
            } else {
                break
            }
        }
        ParityBoundary {
            data: parity_nodes.into_boxed_slice(),
            root: link,
        }
    }
    /// Stage 1 of `parity`, without the panic.
    ///
    /// # Errors
    ///
    /// If the boundary would have more nodes than the `memo` limit.
    fn try_stage1(
        even: bool,
    ) -> ::staged::__private::Result<Self, ::staged::__private::LimitExceeded> {
        let overflow = ::staged::__private::Overflow::new();
        let value = Self::build(even, &overflow);
        overflow.check(value)
    }
    /// Stage 1 of `parity`: does all the work that needs only the early arguments, and returns the boundary.
    ///
    /// # Panics
    ///
    /// If the boundary would have more nodes than the `memo` limit.
    fn stage1(even: bool) -> Self {
        let overflow = ::staged::__private::Overflow::new();
        let value = Self::build(even, &overflow);
        overflow.expect_none(value)
    }
    /// Stage 2 of `parity`: finishes with the late arguments, as often as you like.
    fn stage2(&self, n: u32) -> bool {
        Self::run(&self.data, self.root, n)
    }
    fn run(nodes: &[ParityBoundaryNode], link: u32, n: u32) -> bool {
        let mut state: (_, u32) = (::staged::__private::Cursor::at(nodes, link), n);
        'tail: loop {
            let current = state.0;
            let (_, n) = state;
            {
                return {
                    let node = current.node;
                    let ParityBoundaryNode { even: held_even, parity: call_parity } = node;
                    match n {
                        0 => *held_even,
                        n => {
                            state = (
                                ::staged::__private::Cursor::at(nodes, *call_parity),
                                n - 1,
                            );
                            continue 'tail;
                        }
                    }
                };
            }
        }
    }
    /// Runs stage 1 of `parity`, and returns its stage 2 as a closure.
    fn specialize(even: bool) -> impl ::staged::__private::Fn(u32) -> bool + use<> {
        let boundary = Self::stage1(even);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> bool + use<> {
        move |n| self.stage2(n)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
