//! Writes a boundary. Nodes are numbered from its structure alone, and without recursion.

use super::{mix, shorten, Group, Header, Node, Save, Sharing, END, FORMAT_VERSION, HELD, ITERATION};
use alloc::collections::VecDeque;
use alloc::{vec, vec::Vec};
use core::any::TypeId;
use core::mem;
use hashbrown::HashMap;
use serde::ser::{Error, Serialize, SerializeSeq, Serializer};

pub fn serialize<S: Serializer>(boundary: &impl Save, header: Header, serializer: S) -> Result<S::Ok, S::Error> {
    // Formats such as postcard need the length first.
    let mut counter = Writer::<S::SerializeSeq>::new(None);
    counter.whole(boundary, header)?;
    let mut items = serializer.serialize_seq(Some(counter.count))?;
    Writer::new(Some(&mut items)).whole(boundary, header)?;
    items.end()
}

pub struct Writer<'w, S> {
    /// None while the items are only counted.
    items: Option<&'w mut S>,
    count: usize,
    checksum: u64,
    /// Some while a node is only searched for its links.
    found: Option<Vec<(TypeId, Node)>>,
    /// The groups whose nodes are being written, innermost last.
    open: Vec<(TypeId, Numbering)>,
    /// The node that is being written or searched.
    current: Node,
}

/// The number that stands for each link of the node that is being written.
enum Numbering {
    /// Sorted by node.
    Children(Vec<Child>),
    Shared(HashMap<Node, u32>),
}

struct Child {
    node: Node,
    /// How many nodes before its parent it was written.
    distance: u32,
    /// Nodes that take no room are all the same `node`. The first of them counts how many have been linked.
    linked: usize,
}

/// What is left to do in a tree.
enum Step {
    /// A link of this group leads to a node. That of an enclosing group is passed on in its turn.
    Follow(TypeId, Node),
    Write {
        node: Node,
        children: usize,
    },
}

