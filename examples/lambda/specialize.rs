//! The specialiser: the paper's Figure 3, which runs the static operators of a two-level term and
//! builds code for the underlined ones.

use super::annotate::annotate;
use super::check::check;
use super::datum::Datum;
use super::interpret::{binary, unary};
use super::syntax::{Kind, Name, Term, Time};
use super::text::abridged;
use crate::common::env::Env;
use crate::common::error::{Error, Offset};
use crate::common::stack;
use std::rc::Rc;

/// Unfolding copies code, so a small term can have a residual term too large to print.
const MAX_RESIDUAL_NODES: usize = 200_000;

/// The free variables that have a value are static, and the others dynamic.
pub fn assumptions<'t>(term: &'t Term, known: &[(&str, Datum)]) -> Vec<(&'t str, Time)> {
    let time = |name: &str| match known.iter().find(|(given, _)| *given == name) {
        Some(_) => Time::Static,
        None => Time::Dynamic,
    };
    let free = term.free_variables().into_iter();
    free.map(|name| (name, time(name))).collect()
}

/// The residual term: a plain term over the free variables that `known` leaves open.
pub fn specialize(term: &Term, known: &[(&str, Datum)]) -> Result<Rc<Term>, Error> {
    let assumptions = assumptions(term, known);
    let annotated = annotate(term, &assumptions);
    check(&annotated, &assumptions)?;

    let free = term.free_variables();
    let open = (free.iter()).map(|&name| (name, Value::Code(Code::variable(term.at, name.into()))));
    let given = (known.iter()).map(|(name, datum)| (*name, Value::Const(datum.clone())));
    let env = open.chain(given).collect();
    let mut specializer = Specializer { free, fresh: 0 };
    Ok(specializer.code(&annotated, &env)?.term)
}

type Bindings<'t> = Env<(&'t str, Value<'t>)>;

#[derive(Clone)]
enum Value<'t> {
    Const(Datum),
    Closure(&'t str, &'t Term, Bindings<'t>),
    /// The fixed point of a function, unrolled whenever it is applied.
    Fixed(Rc<Value<'t>>),
    Code(Code),
}

#[derive(Clone)]
struct Code {
    term: Rc<Term>,
    nodes: usize,
}

impl Code {
    fn variable(at: Offset, name: Name) -> Code {
        let term = Term::new(at, Kind::Var(name));
        Code { term, nodes: 1 }
    }
}

/// Why a static computation has no value.
enum Stop {
    /// An operator failed, as this code does. The program may never get there, so the code is kept.
    Fails(Code),
    TooDeep(Offset),
    TooLarge(Offset),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        let (at, message) = match stop {
            Stop::Fails(code) => (code.term.at, format!("`{}` fails", abridged(&code.term))),
            Stop::TooDeep(at) => {
                let advice = "write `_fix` to keep the recursion in the residual term";
                (at, format!("unfolding goes too deep; {advice}"))
            }
            Stop::TooLarge(at) => {
                let message = format!("the residual term has over {MAX_RESIDUAL_NODES} nodes");
                (at, message)
            }
        };
        Error::at(at, message)
    }
}

struct Specializer<'t> {
    free: Vec<&'t str>,
    fresh: usize,
}

