//! Boolean rules over a row of numbers.

/// A test of a row. A comparison names a column and a constant.
pub enum Rule {
    Less(usize, i64),
    Greater(usize, i64),
    Equal(usize, i64),
    Not(Box<Rule>),
    And(Box<Rule>, Box<Rule>),
    Or(Box<Rule>, Box<Rule>),
}

pub const COLUMNS: usize = 8;
const VALUES: std::ops::Range<i64> = 0..100;

impl Rule {
    /// A rule of exactly `nodes` nodes.
    pub fn random(nodes: usize, rng: &mut fastrand::Rng) -> Self {
        Self::random_under(nodes, rng.bool(), rng)
    }

    /// `And` and `Or` alternate by level, which keeps most of the rule in play.
    fn random_under(nodes: usize, and: bool, rng: &mut fastrand::Rng) -> Self {
        if nodes == 1 {
            let compare = [Self::Less, Self::Less, Self::Greater, Self::Greater, Self::Equal];
            return compare[rng.usize(..compare.len())](rng.usize(..COLUMNS), rng.i64(VALUES));
        }
        if nodes % 2 == 0 || rng.u8(..20) == 0 {
            return Self::Not(Box::new(Self::random_under(nodes - 1, !and, rng)));
        }
        let left = rng.usize(nodes / 4..=nodes * 3 / 4).min(nodes - 2) | 1;
        let join = if and { Self::And } else { Self::Or };
        join(Box::new(Self::random_under(left, !and, rng)), Box::new(Self::random_under(nodes - 1 - left, !and, rng)))
    }
}

pub fn random_rows(count: usize, rng: &mut fastrand::Rng) -> Vec<[i64; COLUMNS]> {
    (0..count).map(|_| std::array::from_fn(|_| rng.i64(VALUES))).collect()
}
