//! `late`: one line on a plain function, which stays as it is and gains the two stages.

#![deny(warnings)]

mod by_address;
mod compiler;
mod lints;
mod marked_code;
mod owned;
mod parameters;
mod plain_function;
mod reading;
mod receivers;
