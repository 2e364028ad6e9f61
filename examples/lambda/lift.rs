//! Constants as Rust source. It is apart from `datum.rs`, which compiled programs include.

use super::datum::Datum;
use staged::Lift;

impl Lift for Datum {
    fn lift(&self) -> String {
        let mut lists = Vec::new();
        let whole = expression(self, &mut lists);
        if lists.is_empty() {
            whole
        } else {
            format!("{{ {} {whole} }}", lists.concat())
        }
    }
}

/// Each list gets a `let` in `lists`, so that the source is shallow however deep the constant is.
fn expression(datum: &Datum, lists: &mut Vec<String>) -> String {
    match datum {
        Datum::Int(n) => format!("Datum::Int({n})"),
        Datum::Bool(truth) => format!("Datum::Bool({truth})"),
        Datum::Symbol(name) => format!("Datum::symbol({name:?})"),
        Datum::Nil => "Datum::Nil".to_owned(),
        Datum::Pair(_) => {
            let (mut items, mut rest) = (Vec::new(), datum);
            while let Datum::Pair(pair) = rest {
                items.push(expression(&pair.car, lists));
                rest = &pair.cdr;
            }
            let (tail, name) = (expression(rest, lists), format!("list_{}", lists.len()));
            lists.push(format!("let {name} = Datum::list(vec![{}], {tail});", items.join(", ")));
            name
        }
    }
}
