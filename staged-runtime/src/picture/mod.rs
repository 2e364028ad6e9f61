//! What `dot()` collects: a card for each call, node and loop entry of a boundary, with arrows between them.
//!
//! Nodes wait in a queue, so nothing recurses over them, and a picture that is cut short keeps those nearest the root.

mod dot;
mod shown;

pub use shown::Shown;

use crate::nodes::IMPLIED;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::{format, string::String, vec::Vec};

const MOST_CARDS: usize = 400;
const MOST_ENTRIES: usize = 50;

/// A boundary that can be drawn. `Closures` is a tuple with a way to draw the boundary of each closure parameter,
/// or `()` if those can draw themselves.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the boundary of a function with the `explain` option",
    label = "`dot()` has to draw what this leaves in the boundary",
    note = "add `explain` to that function's `#[staged(…)]`"
)]
pub trait Draw<Closures> {
    fn draw(&self, closures: Closures, picture: &mut Picture, card: Card);
}

/// One box of the picture.
#[derive(Clone, Copy, Debug)]
pub struct Card(usize);

/// The nodes of one recursive boundary.
#[derive(Clone, Copy, Debug)]
pub struct Table(usize);

/// Which of a table's lists a node is in, and its link.
pub type NodeId = (usize, u32);

/// What an arrow says: under which stage-2 conditions it is followed, and what is passed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Label {
    /// The stage-2 `match` that the first condition is an arm of. It goes on the card, once for all its arms.
    pub question: &'static str,
    pub condition: &'static str,
    pub detail: &'static str,
}

#[derive(Debug, Default)]
pub struct Picture {
    cards: Vec<Contents>,
    arrows: Vec<Arrow>,
    tables: Vec<Visits>,
    is_full: bool,
}

#[derive(Debug, Default)]
struct Contents {
    /// The function that the card belongs to.
    function: &'static str,
    /// Whether the card that leads here belongs to another.
    is_titled: bool,
    rows: Vec<Row>,
    questions: Vec<&'static str>,
}

#[derive(Debug)]
enum Row {
    Decision(&'static str),
    Value(&'static str, String),
    Note(String),
    Cut(String),
}

#[derive(Debug)]
struct Arrow {
    from: Card,
    to: Card,
    label: Label,
}

#[derive(Debug, Default)]
struct Visits {
    known: BTreeMap<NodeId, Card>,
    waiting: VecDeque<(Card, NodeId)>,
}

impl Picture {
    /// The boundary in Graphviz's language.
    pub fn of<B: Draw<()>>(boundary: &B) -> String {
        let mut picture = Picture { cards: Vec::from([Contents::default()]), ..Picture::default() };
        boundary.draw((), &mut picture, Card(0));
        format!("{}", dot::Dot(&picture))
    }

    pub fn title(&mut self, card: Card, function: &'static str) {
        let contents = &mut self.cards[card.0];
        contents.is_titled |= contents.function != function;
        contents.function = function;
    }

    /// What stage 1 found at a branch.
    pub fn decision(&mut self, card: Card, found: &'static str) {
        self.cards[card.0].rows.push(Row::Decision(found));
    }

    pub fn value(&mut self, card: Card, source: &'static str, text: String) {
        self.cards[card.0].rows.push(Row::Value(source, text));
    }

    /// A call whose failure stage 1 caught.
    pub fn failure(&mut self, card: Card, call: &'static str) {
        self.cards[card.0].rows.push(Row::Note(format!("{call} failed")));
    }

    /// A loop whose entries are only counted.
    pub fn count(&mut self, card: Card, header: &'static str, count: usize) {
        let unit = if count == 1 { "entry" } else { "entries" };
        self.cards[card.0].rows.push(Row::Note(format!("{header}: {count} {unit}")));
    }

    pub fn entries<'e, Entry: 'e>(
        &mut self,
        card: Card,
        header: &'static str,
        entries: impl ExactSizeIterator<Item = &'e Entry>,
        draw: impl Fn(&'e Entry, &mut Picture, Card),
    ) {
        let count = entries.len();
        self.count(card, header, count);
        if count > MOST_ENTRIES {
            self.cards[card.0].rows.push(Row::Cut(format!("cut short after {MOST_ENTRIES} entries")));
        }
        for (index, entry) in entries.take(MOST_ENTRIES).enumerate() {
            let Some(inner) = self.callee(card, Label::default()) else { return };
            self.cards[inner.0].rows.push(Row::Note(format!("entry {index}")));
            draw(entry, self, inner);
        }
    }

    /// The card for a callee's boundary, if there is room.
    pub fn callee(&mut self, card: Card, label: Label) -> Option<Card> {
        let inner = self.new_card(card)?;
        self.arrow(card, label, inner);
        Some(inner)
    }

    pub fn arrow(&mut self, from: Card, label: Label, to: Card) {
        let questions = &mut self.cards[from.0].questions;
        if !label.question.is_empty() && !questions.contains(&label.question) {
            questions.push(label.question);
        }
        self.arrows.push(Arrow { from, to, label });
    }

    /// Starts on a recursive boundary, whose `root` goes on `card`.
    pub fn table(&mut self, card: Card, root: NodeId) -> Table {
        self.tables.push(Visits { known: BTreeMap::from([(root, card)]), waiting: VecDeque::from([(card, root)]) });
        Table(self.tables.len() - 1)
    }

    pub fn link(&mut self, card: Card, label: Label, table: Table, node: NodeId) {
        // Every empty leaf has the same link, but a tree should look like one.
        let known = self.tables[table.0].known.get(&node).filter(|_| node.1 != IMPLIED);
        if let Some(&shared) = known {
            self.arrow(card, label, shared);
        } else if let Some(inner) = self.callee(card, label) {
            self.tables[table.0].known.insert(node, inner);
            self.tables[table.0].waiting.push_back((inner, node));
        }
    }

    /// A node that has been linked to, and its card, which is still blank.
    pub fn next_node(&mut self, table: Table) -> Option<(Card, NodeId)> {
        self.tables[table.0].waiting.pop_front()
    }

    fn new_card(&mut self, parent: Card) -> Option<Card> {
        if self.cards.len() < MOST_CARDS {
            self.cards.push(Contents { function: self.cards[parent.0].function, ..Contents::default() });
            return Some(Card(self.cards.len() - 1));
        }
        self.is_full = true;
        let rows = &mut self.cards[parent.0].rows;
        if !rows.iter().any(|row| matches!(row, Row::Cut(_))) {
            rows.push(Row::Cut("cut short".into()));
        }
        None
    }
}
