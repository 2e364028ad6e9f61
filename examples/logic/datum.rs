//! Fully evaluated data: what a search yields, and what it can be given.

use super::syntax::{Constructor, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Constructor(Constructor),
    /// A free variable, numbered in order of appearance.
    Free(usize),
    Function,
}

/// A tree in prefix order. It is flat so that nothing recurses over a long list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Datum(pub Vec<Symbol>);

/// What is left to print.
enum Piece {
    Text(&'static str),
    Tree(usize),
    /// A tree that needs parentheses unless it is one token or a list.
    Field(usize),
}

const NIL: Symbol = Symbol::Constructor(Constructor::NIL);
const CONS: Symbol = Symbol::Constructor(Constructor::CONS);

impl Symbol {
    fn arity(self) -> u32 {
        match self {
            Symbol::Constructor(constructor) => constructor.arity(),
            Symbol::Free(_) | Symbol::Function => 0,
        }
    }

    fn spell(self, program: &Program) -> String {
        match self {
            Symbol::Constructor(constructor) => program.spell(constructor),
            Symbol::Free(number) => format!("_{number}"),
            Symbol::Function => "<function>".to_owned(),
        }
    }
}

impl Datum {
    pub fn show(&self, program: &Program) -> String {
        let ends = self.ends();
        let mut text = String::new();
        let mut pending = vec![Piece::Tree(0)];
        while let Some(piece) = pending.pop() {
            let (at, enclose) = match piece {
                Piece::Text(piece) => {
                    text += piece;
                    continue;
                }
                Piece::Tree(at) => (at, false),
                Piece::Field(at) => (at, true),
            };
            let (head, mut rest, is_atom) = if self.0[at] == CONS {
                self.list(at, &ends)
            } else {
                let head = self.0[at].spell(program);
                let mut fields = Vec::new();
                let mut field = at + 1;
                while field < ends[at] {
                    fields.extend([Piece::Text(" "), Piece::Field(field)]);
                    field = ends[field];
                }
                let is_atom = fields.is_empty() && !head.starts_with('-');
                (head, fields, is_atom)
            };
            if enclose && !is_atom {
                text.push('(');
                rest.push(Piece::Text(")"));
            }
            text += &head;
            pending.extend(rest.into_iter().rev());
        }
        text
    }

    /// For each subtree, where the next one starts.
    fn ends(&self) -> Vec<usize> {
        let mut ends = vec![0; self.0.len()];
        for (at, symbol) in self.0.iter().enumerate().rev() {
            ends[at] = (0..symbol.arity()).fold(at + 1, |field, _| ends[field]);
        }
        ends
    }

    /// `[1, 2]`, or `1 : 2 : _0`: its first token, the rest, and whether it is bracketed.
    fn list(&self, mut at: usize, ends: &[usize]) -> (String, Vec<Piece>, bool) {
        let mut elements = Vec::new();
        while self.0[at] == CONS {
            elements.push(at + 1);
            at = ends[at + 1];
        }
        let elements = elements.into_iter();
        if self.0[at] == NIL {
            let pieces = elements.flat_map(|at| [Piece::Text(", "), Piece::Tree(at)]);
            ("[".to_owned(), pieces.skip(1).chain([Piece::Text("]")]).collect(), true)
        } else {
            let pieces = elements.flat_map(|at| [Piece::Field(at), Piece::Text(" : ")]);
            (String::new(), pieces.chain([Piece::Tree(at)]).collect(), false)
        }
    }
}