/// Writes the kind of a node, and then its contents.
type SaveNode<'a, S> = &'a dyn Fn(&mut Writer<'_, S>, Node) -> Result<(), <S as SerializeSeq>::Error>;

impl<'w, S: SerializeSeq> Writer<'w, S> {
    fn new(items: Option<&'w mut S>) -> Self {
        Writer { items, count: 0, checksum: 0, found: None, open: Vec::new(), current: Node { list: 0, link: 0 } }
    }

    fn whole(&mut self, boundary: &impl Save, header: Header) -> Result<(), S::Error> {
        self.item(&FORMAT_VERSION)?;
        self.item(header.function)?;
        self.item(&header.version)?;
        self.item(&shorten(header.fingerprint))?;
        boundary.save(self)?;
        self.item(&shorten(self.checksum))
    }

    fn item<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), S::Error> {
        self.count += 1;
        self.items.as_mut().map_or(Ok(()), |items| items.serialize_element(item))
    }

    fn summed<T: Serialize>(&mut self, item: &T, summand: u64) -> Result<(), S::Error> {
        if self.found.is_some() {
            return Ok(());
        }
        self.checksum = mix(self.checksum, summand);
        self.item(item)
    }

    pub fn decision(&mut self, number: u32) -> Result<(), S::Error> {
        self.summed(&number, number.into())
    }

    /// A position in mixed data.
    pub fn index(&mut self, index: usize) -> Result<(), S::Error> {
        self.summed(&(index as u64), index as u64)
    }

    pub fn held<T: Serialize>(&mut self, value: &T) -> Result<(), S::Error> {
        self.summed(value, HELD)
    }

    /// Each iteration takes an item, so that no count can claim more work than the input's size.
    pub fn iterations<T>(
        &mut self,
        entries: impl IntoIterator<Item = T>,
        save: impl Fn(&mut Self, T) -> Result<(), S::Error>,
    ) -> Result<(), S::Error> {
        for entry in entries {
            self.decision(ITERATION)?;
            save(self, entry)?;
        }
        self.decision(END)
    }

    /// Starts a node of a function or of a `dyn` closure.
    pub fn kind(&mut self, kind: u32) -> Result<(), S::Error> {
        self.decision(kind + 1)
    }

    pub fn link(&mut self, group: Group, list: u32, link: u32) -> Result<(), S::Error> {
        let node = Node { list, link };
        if let Some(found) = &mut self.found {
            found.push((group.id, node));
            return Ok(());
        }
        let numbering = self.open.iter_mut().rev().find(|(id, _)| *id == group.id);
        let number = numbering.and_then(|(_, numbering)| numbering.number(node));
        self.decision(number.ok_or_else(|| S::Error::custom("the boundary links to a node outside it"))?)
    }

    /// A link to the node after the current one in memory.
    pub fn successor(&mut self, group: Group) -> Result<(), S::Error> {
        self.link(group, self.current.list, self.current.link + 1)
    }

    /// All the nodes that `root` leads to.
    pub fn nodes(&mut self, group: Group, root: Node, save: SaveNode<'_, S>) -> Result<(), S::Error> {
        let save: SaveNode<'_, S> = &|writer, node| {
            let outer = mem::replace(&mut writer.current, node);
            save(writer, node).map(|()| writer.current = outer)
        };
        match group.sharing {
            Sharing::Tree => self.tree(group.id, root, save)?,
            Sharing::Memo | Sharing::OnePerFunction => self.graph(group, root, save)?,
        }
        self.decision(END)
    }

    /// The links in a node, in the order that stage 1 made them.
    fn links_of(&mut self, node: Node, save: SaveNode<'_, S>) -> Result<Vec<(TypeId, Node)>, S::Error> {
        let outer = self.found.replace(Vec::new());
        save(self, node)?;
        Ok(mem::replace(&mut self.found, outer).unwrap_or_default())
    }

    /// Writes `nodes`, unless an enclosing group only wants the links in them.
    fn write(
        &mut self,
        group: TypeId,
        nodes: &[Node],
        numbering: Numbering,
        save: SaveNode<'_, S>,
    ) -> Result<(), S::Error> {
        if self.found.is_none() {
            self.open.push((group, numbering));
            nodes.iter().try_for_each(|node| save(self, *node))?;
            self.open.pop();
        }
        Ok(())
    }

    /// A closure's link to a node of an enclosing group.
    fn pass_on(&mut self, group: TypeId, node: Node) {
        if let Some(found) = &mut self.found {
            found.push((group, node));
        }
    }

    /// In the order that the calls returned.
    fn tree(&mut self, group: TypeId, root: Node, save: SaveNode<'_, S>) -> Result<(), S::Error> {
        let mut steps = vec![Step::Follow(group, root)];
        let (mut awaiting_parent, mut written) = (Vec::<(Node, u32)>::new(), 0_u32);
        while let Some(step) = steps.pop() {
            match step {
                Step::Follow(id, node) if id != group => self.pass_on(id, node),
                Step::Follow(_, node) => {
                    let links = self.links_of(node, save)?;
                    steps.push(Step::Write { node, children: links.iter().filter(|(id, _)| *id == group).count() });
                    steps.extend(links.into_iter().rev().map(|(id, node)| Step::Follow(id, node)));
                }
                Step::Write { node, children } => {
                    let children = awaiting_parent.drain(awaiting_parent.len() - children..);
                    let mut children: Vec<Child> =
                        children.map(|(node, number)| Child { node, distance: written - number, linked: 0 }).collect();
                    children.sort_by_key(|child| child.node);
                    self.write(group, &[node], Numbering::Children(children), save)?;
                    awaiting_parent.push((node, written));
                    written = written.checked_add(1).ok_or_else(|| S::Error::custom("too many nodes to store"))?;
                }
            }
        }
        Ok(())
    }

    /// Each function's nodes are numbered as they are first linked. The first function with a node waiting goes next.
    fn graph(&mut self, group: Group, root: Node, save: SaveNode<'_, S>) -> Result<(), S::Error> {
        let mut waiting = vec![(VecDeque::new(), 0_u32); group.functions as usize];
        let (mut numbers, mut order, mut links) = (HashMap::new(), Vec::new(), vec![(group.id, root)]);
        loop {
            for (id, node) in links {
                if id != group.id {
                    self.pass_on(id, node);
                    continue;
                }
                numbers.entry(node).or_insert_with(|| {
                    let (queue, count) = &mut waiting[node.list as usize];
                    queue.push_back(node);
                    mem::replace(count, *count + 1)
                });
            }
            let Some(node) = waiting.iter_mut().find_map(|(queue, _)| queue.pop_front()) else {
                return self.write(group.id, &order, Numbering::Shared(numbers), save);
            };
            order.push(node);
            links = self.links_of(node, save)?;
        }
    }
}

impl Numbering {
    fn number(&mut self, node: Node) -> Option<u32> {
        match self {
            Numbering::Shared(numbers) => numbers.get(&node).copied(),
            Numbering::Children(children) => {
                let first = children.partition_point(|child| child.node < node);
                let linked = &mut children.get_mut(first)?.linked;
                let next = first + mem::replace(linked, *linked + 1);
                children.get(next).map(|child| child.distance)
            }
        }
    }
}
