//! `self` at stage 2.

use staged::{staged, Next};
use std::rc::Rc;

#[derive(Debug, PartialEq)]
struct Node {
    name: String,
    children: Vec<Node>,
    last: Option<Box<Node>>,
}

fn node(name: &str, children: Vec<Node>) -> Node {
    Node { name: name.to_owned(), children, last: None }
}

#[staged]
impl Node {
    #[staged(late(self))]
    fn find(&self, path: &[usize]) -> Option<&Node> {
        match path {
            [] => Some(self),
            [first, rest @ ..] => self.children.get(*first)?.find(rest),
        }
    }

    #[staged(late(self))]
    fn name_at(&self, depth: usize) -> &str {
        if depth == 0 {
            &self.name
        } else {
            self.children[0].name_at(depth - 1)
        }
    }

    #[staged(late(self))]
    fn last_name(&self, depth: usize) -> String {
        match &self.last {
            Some(last) => last.name_at(depth).to_owned(),
            None => format!("{self:?}"),
        }
    }

    #[staged(late(self))]
    fn rename(&mut self, depth: usize, name: &str) {
        if depth == 0 {
            self.name = name.to_owned();
        } else {
            self.children[0].rename(depth - 1, name);
        }
    }

    #[staged(late(self))]
    fn wrapped(mut self, times: usize) -> Self {
        if times == 0 {
            return self;
        }
        self = node("wrapper", vec![self]);
        self.wrapped(times - 1)
    }

    #[staged(late(self))]
    fn width(self: Rc<Self>, extra: usize) -> usize {
        self.children.len() + extra
    }

    #[staged(late(self))]
    fn grown(&self, times: usize) -> usize {
        if times == 0 {
            return self.name.len();
        }
        let longer = node(&self.name.repeat(2), Vec::new());
        longer.grown(times - 1)
    }
}

fn tree() -> Node {
    node("root", vec![node("left", vec![node("leaf", Vec::new())]), node("right", Vec::new())])
}

#[test]
fn the_result_borrows_from_the_receiver_and_outlives_the_boundary() {
    let tree = tree();
    let found = {
        let path = vec![0, 0];
        Node::find_stage1(&path).stage2(&tree)
    };
    assert_eq!(found, tree.find(&[0, 0]));
    assert_eq!(Node::find_specialize(&[2])(&tree), None);
}

#[test]
fn a_call_borrows_and_dereferences_its_receiver() {
    let boundary = Node::name_at_stage1(2);
    assert_ne!(boundary, Node::name_at_stage1(1));
    assert_eq!(boundary.stage2(&tree()), "leaf");
    let outer = Node { last: Some(Box::new(tree())), ..tree() };
    assert_eq!(Node::last_name_stage1(1).stage2(&outer), "left");
    assert_eq!(Node::last_name_stage1(1).stage2(&tree()), tree().last_name(1));
}

#[test]
fn a_tail_call_may_borrow_a_local() {
    assert_eq!(Node::grown_stage1(2).stage2(&tree()), 16);
}

#[test]
fn every_form_of_receiver_can_be_late() {
    let mut changed = tree();
    Node::rename_stage1(1, "new").stage2(&mut changed);
    assert_eq!(changed.name_at(1), "new");
    assert_eq!(Node::wrapped_stage1(2).stage2(tree()), tree().wrapped(2));
    assert_eq!(Node::width_stage1(1).stage2(Rc::new(tree())), 3);
}

struct Row<'a, T>(&'a [T]);

#[staged]
impl<'a, T> Row<'a, T> {
    #[staged(late(self))]
    fn column(&self, name: &str) -> &'a T {
        &self.0[name.len()]
    }
}

#[test]
fn the_lifetime_of_a_late_owner_belongs_to_stage_2() {
    let boundary: RowColumnBoundary<'_, u8> = Row::column_stage1("x");
    let cells = vec![5, 6];
    assert_eq!(boundary.stage2(&Row(&cells)), &6);
}

#[staged]
impl Node {
    #[staged(unsplit)]
    fn size_at(self: Next<&Self>, depth: usize) -> Next<usize> {
        match depth {
            0 => next!(prev!(self).children.len()),
            _ => next!(prev!(self).children[0]).size_at(depth - 1),
        }
    }
}

#[test]
fn marked_code_writes_the_receiver_in_a_next() {
    assert_eq!((Node::size_at_stage1(1).stage2(&tree()), tree().size_at(1)), (1, 1));
}
