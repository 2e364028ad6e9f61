mod callee_without_serde {
    use staged::{staged, Next};

    #[staged(serde)]
    fn double(x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * 2)
    }

    #[staged(serde)]
    fn twice(x: Next<u8>) -> Next<u8> {
        double(x)
    }
}
