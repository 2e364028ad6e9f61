//! Shared cells and frames of variables, with a trail to undo changes when the search backs up.

use super::datum::{Datum, Symbol};
use super::syntax::Constructor;
use std::collections::HashMap;

/// The address of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ref(u32);

/// A run of slots: the variables of one call, or the fields of one constructor.
#[derive(Clone, Copy, Debug)]
pub struct Frame(u32);

impl Frame {
    pub const EMPTY: Frame = Frame(0);
}

/// A head normal form.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Data(Constructor, Frame),
    Partial { procedure: Ref, arguments: Frame, given: u32 },
    Free(Ref),
}

impl Value {
    pub fn constant(constructor: Constructor) -> Value {
        Value::Data(constructor, Frame::EMPTY)
    }

    pub fn as_int(self) -> Option<i64> {
        match self {
            Value::Data(Constructor::Int(number), _) => Some(number),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub enum Cell<Code> {
    Value(Value),
    Code(Code),
    /// Its value is being computed.
    BlackHole,
    /// It will have the value of that other cell.
    Same(Ref),
}

/// A moment to go back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    cells: usize,
    slots: usize,
    trail: usize,
}

pub struct Heap<Code> {
    cells: Vec<Cell<Code>>,
    slots: Vec<Ref>,
    trail: Vec<(Ref, Cell<Code>)>,
    /// Cells from here on are younger than the last mark, so going back discards them anyway.
    young: usize,
}

impl<Code: Clone> Heap<Code> {
    pub fn new() -> Self {
        Heap { cells: Vec::new(), slots: Vec::new(), trail: Vec::new(), young: 0 }
    }

    /// Roughly how much is in use, in cells.
    pub fn extent(&self) -> usize {
        self.cells.len() + self.trail.len() + self.slots.len() / 16
    }

    pub fn store(&mut self, cell: Cell<Code>) -> Ref {
        self.cells.push(cell);
        Ref(self.cells.len() as u32 - 1)
    }

    pub fn free_variable(&mut self) -> Ref {
        self.store(Cell::Value(Value::Free(Ref(self.cells.len() as u32))))
    }

    pub fn cell(&self, address: Ref) -> &Cell<Code> {
        &self.cells[address.0 as usize]
    }

    /// The cell's value, if it has one yet.
    pub fn value(&self, mut address: Ref) -> Option<Value> {
        loop {
            match *self.cell(address) {
                // The variable may have been bound since this cell came to stand for it.
                Cell::Value(Value::Free(variable)) if variable != address => address = variable,
                Cell::Same(other) => address = other,
                Cell::Value(value) => return Some(value),
                Cell::Code(_) | Cell::BlackHole => return None,
            }
        }
    }

    pub fn replace(&mut self, address: Ref, cell: Cell<Code>) -> Cell<Code> {
        let old = std::mem::replace(&mut self.cells[address.0 as usize], cell);
        if (address.0 as usize) < self.young {
            self.trail.push((address, old.clone()));
        }
        old
    }

    pub fn frame(&mut self, size: u32) -> Frame {
        let start = self.slots.len();
        self.slots.resize(start + size as usize, Ref(u32::MAX));
        Frame(start as u32)
    }

    pub fn get(&self, frame: Frame, slot: u32) -> Ref {
        self.slots[(frame.0 + slot) as usize]
    }

    /// This needs no trail: each branch of the search sets a slot once, before it reads it.
    pub fn set(&mut self, frame: Frame, slot: u32, address: Ref) {
        self.slots[(frame.0 + slot) as usize] = address;
    }

    /// Copies the first `count` slots of `source` into `target`, from slot `first` on.
    pub fn copy(&mut self, source: Frame, count: u32, target: Frame, first: u32) {
        for slot in 0..count {
            self.set(target, first + slot, self.get(source, slot));
        }
    }

    pub fn mark(&mut self) -> Mark {
        self.young = self.cells.len();
        Mark { cells: self.cells.len(), slots: self.slots.len(), trail: self.trail.len() }
    }

    /// Undoes all since `mark`. `previous` is the latest mark that may still be gone back to.
    pub fn go_back(&mut self, mark: Mark, previous: Mark) {
        for (address, cell) in self.trail.drain(mark.trail..).rev() {
            self.cells[address.0 as usize] = cell;
        }
        self.cells.truncate(mark.cells);
        self.slots.truncate(mark.slots);
        self.young = previous.cells;
    }

    /// Builds the data that `constructors` spell in prefix order.
    pub fn write(&mut self, constructors: &[Constructor]) -> Ref {
        let mut built = Vec::new();
        for &constructor in constructors.iter().rev() {
            let fields = self.frame(constructor.arity());
            for slot in 0..constructor.arity() {
                self.set(fields, slot, built.pop().expect("a field is missing"));
            }
            built.push(self.store(Cell::Value(Value::Data(constructor, fields))));
        }
        built.pop().expect("there is no constructor")
    }

    /// Reads data that is evaluated throughout.
    pub fn read(&self, root: Ref) -> Datum {
        let (mut symbols, mut pending) = (Vec::new(), Vec::new());
        let mut variables: Option<HashMap<Ref, usize>> = None;
        let mut next = Some(root);
        while let Some(address) = next {
            symbols.push(match self.value(address).expect("the data is evaluated") {
                Value::Data(constructor, fields) => {
                    pending.extend((0..constructor.arity()).rev().map(|slot| self.get(fields, slot)));
                    Symbol::Constructor(constructor)
                }
                Value::Partial { .. } => Symbol::Function,
                Value::Free(variable) => {
                    let variables = variables.get_or_insert_default();
                    let number = variables.len();
                    Symbol::Free(*variables.entry(variable).or_insert(number))
                }
            });
            next = pending.pop();
        }
        Datum(symbols)
    }
}
