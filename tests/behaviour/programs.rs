//! Whole programs in everyday Rust, each checked against its plain function.

use staged::{staged, Next};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::{self, Write};

#[test]
fn a_router_binds_path_parameters() {
    #[staged(unsplit)]
    fn route<'p>(pattern: &str, path: Next<&'p str>) -> Next<Option<HashMap<String, &'p str>>> {
        let mut parts = next!(prev!(path).split('/'));
        let mut bound = next!(HashMap::new());
        for segment in pattern.split('/') {
            if segment == "*" {
                return next!(Some(prev!(bound)));
            }
            let part = next!(prev!(parts).next()?);
            if let Some(name) = segment.strip_prefix(':') {
                next!(prev!(bound).insert(hold!(name.to_string()).clone(), prev!(part)));
            } else {
                next!(if prev!(part) != hold!(segment) {
                    return None;
                });
            }
        }
        next!(prev!(parts).next().is_none().then_some(prev!(bound)))
    }
    for pattern in ["a/:x", "a/*", ":x/:y"] {
        for path in ["a", "a/1", "b/1", "a/1/2"] {
            assert_eq!(route::stage1(pattern).stage2(path), route(pattern, path));
        }
    }
    assert_eq!(route::stage1("a/:x").stage2("a/1").unwrap()["x"], "1");
}

#[test]
fn a_printf_parses_its_format_once() {
    #[staged(unsplit)]
    fn printf(format: &str, args: Next<&[i64]>, out: Next<&mut dyn Write>) -> Result<Next<fmt::Result>, String> {
        let mut chars = format.chars().peekable();
        let mut literal = String::new();
        let mut used = 0usize;
        while let Some(c) = chars.next() {
            if c != '%' {
                literal.push(c);
                continue;
            }
            if !literal.is_empty() {
                next!(prev!(out).write_str(&hold!(std::mem::take(&mut literal): String))?);
            }
            let mut width = 0usize;
            while let Some(digit) = chars.peek().and_then(|c| c.to_digit(10)) {
                width = width * 10 + digit as usize;
                chars.next();
            }
            match chars.next().ok_or("dangling %")? {
                'd' => next!(write!(prev!(out), "{:1$}", prev!(args)[hold!(used)], hold!(width))?),
                'x' => next!(write!(prev!(out), "{:w$x}", prev!(args)[hold!(used)], w = hold!(width))?),
                other => return Err(format!("no format %{other}")),
            }
            used += 1;
        }
        Ok(next!(prev!(out).write_str(&hold!(literal))))
    }
    let (mut split, mut plain) = (String::new(), String::new());
    printf::stage1("a%3d%x!").unwrap().stage2(&[7, 255], &mut split).unwrap();
    printf("a%3d%x!", &[7, 255], &mut plain).unwrap().unwrap();
    assert_eq!([split, plain], ["a  7ff!"; 2]);
    assert_eq!(printf::stage1("%q").unwrap_err(), "no format %q");
}

#[test]
fn a_sort_key_compares_rows_by_named_columns() {
    use std::cmp::Ordering;
    #[staged(unsplit)]
    fn compare(header: &[&str], keys: &str, a: Next<&[i32]>, b: Next<&[i32]>) -> Option<Next<Ordering>> {
        let mut order = next!(Ordering::Equal);
        for key in keys.split(',').map(str::trim) {
            let (descending, name) = match key.strip_prefix('-') {
                Some(name) => (true, name),
                None => (false, key),
            };
            let column = header.iter().position(|&title| title == name)?;
            let (left, right) = if descending { (b, a) } else { (a, b) };
            order = next!(prev!(order).then_with(|| prev!(left)[hold!(column)].cmp(&prev!(right)[hold!(column)])));
        }
        Some(order)
    }
    let by_keys = compare::specialize(&["a", "b"], "b, -a").unwrap();
    let mut rows = [[1, 2], [2, 2], [3, 1]];
    rows.sort_by(|a, b| by_keys(a, b));
    assert_eq!(rows, [[3, 1], [2, 2], [1, 2]]);
}

