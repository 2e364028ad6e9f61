//! The well-annotatedness check: the paper's Figure 4, by unification.

use super::syntax::{Kind, Term, Time};
use crate::common::arguments::missing_input;
use crate::common::env::Env;
use crate::common::error::Error;
use crate::common::unify::{Constructor, Type, Types};

#[derive(Clone, Copy, PartialEq)]
enum TwoLevel {
    /// `S`, a constant, or `D`, code.
    Base(Time),
    Arrow,
}

impl Constructor for TwoLevel {
    fn show(self, arguments: &[String]) -> String {
        match self {
            TwoLevel::Base(Time::Static) => "S".to_owned(),
            TwoLevel::Base(Time::Dynamic) => "D".to_owned(),
            TwoLevel::Arrow => arguments.join(" -> "),
        }
    }
}

/// Checks that `term` has type `D`, so that specialising it gives code and confuses no values.
pub fn check(term: &Term, assumptions: &[(&str, Time)]) -> Result<(), Error> {
    let mut checker = Checker(Types::new());
    let typed = |&(name, time)| (name, checker.base(time));
    let env = assumptions.iter().map(typed).collect();
    let code = checker.base(Time::Dynamic);
    checker.expect(term, code, &env)
}

struct Checker(Types<TwoLevel>);

impl Checker {
    fn base(&mut self, time: Time) -> Type {
        self.0.known(TwoLevel::Base(time), &[])
    }

    fn arrow(&mut self, from: Type, to: Type) -> Type {
        self.0.known(TwoLevel::Arrow, &[from, to])
    }

    fn expect(&mut self, term: &Term, ty: Type, env: &Env<(&str, Type)>) -> Result<(), Error> {
        let found = self.infer(term, env)?;
        let blame = |why| Error::at(term.at, format!("not well annotated: {why}"));
        self.0.unify(ty, found).map_err(blame)
    }

    fn infer(&mut self, term: &Term, env: &Env<(&str, Type)>) -> Result<Type, Error> {
        let base = self.base(term.time);
        match (&term.kind, term.time) {
            (Kind::Var(name), _) => (env.find(name).copied()).ok_or_else(|| missing_input(name, term.at)),
            (Kind::Lift(inner), _) => {
                self.expect(inner, base, env)?;
                Ok(self.base(Time::Dynamic))
            }
            (Kind::Lambda(name, body), Time::Static) => {
                let parameter = self.0.unknown();
                let result = self.infer(body, &env.with((name, parameter)))?;
                Ok(self.arrow(parameter, result))
            }
            (Kind::Lambda(name, body), Time::Dynamic) => {
                self.expect(body, base, &env.with((name, base)))?;
                Ok(base)
            }
            (Kind::Apply(function, argument), Time::Static) => {
                let (parameter, result) = (self.0.unknown(), self.0.unknown());
                let arrow = self.arrow(parameter, result);
                self.expect(function, arrow, env)?;
                self.expect(argument, parameter, env)?;
                Ok(result)
            }
            (Kind::Fix(function), Time::Static) => {
                let (parameter, result) = (self.0.unknown(), self.0.unknown());
                let recursive = self.arrow(parameter, result);
                let step = self.arrow(recursive, recursive);
                self.expect(function, step, env)?;
                Ok(recursive)
            }
            (Kind::If(test, yes, no), Time::Static) => {
                self.expect(test, base, env)?;
                let result = self.infer(yes, env)?;
                self.expect(no, result, env)?;
                Ok(result)
            }
            // Constants and static base functions are `S` throughout; what is underlined is `D`.
            (kind, _) => {
                for operand in kind.children() {
                    self.expect(operand, base, env)?;
                }
                Ok(base)
            }
        }
    }
}
