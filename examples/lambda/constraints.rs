//! Constraints on two-level types, and their least solution.
//!
//! `lift` turns `S` into `D` and nothing else. So variables that a value flows between form a
//! class, whose members are all one function type or are all first-order. Unification finds the
//! classes. After that, being dynamic only spreads along edges, which is a search in a graph.

/// Stands for a two-level type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(usize);

/// Either `whole` is `from -> to`, or all three are `D`.
#[derive(Clone, Copy)]
struct Arrow {
    whole: Variable,
    from: Variable,
    to: Variable,
}

enum Fact {
    Dynamic(Variable),
    FirstOrder(Variable),
}

#[derive(Default)]
struct Node {
    /// The way to the root of the class.
    parent: Option<Variable>,
    /// At a root, the arrows of the whole class.
    arrows: Vec<Arrow>,
    /// The variables that are dynamic if this one is.
    dependents: Vec<Variable>,
}

#[derive(Default)]
pub struct Constraints {
    nodes: Vec<Node>,
    facts: Vec<Fact>,
}

/// Which variables must be `D`.
pub struct Solution(Vec<bool>);

impl Solution {
    pub fn is_dynamic(&self, variable: Variable) -> bool {
        self.0[variable.0]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    Open,
    Done,
}

impl Constraints {
    pub fn variable(&mut self) -> Variable {
        self.nodes.push(Node::default());
        Variable(self.nodes.len() - 1)
    }

    pub fn dynamic(&mut self, variable: Variable) {
        self.facts.push(Fact::Dynamic(variable));
    }

    /// `variable` is `S` or `D`.
    pub fn first_order(&mut self, variable: Variable) {
        self.facts.push(Fact::FirstOrder(variable));
    }

    /// If `cause` is `D`, so is `effect`.
    pub fn depends(&mut self, cause: Variable, effect: Variable) {
        self.nodes[cause.0].dependents.push(effect);
    }

    /// The two are equal, or `source` is `S` and is lifted to `target`, which is `D`.
    pub fn flows(&mut self, source: Variable, target: Variable) {
        self.depends(source, target);
        let (mut small, mut large) = (self.root(source), self.root(target));
        if small == large {
            return;
        }
        if self.nodes[small.0].arrows.len() > self.nodes[large.0].arrows.len() {
            std::mem::swap(&mut small, &mut large);
        }
        self.nodes[small.0].parent = Some(large);
        let moved = std::mem::take(&mut self.nodes[small.0].arrows);
        self.nodes[large.0].arrows.extend(&moved);
        if let Some(a) = moved.first() {
            let b = self.nodes[large.0].arrows[0];
            for (x, y) in [(a.from, b.from), (a.to, b.to)] {
                self.depends(y, x);
                self.flows(x, y);
            }
        }
    }

    /// A new variable that is `from -> to`, unless all three are `D`.
    pub fn arrow(&mut self, from: Variable, to: Variable) -> Variable {
        let whole = self.variable();
        self.nodes[whole.0].arrows.push(Arrow { whole, from, to });
        whole
    }

    pub fn solve(mut self) -> Solution {
        let mut visits = vec![Visit::NotYet; self.nodes.len()];
        for index in 0..self.nodes.len() {
            self.break_cycles(Variable(index), &mut visits);
        }
        let mut dynamic = vec![false; self.nodes.len()];
        while let Some(fact) = self.facts.pop() {
            match fact {
                Fact::Dynamic(variable) => {
                    dynamic[variable.0] = true;
                    self.first_order(variable);
                    let dependents = std::mem::take(&mut self.nodes[variable.0].dependents);
                    self.facts.extend(dependents.into_iter().map(Fact::Dynamic));
                }
                Fact::FirstOrder(variable) => {
                    let root = self.root(variable);
                    for Arrow { whole, from, to } in std::mem::take(&mut self.nodes[root.0].arrows) {
                        self.facts.extend([whole, from, to].map(Fact::Dynamic));
                    }
                }
            }
        }
        Solution(dynamic)
    }

    /// No type contains itself, so a class that would cannot be a function type.
    fn break_cycles(&mut self, variable: Variable, visits: &mut [Visit]) {
        let root = self.root(variable);
        match (visits[root.0], self.nodes[root.0].arrows.first().copied()) {
            (Visit::Open, _) => self.first_order(root),
            (Visit::NotYet, Some(arrow)) => {
                visits[root.0] = Visit::Open;
                self.break_cycles(arrow.from, visits);
                self.break_cycles(arrow.to, visits);
                visits[root.0] = Visit::Done;
            }
            _ => {}
        }
    }

    fn root(&mut self, variable: Variable) -> Variable {
        let Some(parent) = self.nodes[variable.0].parent else {
            return variable;
        };
        let root = self.root(parent);
        self.nodes[variable.0].parent = Some(root);
        root
    }
}
