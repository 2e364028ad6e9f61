//! What is wrong with a program, and where.

/// A byte offset into a program's text.
pub type Offset = usize;

/// A fault in a program or in its arguments. [`super::source::Source::report`] prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub at: Option<Offset>,
    pub message: String,
}

impl Error {
    /// A fault that belongs to no one place in the text.
    pub fn new(message: impl Into<String>) -> Self {
        Error { at: None, message: message.into() }
    }

    pub fn at(offset: Offset, message: impl Into<String>) -> Self {
        Error { at: Some(offset), message: message.into() }
    }
}