#[test]
fn a_schema_validates_documents() {
    enum Json {
        Null,
        Number(f64),
        List(Vec<Json>),
        Object(BTreeMap<String, Json>),
    }
    enum Schema {
        Number { min: Option<f64> },
        List(Box<Schema>),
        Object(Vec<(String, Schema)>),
        AnyOf(Vec<Schema>),
    }
    #[staged(unsplit)]
    impl Schema {
        fn check(&self, path: &str, json: Next<&Json>) -> Next<Result<(), String>> {
            let complaint = format!("bad {path}");
            match self {
                Schema::Number { min } => {
                    let n = next!(match prev!(json) {
                        Json::Number(n) => *n,
                        _ => return Err(hold!(complaint.clone()).clone()),
                    });
                    if let Some(min) = *min {
                        next!(if prev!(n) < hold!(min: f64) {
                            return Err(hold!(complaint).clone());
                        })
                    }
                }
                Schema::List(item) => next!({
                    let Json::List(items) = prev!(json) else {
                        return Err(hold!(complaint).clone());
                    };
                    items.iter().try_for_each(|json| prev!(item.check(&format!("{path}[]"), next!(json))))?;
                }),
                Schema::Object(fields) => {
                    for (name, schema) in fields {
                        let field = next!(match prev!(json) {
                            Json::Object(map) => map.get(&hold!(name.clone(): String)).unwrap_or(&Json::Null),
                            _ => &Json::Null,
                        });
                        next!(prev!(schema.check(&format!("{path}.{name}"), field))?);
                    }
                }
                Schema::AnyOf(options) => {
                    for option in options {
                        next!(if prev!(option.check(path, json)).is_ok() {
                            return Ok(());
                        });
                    }
                    return hold!(Err(complaint));
                }
            }
            next!(Ok(()))
        }
    }
    let positive = Schema::AnyOf(vec![Schema::Number { min: Some(0.0) }]);
    let schema = Schema::Object(vec![("a".into(), Schema::List(Box::new(positive)))]);
    let document = |n| Json::Object([("a".into(), Json::List(vec![Json::Number(n)]))].into());
    let validator = schema.check_stage1("$");
    for json in [document(1.0), document(-1.0), Json::Null] {
        assert_eq!(validator.stage2(&json), schema.check("$", &json));
    }
    assert_eq!(validator.stage2(&document(-1.0)), Err("bad $.a[]".into()));
}

#[test]
fn a_tape_machine_nests_stage_2_loops() {
    #[staged(unsplit)]
    fn run(code: &[u8], tape: Next<&mut [u8]>, head: Next<&mut usize>) {
        let mut pc = 0;
        while pc < code.len() {
            let op = code[pc];
            let repeats = code[pc..].iter().take_while(|&&other| other == op).count();
            match op {
                b'+' => next!(prev!(tape)[*prev!(head)] += hold!(repeats as u8)),
                b'-' => next!(prev!(tape)[*prev!(head)] -= hold!(repeats as u8)),
                b'>' => next!(*prev!(head) += hold!(repeats)),
                b'<' => next!(*prev!(head) -= hold!(repeats)),
                b'[' => {
                    let mut depth = 0;
                    let close = code[pc..].iter().position(|&op| {
                        depth += i32::from(op == b'[') - i32::from(op == b']');
                        depth == 0
                    });
                    let end = pc + close.expect("brackets match");
                    next!(while prev!(tape)[*prev!(head)] != 0 {
                        prev!(run(&code[pc + 1..end], tape, head));
                    });
                    pc = end + 1;
                    continue;
                }
                _ => {}
            }
            pc += repeats;
        }
    }
    let mut tape = [0; 3];
    run::stage1(b"+++[>++[>++<-]<-]").stage2(&mut tape, &mut 0);
    assert_eq!(tape, [0, 0, 12]);
}

