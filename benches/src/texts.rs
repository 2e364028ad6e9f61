//! Texts to search.

/// Random letters and spaces, the common ones about as often as in English.
pub fn letters(len: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    const WEIGHTED: &[u8] =
        b"                  eeeeeeeeeetttttttaaaaaaooooooiiiiiinnnnnnssssshhhhhrrrrrdddlllccuummwwffggyyppbvkjxqz";
    drawn_from(WEIGHTED, len, rng)
}

/// Four letters, so that no branch on them can be predicted.
pub fn dna(len: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    drawn_from(b"ACGT", len, rng)
}

fn drawn_from(alphabet: &[u8], len: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}
