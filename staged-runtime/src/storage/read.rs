//! Reads a boundary. Everything that it builds is paid for by an item of the input, never by a claimed length.

use super::links::Links;
use super::refusal::Refusal;
use super::{mix, shorten, Group, Header, Load, Node, Source, END, FORMAT_VERSION, HELD, ITERATION};
use crate::nodes::{link_to, IMPLIED};
use crate::successors::{Successor, Successors};
use alloc::{string::String, vec::Vec};
use core::any::TypeId;
use core::marker::PhantomData;
use core::{fmt, mem};
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, SeqAccess, Visitor};

pub fn deserialize<'de, B: Load<'de> + Source, D: Deserializer<'de>>(
    header: Header,
    deserializer: D,
) -> Result<B, D::Error> {
    deserializer.deserialize_seq(Whole { header, boundary: PhantomData })
}

/// A callee's boundary.
pub fn inner<'de, B: Load<'de>, A: SeqAccess<'de>>(reader: &mut Reader<A>) -> Result<B, A::Error> {
    B::load(reader)
}

/// Adds a node to its list, unless it takes no room, and gives the link to it.
pub fn place<N>(list: &mut Vec<N>, node: Option<N>) -> u32 {
    node.map_or(IMPLIED, |node| {
        list.push(node);
        link_to(list.len() - 1)
    })
}

struct Whole<B> {
    header: Header,
    boundary: PhantomData<B>,
}

impl<'de, B: Load<'de> + Source> Visitor<'de> for Whole<B> {
    type Value = B;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a stored boundary of `{}`, which is a sequence", self.header.function)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<B, A::Error> {
        let mut reader = Reader {
            items,
            function: self.header.function,
            count: 0,
            checksum: 0,
            open: Vec::new(),
            successors: Successors::default(),
        };
        reader.header(self.header, B::FORMER_FINGERPRINTS)?;
        let boundary = B::load(&mut reader)?;
        let checksum: u64 = reader.item()?;
        reader.require(checksum == shorten(reader.checksum), Refusal::Checksum)?;
        reader.items.next_element_seed(NoMore(reader.function))?;
        Ok(boundary)
    }
}

/// Refuses any item. A format that does not describe itself could not skip one.
struct NoMore(&'static str);

impl<'de> DeserializeSeed<'de> for NoMore {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, _: D) -> Result<(), D::Error> {
        Err(error(self.0, 0, Refusal::TooLong))
    }
}

fn error<E: Error>(function: &str, count: usize, refusal: Refusal) -> E {
    match refusal.has_position() {
        true => E::custom(format_args!("cannot load a boundary of `{function}`: {refusal} (after {count} items)")),
        false => E::custom(format_args!("cannot load a boundary of `{function}`: {refusal}")),
    }
}

pub struct Reader<A> {
    items: A,
    function: &'static str,
    count: usize,
    checksum: u64,
    /// The groups whose nodes are being read, innermost last.
    open: Vec<(TypeId, Links)>,
    /// Those of the group that was read last.
    successors: Successors,
}

impl<'de, A: SeqAccess<'de>> Reader<A> {
    fn refuse(&self, refusal: Refusal) -> A::Error {
        error(self.function, self.count, refusal)
    }

    fn require(&self, holds: bool, refusal: Refusal) -> Result<(), A::Error> {
        holds.then_some(()).ok_or_else(|| self.refuse(refusal))
    }

