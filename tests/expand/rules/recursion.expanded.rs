//! A recursive call is a link to a node, and all nodes lie in one `Vec`.
use staged::{staged, Next};
struct PowerBoundaryNode {
    power: u32,
}
/// The boundary of `power`: what its stage 1 leaves for its stage 2.
struct PowerBoundary {
    data: ::staged::__private::Box<[PowerBoundaryNode]>,
    root: u32,
}
/// The boundary of `power`: what its stage 1 leaves for its stage 2.
type power = PowerBoundary;
impl PowerBoundary {
    fn build(exp: u32, nodes: &::staged::__private::Nodes<PowerBoundaryNode>) -> u32 {
        let node = if exp == 0 {
            ::staged::__private::None
        } else {
            let call_power: u32 = Self::build(exp - 1, nodes);
            ::staged::__private::Some(PowerBoundaryNode {
                power: call_power,
            })
        };
        nodes.add_unless_implied(node)
    }
    /// Stage 1 of `power`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(exp: u32) -> Self {
        let nodes = ::staged::__private::Nodes::new();
        let boundary = Self::build(exp, &nodes);
        PowerBoundary {
            data: nodes.finish(),
            root: boundary,
        }
    }
    /// Stage 2 of `power`: finishes with the late arguments, as often as you like.
    fn stage2(&self, base: u32) -> u32 {
        Self::run(&self.data, self.root, base)
    }
    fn run(nodes: &[PowerBoundaryNode], link: u32, base: u32) -> u32 {
        let node = nodes.get(link as usize);
        match node {
            ::staged::__private::None => 1,
            ::staged::__private::Some(PowerBoundaryNode { power: call_power }) => {
                base * (Self::run(nodes, *call_power, base))
            }
        }
    }
    /// Runs stage 1 of `power`, and returns its stage 2 as a closure.
    fn specialize(exp: u32) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1(exp);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |base| self.stage2(base)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
