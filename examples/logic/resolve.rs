//! Checks names and arities, and tells calls from partial applications.

use super::parser::{self, Declaration, Pattern, Term, Word};
use super::syntax::{wrapper_name, Arm, Constructor, Expr, Function, Head, Name, Program, Supply, Var};
use crate::common::error::{Error, Offset};
use std::collections::{BTreeMap, HashMap};

/// Reads a program's text.
pub fn load(text: &str) -> Result<Program, Error> {
    let declarations = parser::parse(text)?;
    let mut resolver = Resolver {
        program: Program {
            constructors: Constructor::BUILT_IN.map(|(name, c)| (name.into(), c)).into(),
            functions: BTreeMap::new(),
        },
        arities: HashMap::new(),
        scope: Vec::new(),
        supply: Supply::default(),
    };
    for declaration in &declarations {
        resolver.declare(declaration)?;
    }
    for declaration in &declarations {
        if let Declaration::Function(name, parameters, body) = declaration {
            let parameters = resolver.bind(parameters)?;
            let function = Function::new(&parameters, &resolver.term(body)?);
            resolver.program.functions.insert(name.text.into(), function);
            resolver.scope.clear();
        }
    }
    Ok(resolver.program)
}

struct Resolver<'a> {
    program: Program,
    arities: HashMap<&'a str, u32>,
    scope: Vec<(&'a str, Var)>,
    supply: Supply,
}

fn complain(word: Word<'_>, problem: &str) -> Error {
    Error::at(word.at, format!("`{}` {problem}", word.text))
}

fn count(items: usize, noun: &str) -> String {
    format!("{items} {noun}{}", if items == 1 { "" } else { "s" })
}

impl<'a> Resolver<'a> {
    fn declare(&mut self, declaration: &Declaration<'a>) -> Result<(), Error> {
        match declaration {
            Declaration::Data(constructors) => {
                for &(name, arity) in constructors {
                    if self.program.is_primitive(name.text) {
                        return Err(complain(name, "is already defined"));
                    }
                    let (index, arity) = (self.program.constructors.len() as u32, arity as u32);
                    let constructor = Constructor::Data { index, arity };
                    self.program.constructors.push((name.text.into(), constructor));
                }
            }
            Declaration::Function(name, parameters, _) => {
                if self.program.is_primitive(name.text) {
                    return Err(complain(*name, "is built in; choose another name"));
                }
                if self.arities.insert(name.text, parameters.len() as u32).is_some() {
                    return Err(complain(*name, "already has a rule; join the two with `case` or `?`"));
                }
            }
        }
        Ok(())
    }

    fn bind(&mut self, names: &[Word<'a>]) -> Result<Vec<Var>, Error> {
        let outer = self.scope.len();
        let variables = self.supply.several(names.len());
        for (&name, &variable) in names.iter().zip(&variables) {
            if self.scope[outer..].iter().any(|(bound, _)| *bound == name.text) {
                return Err(complain(name, "is bound twice here"));
            }
            if name.text != "_" {
                self.scope.push((name.text, variable));
            }
        }
        Ok(variables)
    }

    fn term(&mut self, mut term: &Term<'a>) -> Result<Expr, Error> {
        let outer = self.scope.len();
        let mut arguments = Vec::new();
        while let Term::Apply(at, function, argument) = term {
            arguments.push((*at, &**argument));
            term = function;
        }
        let mut expr = match term {
            Term::Word(word) => self.word(*word, &mut arguments)?,
            Term::Int(number) => Expr::constant(Constructor::Int(*number)),
            Term::Let(bindings, body) => {
                let names: Vec<Word<'a>> = bindings.iter().map(|(name, _)| *name).collect();
                let mut resolved = Vec::new();
                for (variable, (_, bound)) in self.bind(&names)?.into_iter().zip(bindings) {
                    resolved.push((variable, self.term(bound)?));
                }
                Expr::let_in(resolved, self.term(body)?)
            }
            Term::Case(scrutinee, arms) => Expr::case(self.term(scrutinee)?, self.arms(arms)?),
            Term::Apply(..) => unreachable!("the loop above strips applications"),
        };
        self.scope.truncate(outer);
        while let Some((at, argument)) = arguments.pop() {
            expr = Expr::Node(Head::Apply(at), vec![expr, self.term(argument)?]);
        }
        Ok(expr)
    }

    /// Resolves `word`, with as many of `arguments` as it takes. Their first is at the end.
    fn word(&mut self, word: Word<'a>, arguments: &mut Vec<(Offset, &Term<'a>)>) -> Result<Expr, Error> {
        if let Some(&(_, variable)) = self.scope.iter().rfind(|(name, _)| *name == word.text) {
            return Ok(Expr::Var(variable));
        }
        let mut name: Name = word.text.into();
        let function = (self.arities.get(word.text)).map(|&arity| (Head::Call(name.clone()), arity));
        let meaning = function.or_else(|| self.program.primitive(word.text, word.at));
        let (head, arity) = meaning.ok_or_else(|| complain(word, "is not defined"))?;
        let is_data = matches!(head, Head::Constructor(_) | Head::Operation(_));
        if is_data && arguments.len() > arity as usize {
            let takes = count(arity as usize, "argument");
            return Err(complain(word, &format!("takes {takes}, not {}", arguments.len())));
        }
        let given = arguments.split_off(arguments.len().saturating_sub(arity as usize));
        let given = given.iter().rev().map(|(_, argument)| self.term(argument));
        let given = given.collect::<Result<Vec<Expr>, Error>>()?;
        let missing = arity - given.len() as u32;
        if missing == 0 {
            return Ok(Expr::Node(head, given));
        }
        if !matches!(head, Head::Call(_)) {
            name = wrapper_name(word.text, word.at);
            let parameters = self.supply.several(arity as usize);
            let wrapper = Function::new(&parameters, &Expr::over(head, &parameters));
            self.program.functions.insert(name.clone(), wrapper);
        }
        Ok(Expr::Node(Head::Partial(name, missing), given))
    }

    fn arms(&mut self, arms: &[(Pattern<'a>, Term<'a>)]) -> Result<Vec<Arm>, Error> {
        let outer = self.scope.len();
        let mut resolved: Vec<Arm> = Vec::new();
        for (pattern, body) in arms {
            let (at, constructor, fields) = match pattern {
                Pattern::Int(at, number) => (*at, Constructor::Int(*number), Vec::new()),
                Pattern::Constructor(name, fields) => {
                    (name.at, self.constructor(*name, fields.len())?, self.bind(fields)?)
                }
            };
            if resolved.iter().any(|arm| arm.constructor == constructor) {
                let text = &self.program.spell(constructor);
                return Err(complain(Word { at, text }, "already has an arm; join the two with `?`"));
            }
            let body = self.term(body)?;
            resolved.push(Arm { constructor, fields, body });
            self.scope.truncate(outer);
        }
        Ok(resolved)
    }

    fn constructor(&self, name: Word<'a>, fields: usize) -> Result<Constructor, Error> {
        let found = self.program.constructor(name.text);
        let constructor = found.ok_or_else(|| complain(name, "is not defined"))?;
        match constructor.arity() as usize {
            arity if arity == fields => Ok(constructor),
            arity => Err(complain(name, &format!("has {}, not {fields}", count(arity, "field")))),
        }
    }
}