#[test]
fn a_transform_computes_its_twiddles_early() {
    #[staged(unsplit)]
    fn fft(n: usize, data: Next<&mut [(f64, f64)]>) {
        assert!(n.is_power_of_two() && n > 1);
        for i in 0..n {
            let j = i.reverse_bits() >> (usize::BITS - n.trailing_zeros());
            if i < j {
                next!(prev!(data).swap(hold!(i), hold!(j)));
            }
        }
        let mut half = 1usize;
        while half < n {
            for start in (0..n).step_by(2 * half) {
                for k in 0..half {
                    let angle = -std::f64::consts::PI * k as f64 / half as f64;
                    let (low, high) = (start + k, start + k + half);
                    let (a, mut b) = (next!(prev!(data)[hold!(low)]), next!(prev!(data)[hold!(high)]));
                    if k != 0 {
                        b = next!({
                            let (re, im) = prev!(b);
                            let (cos, sin) = (hold!(angle.cos()), hold!(angle.sin()));
                            (re * cos - im * sin, re * sin + im * cos)
                        });
                    }
                    next! {
                        prev!(data)[hold!(low)] = (prev!(a).0 + prev!(b).0, prev!(a).1 + prev!(b).1);
                        prev!(data)[hold!(high)] = (prev!(a).0 - prev!(b).0, prev!(a).1 - prev!(b).1);
                    }
                }
            }
            half *= 2;
        }
    }
    let mut split = [1.0, 2.0, 0.0, 5.0, 3.0, 0.0, 1.0, 4.0].map(|re| (re, 0.0));
    let mut plain = split;
    fft::stage1(8).stage2(&mut split);
    fft(8, &mut plain);
    assert_eq!((split, split[0]), (plain, (16.0, 0.0)));
}

#[test]
fn a_sorting_network_moves_late_values_by_early_indices() {
    #[staged(unsplit)]
    fn median(n: usize, input: Next<&[i32]>) -> Next<i32> {
        let mut wires: Vec<_> = (0..n).map(|i| next!(prev!(input)[hold!(i)])).collect();
        for round in 0..n {
            for i in (round % 2..n - 1).step_by(2) {
                let (a, b) = (wires[i], wires[i + 1]);
                wires[i] = next!(prev!(a).min(prev!(b)));
                wires[i + 1] = next!(prev!(a).max(prev!(b)));
            }
        }
        wires.reverse();
        wires.swap_remove(wires.len() / 2)
    }
    assert_eq!(median::stage1(5).stage2(&[9, 1, 7, 3, 5]), 5);
}

#[test]
fn a_glob_backtracks_at_stage_2() {
    #[staged(unsplit)]
    fn glob(pattern: &[char], text: Next<&str>) -> Next<bool> {
        match pattern {
            [] => next!(prev!(text).is_empty()),
            ['*'] => next!(true),
            ['*', rest @ ..] => next!((0..=prev!(text).len())
                .filter_map(|at| prev!(text).get(at..))
                .any(|tail| prev!(glob(rest, next!(tail))))),
            [c, rest @ ..] => {
                next!(prev!(text).strip_prefix(hold!(*c)).is_some_and(|tail| prev!(glob(rest, next!(tail)))))
            }
        }
    }
    let pattern = ['a', '*', 'é', '*'];
    let matches = glob::specialize(&pattern);
    assert_eq!(["aé", "abéc", "ab", ""].map(matches), [true, true, false, false]);
}

#[test]
fn a_decoder_reads_the_fields_of_an_early_layout() {
    use std::io::{self, Read};
    #[derive(Clone, Copy)]
    enum Field {
        Skip(u64),
        Byte,
        Word { big_endian: bool },
    }
    #[staged(unsplit)]
    fn decode<R: Read>(layout: &[Field], mut source: Next<R>) -> Next<io::Result<Vec<u16>>> {
        let count = layout.iter().filter(|field| !matches!(field, Field::Skip(_))).count();
        let mut values = next!(Vec::with_capacity(hold!(count)));
        for field in layout.iter().copied() {
            let value = match field {
                Field::Skip(0) => continue,
                Field::Skip(n) => {
                    next!(io::copy(&mut prev!(source).by_ref().take(hold!(n: u64)), &mut io::sink())?);
                    continue;
                }
                Field::Byte => next!({
                    let mut byte = [0];
                    prev!(source).read_exact(&mut byte)?;
                    byte[0].into()
                }),
                Field::Word { big_endian } => {
                    let mut bytes = next!([0; 2]);
                    next!(prev!(source).read_exact(&mut prev!(bytes))?);
                    if big_endian {
                        next!(prev!(bytes).reverse())
                    }
                    next!(u16::from_le_bytes(prev!(bytes)))
                }
            };
            next!(prev!(values).push(prev!(value)));
        }
        next!(Ok(prev!(values)))
    }
    let decoder = decode::stage1(&[Field::Byte, Field::Skip(1), Field::Word { big_endian: true }]);
    assert_eq!(decoder.stage2(&[7, 0, 1, 2][..]).unwrap(), [7, 258]);
    assert!(decoder.stage2(&[7, 0, 1][..]).is_err());
}

