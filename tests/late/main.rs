//! `late`: one line on a plain function, which stays as it is and gains the two stages.

#![deny(warnings)]

mod plain_function;
