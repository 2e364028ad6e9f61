use staged::{staged, Next};

trait Source {
    type Unit;
}

struct Leaf<U = u8>(U);
struct Branch<U>(Leaf<U>);

#[staged]
impl<U> Leaf<U> {
    fn read<S: Source<Unit = U>>(&self, _source: Next<&S>) -> Next<u8> {
        next!(0)
    }
}

#[staged]
impl<U> Branch<U> {
    fn read<S: Source<Unit = U>>(&self, source: Next<&S>) -> Next<u8> {
        Leaf::read::<S>(&self.0, source)
    }
}

fn main() {}
