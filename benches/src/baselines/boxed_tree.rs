//! An order-statistic tree of boxes.

use crate::examples::select::partition;
use std::cmp::Ordering;

pub struct Tree(Option<Box<Node>>);

struct Node {
    pivot: i32,
    smaller: usize,
    left: Tree,
    right: Tree,
}

impl Tree {
    pub fn new(list: Vec<i32>) -> Self {
        Self(list.split_first().map(|(&pivot, rest)| {
            let (left, right) = partition(rest, pivot);
            Box::new(Node { pivot, smaller: left.len(), left: Self::new(left), right: Self::new(right) })
        }))
    }

    pub fn select(&self, mut k: usize) -> Option<i32> {
        let mut tree = self;
        while let Some(node) = &tree.0 {
            match k.cmp(&node.smaller) {
                Ordering::Less => tree = &node.left,
                Ordering::Equal => return Some(node.pivot),
                Ordering::Greater => {
                    k -= node.smaller + 1;
                    tree = &node.right;
                }
            }
        }
        None
    }
}
