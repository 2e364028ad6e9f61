//! Binding-time analysis: the completion of a term with the fewest underlines.

use super::constraints::{Constraints, Solution, Variable};
use super::syntax::{Kind, Term, Time};
use crate::common::env::Env;
use std::collections::VecDeque;
use std::rc::Rc;

/// Underlines and lifts what it must for `term` to have type `D`. The underlines that `term`
/// already has stay, and what it lifts stays code. A variable with no assumption is dynamic.
pub fn annotate(term: &Term, assumptions: &[(&str, Time)]) -> Rc<Term> {
    let mut analysis = Analysis::default();
    let code = analysis.base(Time::Dynamic);
    let typed = |&(name, time)| (name, analysis.base(time));
    let env = assumptions.iter().map(typed).collect();
    analysis.constrain(term, code, &env);
    let solution = analysis.constraints.solve();
    complete(term, &mut analysis.typings, &solution)
}

/// The types around one subterm.
struct Typing {
    own: Variable,
    /// What its parent takes it as: `own`, perhaps lifted.
    context: Variable,
    /// Dynamic if the subterm's operator is underlined.
    operator: Option<Variable>,
}

#[derive(Default)]
struct Analysis {
    constraints: Constraints,
    /// One for each subterm, children before their parent.
    typings: VecDeque<Typing>,
}

impl Analysis {
    fn base(&mut self, time: Time) -> Variable {
        let variable = self.constraints.variable();
        match time {
            Time::Static => self.constraints.first_order(variable),
            Time::Dynamic => self.constraints.dynamic(variable),
        }
        variable
    }

    fn constrain(&mut self, term: &Term, context: Variable, env: &Env<(&str, Variable)>) {
        let (own, operator) = match &term.kind {
            Kind::Const(_) => (self.base(Time::Static), None),
            Kind::Var(name) => {
                let bound = env.find(name).copied();
                (bound.unwrap_or_else(|| self.base(Time::Dynamic)), None)
            }
            Kind::Lift(inner) => {
                let code = self.base(Time::Dynamic);
                self.constrain(inner, code, env);
                (code, None)
            }
            Kind::Lambda(name, body) => {
                let (parameter, result) = self.two_variables();
                self.constrain(body, result, &env.with((name, parameter)));
                let arrow = self.constraints.arrow(parameter, result);
                (arrow, Some(arrow))
            }
            Kind::Apply(function, argument) => {
                let (parameter, result) = self.two_variables();
                let arrow = self.constraints.arrow(parameter, result);
                self.constrain(function, arrow, env);
                self.constrain(argument, parameter, env);
                (result, Some(arrow))
            }
            Kind::Fix(function) => {
                let (parameter, result) = self.two_variables();
                let recursive = self.constraints.arrow(parameter, result);
                let step = self.constraints.arrow(recursive, recursive);
                self.constraints.depends(recursive, step);
                self.constrain(function, step, env);
                (recursive, Some(step))
            }
            Kind::If(test, yes, no) => {
                let (truth, result) = (self.base(Time::Static), self.constraints.variable());
                self.constraints.depends(truth, result);
                self.constrain(test, truth, env);
                self.constrain(yes, result, env);
                self.constrain(no, result, env);
                (result, Some(truth))
            }
            Kind::Unary(..) | Kind::Binary(..) => {
                let result = self.base(Time::Static);
                for operand in term.kind.children() {
                    self.constrain(operand, result, env);
                }
                (result, Some(result))
            }
        };
        if let (Time::Dynamic, Some(operator)) = (term.time, operator) {
            self.constraints.dynamic(operator);
        }
        self.constraints.flows(own, context);
        self.typings.push_back(Typing { own, context, operator });
    }

    fn two_variables(&mut self) -> (Variable, Variable) {
        (self.constraints.variable(), self.constraints.variable())
    }
}

/// Writes the solution into the term, visiting subterms in the order that `constrain` did.
fn complete(term: &Term, typings: &mut VecDeque<Typing>, solution: &Solution) -> Rc<Term> {
    let kind = term.kind.map(|part| complete(part, typings, solution));
    let typing = typings.pop_front().expect("every subterm has a typing");
    if let Kind::Lift(code) = kind {
        // The operand's own context is `D`, so it has been lifted if it needs to be.
        return code;
    }
    let time = match typing.operator {
        Some(operator) if solution.is_dynamic(operator) => Time::Dynamic,
        _ => Time::Static,
    };
    let at = term.at;
    let annotated = Rc::new(Term { at, time, kind });
    if solution.is_dynamic(typing.context) && !solution.is_dynamic(typing.own) {
        Term::new(at, Kind::Lift(annotated))
    } else {
        annotated
    }
}