#[test]
fn a_parser_and_evaluator_in_one_parses_only_at_stage_1() {
    struct Parser<'s> {
        rest: std::iter::Peekable<std::str::Chars<'s>>,
    }
    #[staged(unsplit)]
    impl Parser<'_> {
        fn eat(&mut self, c: char) -> bool {
            self.rest.next_if_eq(&c).is_some()
        }
        fn sum(&mut self, x: Next<i32>) -> Result<Next<i32>, String> {
            let mut total = self.atom(x)?;
            loop {
                if self.eat('+') {
                    let right = self.atom(x)?;
                    total = next!(prev!(total) + prev!(right));
                } else if self.eat('-') {
                    total = next!(prev!(total) - prev!(self.atom(x)?));
                } else {
                    break Ok(total);
                }
            }
        }
        fn atom(&mut self, x: Next<i32>) -> Result<Next<i32>, String> {
            Ok(match self.rest.next() {
                Some('x') => x,
                Some(c @ '0'..='9') => hold!(c as i32 - 48),
                Some('(') => {
                    let inner = self.sum(x)?;
                    if !self.eat(')') {
                        Err("unclosed")?;
                    }
                    inner
                }
                other => return Err(format!("unexpected {other:?}")),
            })
        }
    }
    let parser = |text: &'static str| Parser { rest: text.chars().peekable() };
    assert_eq!(parser("9-(x+2)+x+x").sum_stage1().unwrap().stage2(3), 10);
    assert_eq!(parser("9-(x+2)+x+x").sum(3), Ok(10));
    assert_eq!(parser("(x").sum_stage1().unwrap_err(), "unclosed");
}

#[test]
fn a_word_filter_builds_its_set_once() {
    #[staged(unsplit)]
    fn censor<S: AsRef<str>>(banned: impl IntoIterator<Item = S>, fold_case: bool, text: Next<&str>) -> Next<String> {
        let banned: HashSet<String> = banned.into_iter().map(|word| word.as_ref().to_owned()).collect();
        if banned.is_empty() {
            return next!(prev!(text).to_owned());
        }
        next!(prev!(text)
            .split(' ')
            .map(|word| {
                let key: std::borrow::Cow<'_, str> =
                    prev!(if fold_case { next!(word.to_lowercase().into()) } else { next!(word.into()) });
                if hold!(banned).contains(&*key) {
                    "***"
                } else {
                    word
                }
            })
            .collect::<Vec<_>>()
            .join(" "))
    }
    assert_eq!(censor::stage1(["b"], true).stage2("a B"), "a ***");
    assert_eq!(censor::stage1(["b"], false).stage2("a B"), censor(["b"], false, "a B"));
}

#[test]
fn an_interpreter_resolves_scoped_variables_early() {
    #[staged(unsplit)]
    mod language {
        use staged::Next;

        pub enum Term {
            Number(i64),
            Variable(&'static str),
            Let(&'static str, Box<[Term; 2]>),
            Product(Vec<Term>),
        }

        fn eval(term: &Term, scope: &mut Vec<(&'static str, Next<i64>)>) -> Result<Next<i64>, String> {
            match term {
                &Term::Number(n) => Ok(hold!(n)),
                Term::Variable(name) => {
                    let slot = scope.iter().rposition(|(bound, _)| bound == name);
                    Ok(scope[slot.ok_or_else(|| format!("unbound {name}"))?].1)
                }
                Term::Let(name, parts) => {
                    let value = eval(&parts[0], scope)?;
                    scope.push((name, value));
                    let result = eval(&parts[1], scope);
                    scope.pop();
                    result
                }
                Term::Product(factors) => {
                    let mut product = next!(1);
                    for factor in factors {
                        next!(prev!(product) *= prev!(eval(factor, scope)?));
                    }
                    Ok(product)
                }
            }
        }

        pub fn run(term: &Term, x: Next<i64>) -> Result<Next<i64>, String> {
            eval(term, &mut vec![("x", x)])
        }
    }
    use language::Term::{Let, Number, Product, Variable};
    let square = Product(vec![Variable("x"), Variable("x")]);
    let term = Product(vec![Let("x", Box::new([Number(3), square])), Variable("x")]);
    assert_eq!(language::run::stage1(&term).unwrap().stage2(2), 18);
    assert_eq!(language::run(&term, 2), Ok(18));
    assert_eq!(language::run::stage1(&Variable("y")).unwrap_err(), "unbound y");
}
