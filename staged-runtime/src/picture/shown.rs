//! A held value as text: by `Debug` where its type has it, and otherwise by the type's name.

use alloc::{format, string::String};
use core::fmt::{self, Debug, Write};
use core::ops::Deref;

const MOST_CHARACTERS: usize = 60;

/// Method lookup finds [`Shown::text`] if the type is `Debug`, and goes on to `Opaque::text` if not.
#[derive(Debug)]
pub struct Shown<'v, T>(Opaque<'v, T>);

#[derive(Debug)]
pub struct Opaque<'v, T>(&'v T);

impl<'v, T> Shown<'v, T> {
    pub fn new(value: &'v T) -> Self {
        Shown(Opaque(value))
    }
}

impl<T: Debug> Shown<'_, T> {
    pub fn text(&self) -> String {
        excerpt(format_args!("{:?}", self.0 .0))
    }
}

impl Shown<'_, u8> {
    /// A byte is as likely to be text as a number.
    pub fn byte(&self) -> String {
        match *self.0 .0 {
            letter if letter.is_ascii_graphic() => format!("{letter} {:?}", char::from(letter)),
            number => format!("{number}"),
        }
    }
}

impl<'v, T> Deref for Shown<'v, T> {
    type Target = Opaque<'v, T>;

    fn deref(&self) -> &Opaque<'v, T> {
        &self.0
    }
}

impl<T> Opaque<'_, T> {
    pub fn text(&self) -> String {
        excerpt(format_args!("<{}>", core::any::type_name::<T>()))
    }
}

/// Stops the formatting once it has enough, so a huge or deep value is never written out.
fn excerpt(value: fmt::Arguments<'_>) -> String {
    let mut start = Start { text: String::new(), room: MOST_CHARACTERS };
    if start.write_fmt(value).is_err() {
        start.text.push_str("… (cut short)");
    }
    start.text
}

struct Start {
    text: String,
    room: usize,
}

impl Write for Start {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        for character in more.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(character);
        }
        Ok(())
    }
}
