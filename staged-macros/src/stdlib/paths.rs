//! What is known of std's items by their whole path.

use super::Class;

pub fn is_std_crate(name: &str) -> bool {
    matches!(name, "std" | "core" | "alloc")
}

/// The whole path of a primitive type, or of a name in the prelude.
pub fn prelude_path(name: &str) -> Option<Vec<String>> {
    let module = match name {
        "Option" => "core::option",
        "Some" | "None" => "core::option::Option",
        "Result" => "core::result",
        "Ok" | "Err" => "core::result::Result",
        "Vec" => "std::vec",
        "String" | "ToString" => "std::string",
        "Box" => "std::boxed",
        "ToOwned" => "std::borrow",
        "Clone" => "core::clone",
        "Default" => "core::default",
        "Copy" | "Send" | "Sized" | "Sync" | "Unpin" => "core::marker",
        "Drop" | "Fn" | "FnMut" | "FnOnce" => "core::ops",
        "drop" | "size_of" | "size_of_val" | "align_of" | "align_of_val" => "core::mem",
        "PartialEq" | "PartialOrd" | "Eq" | "Ord" => "core::cmp",
        "AsRef" | "AsMut" | "From" | "Into" | "TryFrom" | "TryInto" => "core::convert",
        "Iterator" | "IntoIterator" | "DoubleEndedIterator" | "ExactSizeIterator" => "core::iter",
        "Extend" | "FromIterator" => "core::iter",
        _ if is_primitive(name) => "core::primitive",
        _ => return None,
    };
    Some(module.split("::").chain([name]).map(str::to_owned).collect())
}

pub fn is_primitive(name: &str) -> bool {
    Class::of(name).is_primitive() || name == "str"
}

/// Whether the type `name` in std's `module` has a lifetime parameter.
pub fn has_lifetime(module: &str, name: &str) -> bool {
    match module {
        "str" | "slice" => !name.ends_with("Error") && !matches!(name, "FromStr" | "SliceIndex"),
        "fmt" => matches!(name, "Formatter" | "Arguments"),
        "cell" => matches!(name, "Ref" | "RefMut"),
        "path" => matches!(name, "Component" | "Components" | "Ancestors" | "Display" | "Iter"),
        _ => matches!(name, "Cow" | "Iter" | "IterMut" | "Keys" | "Values" | "Drain") || name.ends_with("Guard"),
    }
}
