//! The methods that std gives numbers, `bool`, `char` and `str`, and that cannot change them.
//!
//! Rust finds each of these before a trait's `&mut self` method of the same name. Any other name may be such a method.

const OF_ALL: &str = "\
    borrow clamp clone clone_into eq fmt ge gt into le lt max min ne partial_cmp to_owned to_string try_into type_id";

const OF_INTEGERS: &str = "\
    abs_diff add bitand bitor bitxor checked_add checked_div checked_div_euclid checked_ilog checked_ilog10 \
    checked_ilog2 checked_mul checked_neg checked_pow checked_rem checked_rem_euclid checked_shl checked_shr \
    checked_sub cmp count_ones count_zeros div div_euclid hash ilog ilog10 ilog2 isqrt leading_ones leading_zeros \
    midpoint mul not overflowing_add overflowing_div overflowing_div_euclid overflowing_mul overflowing_neg \
    overflowing_pow overflowing_rem overflowing_rem_euclid overflowing_shl overflowing_shr overflowing_sub pow rem \
    rem_euclid reverse_bits rotate_left rotate_right saturating_add saturating_div saturating_mul saturating_pow \
    saturating_sub shl shr strict_add strict_div strict_div_euclid strict_mul strict_neg strict_pow strict_rem \
    strict_rem_euclid strict_shl strict_shr strict_sub sub swap_bytes to_be to_be_bytes to_le to_le_bytes \
    to_ne_bytes trailing_ones trailing_zeros unbounded_shl unbounded_shr unchecked_add unchecked_mul unchecked_shl \
    unchecked_shr unchecked_sub wrapping_add wrapping_div wrapping_div_euclid wrapping_mul wrapping_neg wrapping_pow \
    wrapping_rem wrapping_rem_euclid wrapping_shl wrapping_shr wrapping_sub";

const OF_SIGNED: &str = "\
    abs cast_unsigned checked_abs checked_add_unsigned checked_isqrt checked_sub_unsigned is_negative is_positive \
    neg overflowing_abs overflowing_add_unsigned overflowing_sub_unsigned saturating_abs saturating_add_unsigned \
    saturating_neg saturating_sub_unsigned signum strict_abs strict_add_unsigned strict_sub_unsigned unchecked_neg \
    unsigned_abs wrapping_abs wrapping_add_unsigned wrapping_sub_unsigned";

const OF_UNSIGNED: &str = "\
    borrowing_sub carrying_add carrying_mul carrying_mul_add cast_signed checked_add_signed checked_next_multiple_of \
    checked_next_power_of_two checked_signed_diff checked_sub_signed div_ceil index is_multiple_of is_power_of_two \
    next_multiple_of next_power_of_two overflowing_add_signed overflowing_sub_signed saturating_add_signed \
    saturating_sub_signed strict_add_signed strict_sub_signed wrapping_add_signed wrapping_sub_signed";

const OF_BYTES: &str = "\
    eq_ignore_ascii_case escape_ascii is_ascii is_ascii_alphabetic is_ascii_alphanumeric is_ascii_control \
    is_ascii_digit is_ascii_graphic is_ascii_hexdigit is_ascii_lowercase is_ascii_punctuation is_ascii_uppercase \
    is_ascii_whitespace to_ascii_lowercase to_ascii_uppercase";

const OF_FLOATS: &str = "\
    abs abs_sub acos acosh add asin asinh atan atan2 atanh cbrt ceil classify copysign cos cosh div div_euclid exp \
    exp2 exp_m1 floor fract hypot is_finite is_infinite is_nan is_normal is_sign_negative is_sign_positive \
    is_subnormal ln ln_1p log log10 log2 midpoint mul mul_add neg next_down next_up powf powi recip rem rem_euclid \
    round round_ties_even signum sin sin_cos sinh sqrt sub tan tanh to_be_bytes to_bits to_degrees to_int_unchecked \
    to_le_bytes to_ne_bytes to_radians total_cmp trunc";

const OF_BOOL: &str = "\
    bitand bitor bitxor cmp hash not then then_some";

const OF_CHAR: &str = "\
    cmp encode_utf16 encode_utf8 eq_ignore_ascii_case escape_debug escape_default escape_unicode hash is_alphabetic \
    is_alphanumeric is_ascii is_ascii_alphabetic is_ascii_alphanumeric is_ascii_control is_ascii_digit \
    is_ascii_graphic is_ascii_hexdigit is_ascii_lowercase is_ascii_punctuation is_ascii_uppercase \
    is_ascii_whitespace is_control is_digit is_lowercase is_numeric is_uppercase is_whitespace len_utf16 len_utf8 \
    to_ascii_lowercase to_ascii_uppercase to_digit to_lowercase to_uppercase";

const OF_STR: &str = "\
    add as_bytes as_ptr as_ref as_str bytes ceil_char_boundary char_indices chars cmp contains deref encode_utf16 \
    ends_with eq_ignore_ascii_case escape_debug escape_default escape_unicode find floor_char_boundary get \
    get_unchecked hash index into_boxed_bytes into_string is_ascii is_char_boundary is_empty len lines lines_any \
    match_indices matches parse repeat replace replacen rfind rmatch_indices rmatches rsplit rsplit_once \
    rsplit_terminator rsplitn slice_unchecked split split_ascii_whitespace split_at split_at_checked split_inclusive \
    split_once split_terminator split_whitespace splitn starts_with strip_prefix strip_suffix to_ascii_lowercase \
    to_ascii_uppercase to_lowercase to_socket_addrs to_uppercase trim trim_ascii trim_ascii_end trim_ascii_start \
    trim_end trim_end_matches trim_left trim_left_matches trim_matches trim_right trim_right_matches trim_start \
    trim_start_matches";

/// Whether the type called `scalar` has such a method.
pub fn has_reading_method(scalar: &str, method: &str) -> bool {
    let lists: &[&str] = match scalar {
        "u8" => &[OF_INTEGERS, OF_UNSIGNED, OF_BYTES],
        "f32" | "f64" => &[OF_FLOATS],
        "bool" => &[OF_BOOL],
        "char" => &[OF_CHAR],
        "str" => &[OF_STR],
        _ if scalar.starts_with('u') => &[OF_INTEGERS, OF_UNSIGNED],
        _ => &[OF_INTEGERS, OF_SIGNED],
    };
    lists.iter().chain(&[OF_ALL]).any(|list| list.split(' ').any(|own| own == method))
}
