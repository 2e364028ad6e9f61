//! A recursion that branches is compiled twice from one body, so that its leaves run where they are called.
use staged::{staged, Next};
enum SumBoundaryNode {
    Case { weight: i64 },
    Else { sum: u32, sum_2: u32 },
}
/// The boundary of `sum`: what its stage 1 leaves for its stage 2.
struct SumBoundary {
    data: ::staged::__private::Box<[SumBoundaryNode]>,
    root: u32,
}
/// The boundary of `sum`: what its stage 1 leaves for its stage 2.
type sum = SumBoundary;
impl SumBoundary {
    fn build(
        weights: &[i64],
        nodes: &::staged::__private::Nodes<SumBoundaryNode>,
    ) -> u32 {
        let node = if let [weight] = weights {
            let held_weight: i64 = ::staged::__private::held::<i64, _>(*weight);
            SumBoundaryNode::Case {
                weight: held_weight,
            }
        } else {
            let (left, right) = weights.split_at(weights.len() / 2);
            let call_sum: u32 = Self::build(left, nodes);
            let call_sum_2: u32 = Self::build(right, nodes);
            SumBoundaryNode::Else {
                sum: call_sum,
                sum_2: call_sum_2,
            }
        };
        nodes.add(node)
    }
    /// Stage 1 of `sum`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1(weights: &[i64]) -> Self {
        let nodes = ::staged::__private::Nodes::new();
        let boundary = Self::build(weights, &nodes);
        SumBoundary {
            data: nodes.finish(),
            root: boundary,
        }
    }
    /// Stage 2 of `sum`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: i64) -> i64 {
        Self::run(&self.data, self.root, x)
    }
    #[inline(always)]
    fn run(nodes: &[SumBoundaryNode], link: u32, x: i64) -> i64 {
        match &nodes[link as usize] {
            SumBoundaryNode::Case { .. } => Self::visit::<true>(nodes, link, x),
            _ => Self::visit::<false>(nodes, link, x),
        }
    }
    #[inline]
    fn visit<const LEAF: bool>(nodes: &[SumBoundaryNode], link: u32, x: i64) -> i64 {
        if LEAF
            != match &nodes[link as usize] {
                SumBoundaryNode::Case { .. } => true,
                _ => false,
            }
        {
            ::staged::__private::unreachable();
        }
        let node = &nodes[link as usize];
        match node {
            SumBoundaryNode::Case { weight: held_weight } => (*held_weight) * x,
            SumBoundaryNode::Else { sum: call_sum, sum_2: call_sum_2 } => {
                (Self::run(nodes, *call_sum, x)) + (Self::run(nodes, *call_sum_2, x))
            }
        }
    }
    /// Runs stage 1 of `sum`, and returns its stage 2 as a closure.
    fn specialize(weights: &[i64]) -> impl ::staged::__private::Fn(i64) -> i64 + use<> {
        let boundary = Self::stage1(weights);
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(i64) -> i64 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
