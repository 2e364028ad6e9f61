//! Guards that hide their jump.

macro_rules! bail {
    ($error:expr) => {
        return Err($error)
    };
}

macro_rules! ensure {
    ($test:expr, $error:expr) => {
        if !$test {
            bail!($error);
        }
    };
}

macro_rules! when {
    ($test:expr, $value:expr) => {
        if $test {
            $value
        } else {
            0
        }
    };
}
