mod async_fn {
    use staged::{staged, Next};

    #[staged]
    fn same(x: Next<u8>) -> Next<impl std::future::Future<Output = u8>> {
        next!(async move { prev!(x) })
    }
}

mod extern_fn {
    use staged::{staged, Next};

    #[staged]
    fn same(x: Next<u8>) -> Next<u8> {
        x
    }

    extern "C" fn exported(x: u8) -> u8 {
        same::stage1().stage2(x)
    }
}

mod method_without_block {
    use staged::{staged, Next};

    struct Scale(u8);

    #[staged]
    impl Scale {
        fn apply(&self, x: Next<u8>) -> Next<u8> {
            x
        }
    }
}

mod named_like_a_primitive {
    mod renamed {
        use staged::{staged, Next};

        #[staged]
        fn starts_with(wanted: char, text: Next<&str>) -> Next<bool> {
            next!(prev!(text).starts_with(hold!(wanted)))
        }
    }

    mod alias {
        use staged::{staged, Next};

        #[staged(alias = starts_with)]
        fn char(wanted: char, text: Next<&str>) -> Next<bool> {
            next!(prev!(text).starts_with(hold!(wanted)))
        }
    }
}

mod nested_module {
    use staged::staged;

    #[staged]
    mod outer {
        #[staged::staged]
        pub mod inner {
            pub fn successor(x: staged::Next<u8>) -> staged::Next<u8> {
                next!(prev!(x) + 1)
            }
        }
    }
}

mod static_in_both_stages {
    use staged::{staged, Next};

    use std::sync::atomic::{AtomicU8, Ordering};

    static COUNT: AtomicU8 = AtomicU8::new(0);

    #[staged]
    fn count() -> Next<u8> {
        COUNT.fetch_add(1, Ordering::Relaxed);
        next!(COUNT.load(Ordering::Relaxed))
    }
}

mod r#struct {
    use staged::staged;

    #[staged]
    mod cells {
        use staged::Next;

        struct Cell {
            value: Next<u8>,
        }
    }
}

mod r#trait {
    mod function {
        use staged::{staged, Next};

        #[staged]
        fn eval(this: &u8, x: Next<u8>) -> Next<u8> {
            x
        }
    }

    mod method {
        use staged::{staged, Next};

        struct Expr;

        #[staged]
        impl Expr {
            fn eval(&self, x: Next<u8>) -> Next<u8> {
                x
            }
        }
    }
}

mod trait_impl {
    use staged::{staged, Next};

    trait Eval {
        fn eval(&self, x: u8) -> u8;
    }

    #[staged]
    fn eval(this: &u8, x: Next<u8>) -> Next<u8> {
        x
    }

    impl Eval for u8 {
        fn eval(&self, x: u8) -> u8 {
            eval::stage1(self).stage2(x)
        }
    }
}

mod type_in_both_stages {
    use staged::{staged, Next};

    struct Metres(u8);

    #[staged]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        let early = Metres(n);
        next!(Metres(prev!(x)).0 + hold!(early.0: u8))
    }
}

mod unknown_attribute {
    use staged::{staged, Next};

    #[staged]
    fn same(x: Next<u8>) -> Next<u8> {
        x
    }

    #[no_mangle]
    fn same_at_stage_2(boundary: &same, x: u8) -> u8 {
        boundary.stage2(x)
    }
}

mod unnamed_self_type {
    use staged::{staged, Next};

    trait Shape {}

    #[staged]
    fn same(shape: &dyn Shape, x: Next<u8>) -> Next<u8> {
        x
    }
}

mod unsafe_fn {
    use staged::{staged, Next};

    #[staged]
    fn same(x: Next<u8>) -> Next<u8> {
        unsafe { x }
    }
}
