//! The methods of std that are `const` in every Rust that generated code must build with.

#[rustfmt::skip]
const OF_INTEGERS: &[&str] = &[
    "checked_add", "checked_div", "checked_mul", "checked_neg", "checked_pow", "checked_rem", "checked_shl",
    "checked_shr", "checked_sub", "count_ones", "count_zeros", "leading_zeros", "pow", "rem_euclid", "reverse_bits",
    "rotate_left", "rotate_right", "saturating_add", "saturating_mul", "saturating_pow", "saturating_sub", "swap_bytes",
    "trailing_zeros", "wrapping_add", "wrapping_div", "wrapping_mul", "wrapping_neg", "wrapping_pow", "wrapping_rem",
    "wrapping_shl", "wrapping_shr", "wrapping_sub",
];

pub fn is_const_on_integers(method: &str) -> bool {
    OF_INTEGERS.contains(&method)
}

/// On a slice or a `str`.
pub fn is_const_on_slices(method: &str) -> bool {
    matches!(method, "len" | "is_empty")
}