impl<'t> Specializer<'t> {
    fn reduce(&mut self, term: &'t Term, env: &Bindings<'t>) -> Result<Value<'t>, Stop> {
        if term.time == Time::Dynamic {
            return self.build(term, env).map(Value::Code);
        }
        match &term.kind {
            Kind::Const(datum) => Ok(Value::Const(datum.clone())),
            Kind::Var(name) => Ok(env.find(name).unwrap_or_else(|| confused()).clone()),
            Kind::Lift(inner) => {
                let term = Term::new(term.at, Kind::Const(self.constant(inner, env)?));
                Ok(Value::Code(Code { term, nodes: 1 }))
            }
            Kind::Lambda(name, body) => Ok(Value::Closure(name, body, env.clone())),
            Kind::Apply(function, argument) => {
                let (function, argument) = (self.reduce(function, env)?, self.reduce(argument, env)?);
                self.apply(&function, argument, term.at)
            }
            Kind::Fix(function) => {
                let function = Rc::new(self.reduce(function, env)?);
                self.apply(&function, Value::Fixed(function.clone()), term.at)
            }
            Kind::If(test, yes, no) => {
                let test = self.constant(test, env)?;
                let truth = test.truth().map_err(|_| fails(term, &[&test]))?;
                self.reduce(if truth { yes } else { no }, env)
            }
            Kind::Unary(op, a) => {
                let a = self.constant(a, env)?;
                (unary(*op, &a).map(Value::Const)).map_err(|_| fails(term, &[&a]))
            }
            Kind::Binary(op, a, b) => {
                let (a, b) = (self.constant(a, env)?, self.constant(b, env)?);
                (binary(*op, &a, &b).map(Value::Const)).map_err(|_| fails(term, &[&a, &b]))
            }
        }
    }

    fn apply(&mut self, function: &Value<'t>, argument: Value<'t>, at: Offset) -> Result<Value<'t>, Stop> {
        match function {
            _ if stack::exhausted() => Err(Stop::TooDeep(at)),
            Value::Closure(name, body, env) => self.reduce(body, &env.with((name, argument))),
            Value::Fixed(step) => {
                let unrolled = self.apply(step, function.clone(), at)?;
                self.apply(&unrolled, argument, at)
            }
            Value::Const(_) | Value::Code(_) => confused(),
        }
    }

    /// The rule for every underlined operator: the same operator, over the code of its operands.
    fn build(&mut self, term: &'t Term, env: &Bindings<'t>) -> Result<Code, Stop> {
        let (mut kind, mut env) = (term.kind.clone(), env.clone());
        if let (Kind::Lambda(name, _), Kind::Lambda(renamed, _)) = (&term.kind, &mut kind) {
            *renamed = self.new_name(name);
            env = env.with((name, Value::Code(Code::variable(term.at, renamed.clone()))));
        }
        let operands = term.kind.children().into_iter();
        let operands = operands.map(|operand| self.code(operand, &env));
        let operands: Vec<Code> = operands.collect::<Result<_, _>>()?;
        let nodes = 1 + operands.iter().map(|code| code.nodes).sum::<usize>();
        if nodes > MAX_RESIDUAL_NODES {
            return Err(Stop::TooLarge(term.at));
        }
        let mut operands = operands.into_iter();
        let kind = kind.map(|_| operands.next().expect("one for each child").term);
        let term = Term::new(term.at, kind);
        Ok(Code { term, nodes })
    }

    fn constant(&mut self, term: &'t Term, env: &Bindings<'t>) -> Result<Datum, Stop> {
        match self.reduce(term, env)? {
            Value::Const(datum) => Ok(datum),
            _ => confused(),
        }
    }

    fn code(&mut self, term: &'t Term, env: &Bindings<'t>) -> Result<Code, Stop> {
        match self.reduce(term, env) {
            Ok(Value::Code(code)) | Err(Stop::Fails(code)) => Ok(code),
            Ok(_) => confused(),
            Err(stop) => Err(stop),
        }
    }

    fn new_name(&mut self, old: &str) -> Name {
        loop {
            self.fresh += 1;
            let name = format!("{}_{}", old.trim_end_matches('?'), self.fresh);
            if !self.free.contains(&name.as_str()) {
                return name.into();
            }
        }
    }
}

/// Code for the operator of `term` on the constants that it failed on. The branches of a failed
/// `if` are never reached, so any constant does for them.
fn fails(term: &Term, operands: &[&Datum]) -> Stop {
    let mut operands = operands.iter().map(|&datum| datum.clone());
    let constant = |part: &Term| Term::new(part.at, Kind::Const(operands.next().unwrap_or(Datum::Nil)));
    let kind = term.kind.map(constant);
    let nodes = 1 + kind.children().len();
    let term = Term::new(term.at, kind);
    Stop::Fails(Code { term, nodes })
}

fn confused() -> ! {
    unreachable!("a well-annotated term does not go wrong")
}
