//! What split functions do, a module for each topic.

mod blocks;
mod branches;
mod calls;
mod closures;
mod collections;
mod drops;
mod entry_points;
mod evaluators;
mod events;
mod failure;
mod generics;
mod held_types;
mod items;
mod layout;
mod lifetimes;
mod loops;
mod macros;
mod markers;
mod memo;
mod mixed_types;
mod names;
mod programs;
mod tail_calls;
mod timing;
mod tuples;
mod walks;
