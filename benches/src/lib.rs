//! Stage 2 against hand-written code.
