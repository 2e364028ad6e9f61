//! The language in which the tables give a type, in terms of a call's receiver and arguments.

#[derive(Clone, Copy)]
pub enum TypeRule {
    Unknown,
    Unit,
    Bool,
    Char,
    U8,
    U32,
    I32,
    Usize,
    Str,
    /// `String`
    OwnedStr,
    Ordering,

    /// The receiver, behind any references.
    Same,
    /// The receiver's element, item or success.
    Item,
    /// A shared reference to a map's key.
    Key,
    /// A map's value.
    Value,
    /// What a `for` loop over the receiver binds.
    OwnItems,
    /// What is in the receiver, if that is a `Box`, an `Rc` or an `Arc`.
    Pointee,
    /// What the receiver's success points to, if that is a `String` or a smart pointer.
    Dereferenced,
    Cloned,
    /// As `Cloned`, but a slice gives a `Vec`.
    Owned,
    /// The unsigned integer of the receiver's width.
    Unsigned,

    FirstArgument,
    LastArgument,
    /// What a `for` loop over the first argument binds.
    OtherItems,
    /// The same, if the argument is mixed.
    OtherMixedItems,
    /// The first argument's element.
    OtherElements,
    /// What the last argument returns.
    ClosureResult,
    /// What is in the `Option` that the last argument returns.
    ClosureSuccess,
    /// The type in the turbofish.
    Spelled,
    /// The same, with any `_` taken as ground.
    SpelledWhole,
    /// The type that the whole call should have.
    Expected,

    /// A reference that lives as long as the receiver. It is mutable if the method's name ends in `_mut`.
    Lent(&'static TypeRule),
    LentMut(&'static TypeRule),
    /// A short-lived shared reference.
    Borrowed(&'static TypeRule),
    Slice(&'static TypeRule),
    VecOf(&'static TypeRule),
    Boxed(&'static TypeRule),
    Iter(&'static TypeRule),
    Pair(&'static TypeRule, &'static TypeRule),
    /// `Option<_>`
    Maybe(&'static TypeRule),
    /// `Result<_, _>`
    Fallible(&'static TypeRule, &'static TypeRule),
    /// The receiver's `Option` or `Result` around another success.
    Rewrapped(&'static TypeRule),
    /// What a reference points to.
    Inside(&'static TypeRule),
    /// What a `for` loop over this binds.
    ItemsOf(&'static TypeRule),

    /// A reference to an element, or to a slice if the argument is a range.
    OneOrMany,
    /// `String`, if the elements are text.
    Joined,
    /// The spelled collection, of the receiver's items.
    Collection,
    /// The number that the items add up to.
    Total,
    /// What the first argument and the closure's result have in common.
    Folded,
    /// The closure's result, if that is the same kind of thing as the receiver.
    Chained,
    ItemOrDefault,
    ItemOrExpected,
}
