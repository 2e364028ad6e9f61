//! The specialiser for `PEVAL`, after Hanus and Peemöller's "A Partial Evaluator for Curry".
//!
//! Each marked expression becomes a new function, whose body is the expression unfolded. Unfolding
//! marks what it defers, and so on until every marked expression has been met before.

mod compress;
mod generalise;
mod groups;
mod simplify;
mod unfold;

pub use generalise::Abstraction;
pub use unfold::Unfolding;

use super::syntax::{Expr, Function, Head, Name, Program, Supply};
use generalise::{generalise, Generalisation, Growth};
use simplify::{simplify, Copying};
use std::collections::HashMap;
use unfold::unfold;

/// Generalisation makes the work finite, but not always small. Past these limits an expression
/// stays as it is written.
const MAX_FUNCTIONS: usize = 1000;
const MAX_NODES: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strategy {
    pub unfolding: Unfolding,
    pub abstraction: Abstraction,
}

pub struct Residual {
    /// Every function keeps its name and its values, in their order.
    pub program: Program,
    /// The functions that had a `PEVAL`.
    pub annotated: Vec<Name>,
    /// Whether a limit on size left some expression as it was.
    pub cut_short: bool,
}

pub fn specialise(source: &Program, strategy: Strategy) -> Residual {
    let mut specialiser = Specialiser {
        source,
        unfolding: strategy.unfolding,
        growth: Growth::new(strategy.abstraction),
        supply: Supply::default(),
        entries: Vec::new(),
        known: HashMap::new(),
        nodes: 0,
        cut_short: false,
    };
    let mut program = source.clone();
    let mut annotated = Vec::new();
    for (name, function) in source.functions.iter().filter(|(_, f)| is_annotated(&f.body)) {
        program.functions.insert(name.clone(), specialiser.annotated(function));
        annotated.push(name.clone());
    }
    let mut new = Vec::new();
    while new.len() < specialiser.entries.len() {
        let name = working_name(new.len());
        program.functions.insert(name.clone(), specialiser.resultant(new.len()));
        new.push(name);
    }
    compress::compress(&mut program, &annotated, &new, &mut specialiser.supply);
    name_new_functions(&mut program, source, &annotated);
    Residual { program, annotated, cut_short: specialiser.cut_short }
}

fn is_annotated(expr: &Expr) -> bool {
    matches!(expr, Expr::Node(Head::Peval, _)) || expr.children().any(is_annotated)
}

fn has_residual_case(expr: &Expr) -> bool {
    match expr {
        Expr::Case(..) => true,
        Expr::Node(Head::Peval, _) => false,
        _ => expr.children().any(has_residual_case),
    }
}

/// No program can spell this name.
fn working_name(entry: usize) -> Name {
    format!("#{entry}").into()
}

/// Names each new function after the first annotated one that leads to it: `main1`, `main2`, ….
fn name_new_functions(program: &mut Program, source: &Program, annotated: &[Name]) {
    let mut names: HashMap<Name, Name> = HashMap::new();
    for root in annotated {
        let stem = if root.starts_with(char::is_alphabetic) { root } else { "residual" };
        let mut numbered = (1..).map(|number| Name::from(format!("{stem}{number}")));
        for old in program.reachable([root.clone()]) {
            if !source.functions.contains_key(&old) && !names.contains_key(&old) {
                let is_free =
                    |name: &Name| !source.functions.contains_key(name) && !names.values().any(|taken| taken == name);
                let name = numbered.find(is_free).expect("numbers do not run out");
                names.insert(old, name);
            }
        }
    }
    for (name, mut function) in std::mem::take(&mut program.functions) {
        compress::redirect(&mut function, &names);
        program.functions.insert(names.get(&name).cloned().unwrap_or(name), function);
    }
}

/// An expression that has a function of its own. Its unknown variables are the parameters.
struct Entry {
    expr: Function,
    unfolded: Function,
    /// Whether the unfolding inspects an unknown variable.
    branches: bool,
    /// The entry whose unfolding led to this one.
    parent: Option<usize>,
}

