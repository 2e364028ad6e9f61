//! Random programs mean the same unsplit, split, specialised, and printed and read back.

use super::{strategies, unsplit};
use crate::common::driver::with_deep_stack;
use crate::fault::Fault;
use crate::printer::definitions;
use crate::resolve::load;
use crate::search::{run, End, Limits, Outcome};
use crate::specialiser::{specialise, Abstraction, Strategy, Unfolding};
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Bool,
    List,
    /// From `Int` to `Int`.
    Function,
}

/// Each function's name, parameters and result.
const SIGNATURES: [(&str, [Type; 2], Type); 5] = [
    ("f", [Type::Int, Type::Int], Type::Int),
    ("g", [Type::List, Type::Int], Type::Int),
    ("h", [Type::List, Type::Function], Type::List),
    ("k", [Type::List, Type::List], Type::List),
    ("p", [Type::Bool, Type::List], Type::Bool),
];

struct Generator {
    random: Rng,
    /// Variable `v3` has the type at index 3.
    scope: Vec<Type>,
    /// How many of the functions may be called. It leaves out most endless recursion.
    callable: usize,
}

impl Generator {
    fn any_type(&mut self) -> Type {
        self.random.choice([Type::Int, Type::Bool, Type::List, Type::List, Type::Function]).unwrap()
    }

    fn program(&mut self) -> String {
        let mut text = String::new();
        for (index, (name, parameters, result)) in SIGNATURES.into_iter().enumerate() {
            self.callable = index + usize::from(self.random.u8(..4) < 3 * u8::from(index > 0));
            self.scope = parameters.into();
            // Most recursion should end, so most functions start by taking their list apart.
            let body = match parameters[0] {
                Type::List => self.list_case("v0", result, 2),
                _ => self.expr(result, 2),
            };
            text += &format!("{name} v0 v1 = {body}\n");
        }
        self.callable = SIGNATURES.len();
        self.scope = vec![Type::List, Type::Int, Type::Bool];
        let result = self.random.choice([Type::Int, Type::Bool, Type::List]).unwrap();
        text += &format!("goal v0 v1 v2 = PEVAL {}\n", self.expr(result, 4));
        self.scope.clear();
        let [list, int, bool] = [Type::List, Type::Int, Type::Bool].map(|wanted| self.expr(wanted, 1));
        text + &format!("main = goal (1 : {list} ? [2, 0] ? []) {int} {bool}\n")
    }

    fn leaf(&mut self, wanted: Type) -> String {
        let candidates: Vec<usize> = (0..self.scope.len()).filter(|&v| self.scope[v] == wanted).collect();
        if let Some(variable) = self.random.choice(candidates).filter(|_| self.random.u8(..5) > 0) {
            return format!("v{variable}");
        }
        let constants = match wanted {
            Type::Int => ["0", "1", "2", "(0 ? 1)"],
            Type::Bool => ["True", "False", "_", "_"],
            Type::List => ["[]", "[1]", "[0, 2]", "_"],
            Type::Function => ["((+) 1)", "((*) (1 ? 2))", "(f 0)", "((?) 3)"],
        };
        self.random.choice(constants).unwrap().to_owned()
    }

    fn list_case(&mut self, scrutinee: &str, wanted: Type, depth: u32) -> String {
        let (empty, head) = (self.expr(wanted, depth.saturating_sub(1)), self.scope.len());
        self.scope.extend([Type::Int, Type::List]);
        let other = self.expr(wanted, depth);
        self.scope.truncate(head);
        format!("case {scrutinee} of {{ [] -> {empty}; v{head} : v{} -> {other} }}", head + 1)
    }

    fn let_in(&mut self, wanted: Type, depth: u32) -> String {
        let (first, types) = (self.scope.len(), [self.any_type(), self.any_type()]);
        let is_recursive = self.random.u8(..3) == 0;
        if is_recursive {
            self.scope.extend(types);
        }
        let [one, other] = types.map(|bound| self.expr(bound, depth));
        self.scope.truncate(first);
        self.scope.extend(types);
        let body = self.expr(wanted, depth);
        self.scope.truncate(first);
        format!("let {{ v{first} = {one}; v{} = {other} }} in {body}", first + 1)
    }

