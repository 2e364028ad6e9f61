//! What a method's name says about what it does with its receiver.

use crate::items::ty::{Class, Ty};
use crate::syntax::tree::Node;

fn is_among(name: &str, names: &str) -> bool {
    names.split_whitespace().any(|known| known == name)
}

/// Whether the method leaves a receiver of this type as it is. A name counts for more on a type of std's.
pub fn only_reads(name: &str, receiver: &Ty) -> bool {
    const OF_ANYTHING: &str = "len is_empty clone iter cmp partial_cmp eq ne as_ref as_str as_slice as_bytes";
    const OF_STD: &str = "get first last front back peek contains contains_key starts_with ends_with capacity keys \
        values range chunks chunks_exact windows split split_at split_first split_last split_once split_whitespace \
        rsplit splitn lines chars char_indices bytes find rfind trim trim_start trim_end strip_prefix strip_suffix \
        parse join concat repeat binary_search binary_search_by binary_search_by_key partition_point as_deref \
        first_key_value last_key_value union intersection difference";
    let data = receiver.referent();
    let is_std = data.element().is_some() || !matches!(data.class(), Class::Other | Class::Range);
    if data.is_primitive() || data.class() == Class::Str {
        return !name.ends_with("_assign") && !name.starts_with("make_") && name != "clone_from";
    }
    is_among(name, OF_ANYTHING)
        || name.starts_with("to_") && name != "to_mut"
        || is_std && (is_among(name, OF_STD) || name.starts_with("is_"))
}

/// Whether the method takes a receiver of this type by value.
pub fn consumes(name: &str, receiver: &Ty) -> bool {
    const OF_OPTIONALS: &str = "map map_or map_or_else map_err and and_then or or_else ok err ok_or ok_or_else \
        filter flatten zip is_some_and is_ok_and is_none_or cloned copied";
    !matches!(receiver, Ty::Ref(..))
        && (name.starts_with("into")
            || name.starts_with("unwrap")
            || name == "expect"
            || matches!(receiver.class(), Class::Option | Class::Result) && is_among(name, OF_OPTIONALS)
            || matches!(receiver, Ty::Iter(_))
            || receiver.class() == Class::Range && !is_among(name, "contains len is_empty clone start end"))
}

/// Whether the result of the method keeps no borrow of the receiver itself.
pub fn releases(name: &str) -> bool {
    const RELEASING: &str = "pop pop_back pop_front remove swap_remove take replace next next_back nth split_off \
        clone len count sum product parse";
    is_among(name, RELEASING) || name.starts_with("to_") && name != "to_mut"
}

/// Whether `call` looks like a method of one of std's cells, locks, atomics or channels.
pub fn uses_a_cell(name: &str, call: &Node) -> bool {
    let has_ordering = || {
        let last = call.parts.last().and_then(|last| last.head_name());
        last.is_some_and(|last| is_among(&last.to_string(), "Relaxed Acquire Release AcqRel SeqCst"))
    };
    match call.parts.len() - 1 {
        0 => is_among(name, "get borrow borrow_mut lock try_lock read write recv try_recv elapsed"),
        _ => has_ordering() || is_among(name, "get_or_init with_borrow with_borrow_mut"),
    }
}

/// Whether a type of this name can change behind a shared reference.
pub fn is_cell(name: &str) -> bool {
    const CELLS: &str = "Cell RefCell UnsafeCell OnceCell OnceLock Mutex RwLock Sender SyncSender Receiver";
    is_among(name, CELLS) || name.starts_with("Atomic")
}

/// Methods of `Option` and `Result` that leave a success as it is.
pub fn only_changes_failure(name: &str) -> bool {
    is_among(name, "map_err inspect_err ok ok_or ok_or_else context with_context wrap_err")
}
