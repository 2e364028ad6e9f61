//! A rule compiled to closures.

use crate::rule::Rule;

pub type Test = Box<dyn Fn(&[i64]) -> bool>;

pub fn compile(rule: &Rule) -> Test {
    match *rule {
        Rule::Less(column, bound) => Box::new(move |row| row[column] < bound),
        Rule::Greater(column, bound) => Box::new(move |row| row[column] > bound),
        Rule::Equal(column, value) => Box::new(move |row| row[column] == value),
        Rule::Not(ref a) => {
            let a = compile(a);
            Box::new(move |row| !a(row))
        }
        Rule::And(ref a, ref b) => {
            let (a, b) = (compile(a), compile(b));
            Box::new(move |row| a(row) && b(row))
        }
        Rule::Or(ref a, ref b) => {
            let (a, b) = (compile(a), compile(b));
            Box::new(move |row| a(row) || b(row))
        }
    }
}
