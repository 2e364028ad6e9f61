//! A staged call is a field that has the callee's boundary. Each stage calls its own half.
use staged::{staged, Next};
struct DoubleBoundaryData;
/// The boundary of `double`: what its stage 1 leaves for its stage 2.
struct DoubleBoundary {
    data: DoubleBoundaryData,
}
/// The boundary of `double`: what its stage 1 leaves for its stage 2.
type double = DoubleBoundary;
impl DoubleBoundary {
    /// Stage 1 of `double`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1() -> Self {
        let data;
        data = DoubleBoundaryData;
        DoubleBoundary { data }
    }
    /// Stage 2 of `double`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        x * 2
    }
    /// Runs stage 1 of `double`, and returns its stage 2 as a closure.
    fn specialize() -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1();
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
struct QuadrupleBoundaryData<T0> {
    double: T0,
    double_2: T0,
}
/// The boundary of `quadruple`: what its stage 1 leaves for its stage 2.
struct QuadrupleBoundary {
    data: QuadrupleBoundaryData<(double)>,
}
/// The boundary of `quadruple`: what its stage 1 leaves for its stage 2.
type quadruple = QuadrupleBoundary;
impl QuadrupleBoundary {
    /// Stage 1 of `quadruple`: does all the work that needs only the early arguments, and returns the boundary.
    fn stage1() -> Self {
        let data;
        let call_double: double = <double>::stage1();
        let call_double_2: double = <double>::stage1();
        data = QuadrupleBoundaryData {
            double: call_double,
            double_2: call_double_2,
        };
        QuadrupleBoundary { data }
    }
    /// Stage 2 of `quadruple`: finishes with the late arguments, as often as you like.
    fn stage2(&self, x: u32) -> u32 {
        let data = &self.data;
        let QuadrupleBoundaryData { double: call_double, double_2: call_double_2 } = data;
        call_double_2.stage2(call_double.stage2(x))
    }
    /// Runs stage 1 of `quadruple`, and returns its stage 2 as a closure.
    fn specialize() -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        let boundary = Self::stage1();
        boundary.into_closure()
    }
    fn into_closure(self) -> impl ::staged::__private::Fn(u32) -> u32 + use<> {
        move |x| self.stage2(x)
    }
}
const _: ::staged::__private::PhantomData<Next<()>> = ::staged::__private::PhantomData;
fn main() {}