struct Specialiser<'a> {
    source: &'a Program,
    unfolding: Unfolding,
    growth: Growth,
    supply: Supply,
    entries: Vec<Entry>,
    known: HashMap<Function, usize>,
    nodes: usize,
    cut_short: bool,
}

impl Specialiser<'_> {
    fn annotated(&mut self, function: &Function) -> Function {
        let (parameters, body) = function.open(&mut self.supply);
        Function::new(&parameters, &self.replace_marks(body, None))
    }

    /// The definition of an entry's function.
    fn resultant(&mut self, entry: usize) -> Function {
        let (parameters, body) = self.entries[entry].unfolded.open(&mut self.supply);
        Function::new(&parameters, &self.replace_marks(body, Some(entry)))
    }

    fn replace_marks(&mut self, mut expr: Expr, parent: Option<usize>) -> Expr {
        if !matches!(expr, Expr::Node(Head::Peval, _)) {
            return expr.map_children(|child| self.replace_marks(child, parent));
        }
        expr.rewrite(&mut |part| {
            if let Expr::Node(Head::Peval, marked) = part {
                *part = marked[0].take();
            }
        });
        let normal = simplify(expr, Copying::Values, &mut self.supply);
        self.cover(normal, parent)
    }

    /// The paper's `abstract`: code for `expr` that calls entries, which it adds as needed.
    fn cover(&mut self, expr: Expr, parent: Option<usize>) -> Expr {
        use Head::{Choice, Constructor, Failed, Free, Partial};
        if let Expr::Var(_) | Expr::Node(Constructor(_) | Partial(..) | Choice | Free | Failed, _) = expr {
            return self.split(expr, parent);
        }
        let unknowns = expr.unbound();
        let closed = Function::new(&unknowns, &expr);
        let call = |entry: usize| Expr::over(Head::Call(working_name(entry)), &unknowns);
        if let Some(&entry) = self.known.get(&closed) {
            return call(entry);
        }
        if self.entries.len() >= MAX_FUNCTIONS || self.nodes > MAX_NODES {
            self.cut_short = true;
            return expr;
        }
        let unfolded = unfold(self.source, self.unfolding, expr.clone(), &mut self.supply);
        self.nodes += expr.size() + unfolded.size();
        let branches = has_residual_case(&unfolded);
        match self.generalisation(&expr, branches, parent) {
            Generalisation::Needless => {
                self.known.insert(closed.clone(), self.entries.len());
                self.entries.push(Entry {
                    expr: closed,
                    unfolded: Function::new(&unknowns, &unfolded),
                    branches,
                    parent,
                });
                call(self.entries.len() - 1)
            }
            Generalisation::Found { parts, common } => self.split(Expr::let_in(parts, common), parent),
            Generalisation::Impossible => self.split(expr, parent),
        }
    }

    /// Keeps the root, and covers each child by itself.
    fn split(&mut self, expr: Expr, parent: Option<usize>) -> Expr {
        expr.map_children(|child| self.cover(child, parent))
    }

    /// Compares `expr` with the entries that led to it, the nearest first.
    ///
    /// One that branches meets all the others that branch. One that does not meets only those
    /// since the last branch, so work on known data is not cut short by its likeness to earlier
    /// work. Either way, an endless chain would hold an endless run that is compared throughout.
    fn generalisation(&mut self, expr: &Expr, branches: bool, parent: Option<usize>) -> Generalisation {
        std::iter::successors(parent, |&entry| self.entries[entry].parent)
            .map(|entry| &self.entries[entry])
            .take_while(|entry| branches || !entry.branches)
            .filter(|entry| entry.branches == branches)
            .map(|entry| &entry.expr.body)
            .filter(|earlier| self.growth.is_between(earlier, expr))
            .map(|earlier| generalise(earlier, expr, &mut self.supply))
            .find(|outcome| !matches!(outcome, Generalisation::Needless))
            .unwrap_or(Generalisation::Needless)
    }
}
