//! A stage-2 tail call is a loop.
use staged::{staged, Next};
struct AddDownBoundaryNode {
    n: u32,
    add_down: u32,
}
/// The boundary of `add_down`: what its stage 1 leaves for its stage 2.
struct AddDownBoundary {
    data: ::staged::__private::Box<[AddDownBoundaryNode]>,
    root: u32,
}
/// The boundary of `add_down`: what its stage 1 leaves for its stage 2.
type add_down = AddDownBoundary;
impl AddDownBoundary {
    fn build(n: u32, nodes: &::staged::__private::Nodes<AddDownBoundaryNode>) -> u32 {
        let node = if n == 0 {
            ::staged::__private::None
        } else {
            let held_n: u32;
            let call_add_down: u32 = Self::build(
                ::staged::__private::before(
                    n - 1,
                    {
                        held_n = n;
                    },
                ),
                nodes,
            );
            ::staged::__private::Some(AddDownBoundaryNode {
                n: held_n,
                add_down: call_add_down,
            })
        };
        nodes.add_unless_implied(node)
    }
    /// Stage 1 of `add_down`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(n: u32) -> Self {
        let nodes = ::staged::__private::Nodes::new();
        let boundary = Self::build(n, &nodes);
        AddDownBoundary {
            data: nodes.finish(),
            root: boundary,
        }
    }
    /// Stage 2 of `add_down`: finishes with the late arguments, as often as you like.
    fn stage2(&self, sum: u32) -> u32 {
        Self::run(&self.data, self.root, sum)
    }
    fn run(nodes: &[AddDownBoundaryNode], link: u32, sum: u32) -> u32 {
        let mut state: (usize, u32) = (link as usize, sum);
        'tail: loop {
            let current = state.0;
            let (_, sum) = state;
            {
                return {
                    let node = nodes.get(current);
                    match node {
                        ::staged::__private::None => sum,
                        ::staged::__private::Some(
                            AddDownBoundaryNode { n: held_n, add_down: call_add_down },
                        ) => {
                            state = (
                                ::staged::__private::step_back(current, *call_add_down),
                                sum + (*held_n),
                            );
                            continue 'tail;
                        }
                    }
                };
            }
        }
    }
    /// Runs stage 1 of `add_down`, and returns its stage 2 as a closure.
    fn specialize(n: u32) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(n);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |sum| self.stage2(sum)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
