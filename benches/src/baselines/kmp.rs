//! Knuth-Morris-Pratt search.

pub struct Kmp {
    pattern: Box<[u8]>,
    /// The length of the longest proper border of each nonempty prefix.
    borders: Box<[usize]>,
}

impl Kmp {
    pub fn new(pattern: &[u8]) -> Self {
        let mut kmp = Self { pattern: pattern.into(), borders: vec![0; pattern.len()].into() };
        for (i, &byte) in pattern.iter().enumerate().skip(1) {
            kmp.borders[i] = kmp.advance(kmp.borders[i - 1], byte);
        }
        kmp
    }

    pub fn is_in(&self, text: &[u8]) -> bool {
        let mut matched = 0;
        self.pattern.is_empty()
            || text.iter().any(|&byte| {
                matched = self.advance(matched, byte);
                matched == self.pattern.len()
            })
    }

    fn advance(&self, mut matched: usize, byte: u8) -> usize {
        loop {
            if self.pattern[matched] == byte {
                return matched + 1;
            }
            if matched == 0 {
                return 0;
            }
            matched = self.borders[matched - 1];
        }
    }
}
