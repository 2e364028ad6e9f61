//! The ways in which a program tries to mislead the macro.

use super::program::Site;

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $(/ $outside:ident)?,)*) => {
        /// A kind named `Outside…` has the code of its namesake, but only a definition outside the staged item shows
        /// what that code does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Kind {
            $($(#[$doc])* $kind, $($outside,)?)*
        }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Kind::$kind, $(Kind::$outside,)?)*];
            pub const OUTSIDE: &[Kind] = &[$($(Kind::$outside,)?)*];

            /// What this kind becomes when the program's definitions stand at `site`.
            pub fn at(self, site: Site) -> Kind {
                match (self, site) {
                    $($((Kind::$kind, Site::Outside) => Kind::$outside,)?)*
                    _ => self,
                }
            }
        }
    };
}

kinds! {
    /// A user's type has a method with one of std's names, which changes its receiver.
    Methods / OutsideMethods,
    /// A trait gives such a method to an integer or a `&str`.
    TraitMethods / OutsideTraitMethods,
    /// A user's iterator has its own `all`, `any`, `fold`, `for_each` and `map`.
    OwnIterators / OutsideOwnIterators,
    /// Aliases of numbers, vectors and `&mut`.
    Aliases / OutsideAliases,
    AliasedCells / OutsideAliasedCells,
    /// Wherever the alias stands, the name `lock` shows these.
    AliasedLocks,
    /// The argument that is skipped or repeated shows its effect in the call.
    SkippingMacros,
    RepeatingMacros,
    BindingMacros / OutsideBindingMacros,
    GuardMacros / OutsideGuardMacros,
    ChangingMacros / OutsideChangingMacros,
    /// A macro in the body uses a variable that it is not given.
    CapturingMacros,
    JumpingMacros / OutsideJumpingMacros,
    QuotingMacros / OutsideQuotingMacros,
    /// Compound assignments, and those through indexes, fields and references.
    Assignments,
    Destructuring,
    /// Effects in both the place and the value of an assignment.
    AssignmentOrder,
    /// Effects in receivers, arguments, operands and fields.
    OperandOrder,
    /// Effects in the source and the other arguments of an iterator's method.
    IteratorOrder,
    /// Effects in the message of an assertion.
    AssertMessages,
    /// An assertion with no message, which quotes its condition.
    AssertText,
    /// Values with destructors that live to the end of a statement.
    Temporaries,
    /// A `use`, an item or a closure in the body hides a staged function.
    HiddenFunctions,
    /// Items in the body with their own `self` and parameters.
    NestedItems,
    Shadowing,
    Addresses,
    /// `Rc::get_mut` and the counts of an `Rc`.
    Uniqueness,
}
