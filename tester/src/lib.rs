//! A differential tester for `staged`.