    fn item<T: Deserialize<'de>>(&mut self) -> Result<T, A::Error> {
        let item = self.items.next_element()?.ok_or_else(|| self.refuse(Refusal::CutShort))?;
        self.count += 1;
        Ok(item)
    }

    fn header(&mut self, expected: Header, former: [u64; 2]) -> Result<(), A::Error> {
        let format: u32 = self.item()?;
        self.require(format == FORMAT_VERSION, Refusal::Format(format))?;
        let function: String = self.item()?;
        self.require(function == expected.function, Refusal::Function(function))?;
        let stored: u32 = self.item()?;
        self.require(stored == expected.version, Refusal::Version { stored, expected: expected.version })?;
        let fingerprint: u64 = self.item()?;
        let is_own = fingerprint == shorten(expected.fingerprint) || former.map(shorten).contains(&fingerprint);
        self.require(is_own, Refusal::Fingerprint)
    }

    pub fn decision(&mut self) -> Result<u32, A::Error> {
        let number: u32 = self.item()?;
        self.checksum = mix(self.checksum, number.into());
        Ok(number)
    }

    /// The error for a decision that leads to no arm, or to one that leaves nothing to store.
    pub fn undecided<T>(&mut self, number: u32) -> Result<T, A::Error> {
        Err(self.refuse(Refusal::Decision(number)))
    }

    pub fn unfinished<T>(&mut self) -> Result<T, A::Error> {
        Err(self.refuse(Refusal::Unfinished))
    }

    /// A position in mixed data.
    pub fn index(&mut self) -> Result<usize, A::Error> {
        let index: u64 = self.item()?;
        self.checksum = mix(self.checksum, index);
        usize::try_from(index).map_err(|_| self.refuse(Refusal::Index(index)))
    }

    pub fn held<T: Deserialize<'de>>(&mut self) -> Result<T, A::Error> {
        self.checksum = mix(self.checksum, HELD);
        self.item()
    }

    /// Whether a call succeeded, where the caller goes on after a failure.
    pub fn succeeded(&mut self) -> Result<bool, A::Error> {
        match self.decision()? {
            number @ (0 | 1) => Ok(number == 1),
            number => self.undecided(number),
        }
    }

    /// Whether a loop has another iteration. It cannot once one `has_left` it.
    pub fn iteration(&mut self, has_left: bool) -> Result<bool, A::Error> {
        match self.decision()? {
            END => Ok(false),
            ITERATION if !has_left => Ok(true),
            number => self.undecided(number),
        }
    }

    fn links(&mut self, group: Group) -> Result<&mut Links, Refusal> {
        let open = self.open.iter_mut().rev().find(|(id, _)| *id == group.id);
        open.map(|(_, links)| links).ok_or(Refusal::NoRoot)
    }

    pub fn link(&mut self, group: Group, list: u32) -> Result<u32, A::Error> {
        let number = self.decision()?;
        self.links(group).and_then(|links| links.resolve(list, number)).map_err(|refusal| self.refuse(refusal))
    }

    /// A link that memory has no room for, in a group of one function.
    pub fn successor(&mut self, group: Group) -> Result<Successor, A::Error> {
        let link = self.link(group, 0)?;
        self.links(group).and_then(|links| links.note_successor(link)).map_err(|refusal| self.refuse(refusal))
    }

    pub fn successors(&mut self) -> Successors {
        mem::take(&mut self.successors)
    }

    /// Reads a group's nodes, and gives the link to the root, a node of `function`.
    /// `load` reads one node of the given kind, and gives the link to it. The kinds past the functions are `dyn` closures.
    pub fn nodes(
        &mut self,
        group: Group,
        function: u32,
        mut load: impl FnMut(&mut Self, u32) -> Result<u32, A::Error>,
    ) -> Result<u32, A::Error> {
        self.open.push((group.id, Links::new(group)));
        while let Some(kind) = self.decision()?.checked_sub(1) {
            let node = Node { list: kind.min(group.functions), link: load(self, kind)? };
            self.links(group).and_then(|links| links.add(node)).map_err(|refusal| self.refuse(refusal))?;
        }
        let links = self.open.pop().ok_or(Refusal::NoRoot);
        let (root, successors) =
            links.and_then(|(_, links)| links.finish(function)).map_err(|refusal| self.refuse(refusal))?;
        self.successors = successors;
        Ok(root)
    }
}
