//! Prints rows as a Markdown table, each as soon as it is measured.

use crate::{Figures, Row};

/// What a figure counts.
#[derive(Clone, Copy, Debug)]
pub enum Unit {
    Seconds,
    Bytes,
    Allocations,
    Factor,
}

impl Unit {
    fn show(self, figure: f64) -> String {
        match self {
            Unit::Seconds if figure < 1e-6 => format!("{} ns", three_digits(figure * 1e9)),
            Unit::Seconds if figure < 1e-3 => format!("{} µs", three_digits(figure * 1e6)),
            Unit::Seconds if figure < 1.0 => format!("{} ms", three_digits(figure * 1e3)),
            Unit::Seconds => format!("{} s", three_digits(figure)),
            Unit::Bytes => format!("{figure} B"),
            Unit::Allocations => format!("{figure}"),
            Unit::Factor => format!("×{}", three_digits(figure)),
        }
    }
}

fn three_digits(figure: f64) -> String {
    let decimals = (2.0 - figure.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{figure:.decimals$}")
}

/// A table that is being printed.
#[derive(Debug, Default)]
pub struct Report {
    rows: usize,
}

impl Report {
    /// Prints one row, after the heading if it is the first.
    pub fn print(&mut self, workload: &str, row: &Row, unit: Unit, figures: Figures) {
        if self.rows == 0 {
            print_line(["Workload", "Against", "Ours", "Theirs", "Ratio", "Goal"]);
            print_line(["---", "---", "--:", "--:", "--:", "---"]);
        }
        self.rows += 1;
        let Figures { ours, theirs } = figures;
        let ratio = if ours == theirs { 1.0 } else { ours / theirs };
        print_line([
            &format!("{workload}: {}", row.case),
            &row.against,
            &unit.show(ours),
            &unit.show(theirs),
            &three_digits(ratio),
            &verdict(ratio, row.goal),
        ]);
    }

    /// Ends the table.
    pub fn finish(self) {
        if self.rows > 0 {
            println!();
        }
    }
}

fn verdict(ratio: f64, goal: Option<f64>) -> String {
    match goal {
        Some(goal) if ratio <= goal => format!("≤ {goal:?}"),
        Some(goal) => format!("≤ {goal:?}, **missed**"),
        None => String::new(),
    }
}

fn print_line([case, against, ours, theirs, ratio, goal]: [&str; 6]) {
    println!("| {case:<48} | {against:<22} | {ours:>10} | {theirs:>10} | {ratio:>8} | {goal} |");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_over_its_goal_is_marked() {
        assert_eq!(verdict(1.0, Some(1.0)), "≤ 1.0");
        assert_eq!(verdict(1.01, Some(1.0)), "≤ 1.0, **missed**");
    }

    #[test]
    fn times_have_three_digits_in_a_fitting_unit() {
        assert_eq!(Unit::Seconds.show(1.234e-8), "12.3 ns");
        assert_eq!(Unit::Seconds.show(0.4567), "457 ms");
    }
}