    fn expr(&mut self, wanted: Type, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(wanted);
        };
        let (form, operator) = (self.random.u8(..14), self.random.choice(["+", "-", "*"]).unwrap());
        let mut parts = |types: [Type; 2]| types.map(|part| self.expr(part, depth));
        let text = match (form, wanted) {
            (0, _) => parts([wanted; 2]).join(" ? "),
            (1, _) => format!("if {} else {}", parts([Type::Bool, wanted]).join(" then "), self.leaf(wanted)),
            (2, _) => format!("case {}; 0 -> {} }}", parts([Type::Int, wanted]).join(" of { 1 -> "), self.leaf(wanted)),
            (3 | 4, _) => self.let_in(wanted, depth),
            (5, _) => {
                let scrutinee = self.expr(Type::List, depth);
                self.list_case(&scrutinee, wanted, depth)
            }
            (6, Type::Int) => parts([Type::Function, Type::Int]).join(" "),
            (7 | 8, Type::Int) => parts([Type::Int; 2]).join(operator),
            (6..=8, Type::Bool) => parts([Type::Int; 2]).join(" < "),
            (6..=9, Type::List) => parts([Type::Int, Type::List]).join(" : "),
            (6..=8, Type::Function) => format!("g {}", self.expr(Type::List, depth)),
            (13, _) | (_, Type::Function) => self.leaf(wanted),
            _ => {
                let fitting: Vec<_> =
                    SIGNATURES[..self.callable].iter().filter(|signature| signature.2 == wanted).collect();
                let Some((name, parameters, _)) = self.random.choice(fitting) else {
                    return self.leaf(wanted);
                };
                format!("{name} {}", parameters.map(|part| self.expr(part, depth)).join(" "))
            }
        };
        format!("({text})")
    }
}

fn assert_agrees(found: &Outcome, expected: &Outcome, context: &str) {
    match expected.end {
        // With more steps, it may have found more.
        End::Fault(Fault::OutOfSteps) => assert!(found.values.starts_with(&expected.values), "{context}"),
        end => {
            assert_eq!(found.values, expected.values, "{context}");
            match (found.end, end) {
                (End::Exhausted { .. }, End::Exhausted { .. }) => {}
                // A program that is printed and read back has places of its own.
                (End::Fault(Fault::At(_, found)), End::Fault(Fault::At(_, expected))) => {
                    assert_eq!(found, expected, "{context}");
                }
                (found, expected) => assert_eq!(found, expected, "{context}"),
            }
        }
    }
}

#[test]
fn every_way_of_running_a_random_program_agrees() {
    const PROGRAMS: u64 = 100;
    let short = Limits { steps: 2000, values: 30 };
    let long = Limits { steps: 20_000, ..short };
    // The others often run to the specialiser's limits, which takes too long here.
    let ends = |s: &Strategy| s.abstraction != Abstraction::None && s.unfolding != Unfolding::All;
    let mut with_values = 0;
    with_deep_stack(|| {
        for seed in 0..PROGRAMS {
            let text = Generator { random: Rng::with_seed(seed), scope: Vec::new(), callable: 0 }.program();
            let program = load(&text).unwrap();
            let expected = unsplit(&program, "main", &[], short);
            with_values += u64::from(!expected.values.is_empty());
            assert_agrees(&run::stage1(&program, None, "main").search(&[], long), &expected, &text);
            for strategy in strategies().filter(ends) {
                let residual = specialise(&program, strategy).program;
                let printed = definitions(&residual, &residual.reachable(["main".into()]));
                let context = format!("seed {seed}, {strategy:?}\n{text}\n{printed}");
                for program in [residual, load(&printed).expect(&context)] {
                    assert_agrees(&run::stage1(&program, None, "main").search(&[], long), &expected, &context);
                }
            }
        }
    });
    assert!(with_values > PROGRAMS / 2, "only {with_values} programs had a value");
}
