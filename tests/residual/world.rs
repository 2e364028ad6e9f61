//! What staged functions and their residual source both refer to. It is compiled into each batch too, with no `staged`.

use std::cell::RefCell;
use std::fmt::Debug;

thread_local! {
    static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

pub fn event<T: Debug>(value: T) -> T {
    EVENTS.with_borrow_mut(|events| events.push(format!("{value:?}")));
    value
}

/// The result of `run`, and the events on the way to it.
pub fn observe<T: Debug>(run: impl FnOnce() -> T) -> String {
    EVENTS.take();
    let result = run();
    format!("{result:?} after {:?}", EVENTS.take())
}

/// Its drop is an event.
pub struct Guard(pub i64);

impl Guard {
    pub fn peek(&self) -> i64 {
        self.0
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        event(("drop", self.0));
    }
}

pub fn double(value: i64) -> i64 {
    value * 2
}

#[derive(Clone, Debug)]
#[cfg_attr(test, derive(staged::Lift))]
pub enum Shape<T> {
    Empty,
    Dot(T, T),
    Named { r#type: String, parts: Vec<Shape<T>> },
    Framed(Box<Shape<T>>),
}

#[derive(Clone, Debug)]
#[cfg_attr(test, derive(staged::Lift))]
pub struct Label<'a>(pub &'a str, pub Marker);

#[derive(Clone, Debug)]
#[cfg_attr(test, derive(staged::Lift))]
pub struct Marker;

pub struct Polynomial(pub Vec<i64>);

impl Polynomial {
    pub const OFFSET: i64 = 100;
}

/// No two threads can share it.
#[derive(Debug)]
pub struct Name(pub std::rc::Rc<str>);

#[cfg(test)]
impl staged::Lift for Name {
    fn lift(&self) -> String {
        format!("Name({}.into())", staged::Lift::lift(&&*self.0))
    }
}

pub struct Scanner<'w> {
    pub words: &'w [&'w str],
}

impl Scanner<'_> {
    pub fn tidy(text: &str) -> &str {
        text.trim()
    }
}
