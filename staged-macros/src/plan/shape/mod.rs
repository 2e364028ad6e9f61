//! What the boundary looks like. The emitters read this and decide nothing.
//!
//! A *region* is a stretch of a body that stage 1 runs whole or not at all. It has fields, and may end in a
//! choice among further regions. A *record* is one generated type: a tree of regions, flattened so that
//! each path through it is one variant, which has the fields of every region on the way.

mod events;
mod layout;
pub(super) mod steps;

pub use events::Untagged;

use crate::check::term::{Branch, Call, Hold, Loop, Site};
use crate::items::FunctionId;
use crate::syntax::tree::{Jump, TargetId};
use proc_macro2::Ident;
use std::collections::HashMap;
use std::ops::{Index, Range};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct RecordId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct RegionId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct FieldId(pub usize);

pub struct Shape<'t> {
    /// Each after the records that it contains.
    pub records: Vec<Record>,
    regions: Vec<Region<'t>>,
    pub fields: Vec<Field<'t>>,
    pub root: RecordId,
    /// By closure number.
    pub closures: HashMap<usize, RecordId>,
    /// Where a `hold!`, a call or a loop is stored, if it is.
    pub field_at: HashMap<Site, FieldId>,
    pub decision_at: HashMap<Site, Decision>,
    /// The records of labelled blocks.
    pub begins_at: HashMap<Site, RecordId>,
    /// What stage 1 enters when it gets past a construct that may jump.
    pub resumes_after: HashMap<Site, RecordId>,
}

pub struct Record {
    pub name: Ident,
    pub region: RegionId,
    pub variants: Vec<Variant>,
    pub build: Build,
    /// The field that holds it, unless it is the whole of a function's or closure's boundary.
    pub field: Option<FieldId>,
    /// Stage 1's variable for which variant it is in, and stage 2's for the record itself.
    pub local: Ident,
    /// The labelled block that it is for.
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    pub label: Option<TargetId>,
    /// How many variants are `Storage::Stored`.
    pub stored_count: usize,
    pub has_implied_variant: bool,
    /// The most links that a value can have, counting up to two.
    pub most_links: usize,
}

/// How stage 1 makes a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Build {
    /// No jump leaves it, so the last region of each path ends by building its variant.
    Direct,
    /// Fields wait in `Option`s, and the record is put together where the jumps land.
    Deferred,
}

pub struct Variant {
    pub name: Ident,
    pub fields: Vec<FieldId>,
    pub leaf: RegionId,
    pub storage: Storage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Stored,
    /// An iteration with no stage-2 work: stage 2 never hears of it.
    Skipped,
    /// A node with no fields: a link that leads nowhere stands for it.
    Implied,
}

pub struct Region<'t> {
    pub record: RecordId,
    /// The region whose choice leads here, and by which arm.
    pub parent: Option<(RegionId, usize)>,
    /// In the order that stage 1 fills them.
    pub fields: Vec<FieldId>,
    pub choice: Option<Choice<'t>>,
    /// The variants of the record whose paths go through here.
    pub variants: Range<usize>,
    /// Whether it has stage-2 code, apart from that of its choice and its fields.
    pub has_work: bool,
    /// Whether stage 1 panics or fails in it.
    pub diverges: bool,
    /// The jump that ends it.
    pub exit: Option<Jump>,
}

pub struct Choice<'t> {
    pub branch: &'t Branch,
    /// One for each arm that stage 1 can finish. If only one arm does not jump, its region goes on past the branch.
    pub arms: Vec<Option<RegionId>>,
}

#[derive(Clone, Copy)]
pub enum Decision {
    /// The choice that ends this region.
    Tagged(RegionId),
    Untagged(Untagged),
}

pub struct Field<'t> {
    pub name: Ident,
    /// The variable for it, at either stage.
    pub local: Ident,
    /// The first, for a link that follows a choice and so is in the regions of several of its arms.
    pub region: RegionId,
    pub content: Content<'t>,
    /// The numbers of its record's variants that have it.
    variants: Vec<usize>,
}

pub enum Content<'t> {
    Held(&'t Hold),
    /// In an `Option`, if the call's outcome is `Caught`.
    Call(&'t Call, Target),
    /// A choice that does not end its region, or a labelled block.
    Record(RecordId),
    /// What follows a construct that may jump, in an `Option`.
    Rest(RecordId),
    Loop(Entries<'t>),
}

/// What a call stores.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// The callee's boundary.
    Boundary,
    /// A `u32` link to a node of this function.
    Node(FunctionId),
    /// Nothing: its node is the one after the caller's.
    Successor,
    /// A `u32` link to the node of a `dyn` closure.
    ClosureNode,
}

pub struct Entries<'t> {
    pub source: &'t Loop,
    pub record: RecordId,
    pub container: Container,
    /// Stage 1's flag for whether an iteration had work, when its variant does not tell.
    pub busy: Option<Ident>,
    /// Whether a jump can leave the loop in the middle of an iteration.
    pub is_cut_short: bool,
    /// Whether the last entry always ends the loop.
    pub ends_itself: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    /// `Box<[Entry]>`
    List,
    /// `usize`: entries are empty.
    Count,
    /// `Option<Entry>`: only an iteration that ends the loop has work.
    Last,
}

/// How a function's own record is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Root {
    Value,
    /// As a node that is added once it is complete.
    TreeNode,
    /// As a node whose link is given out before it is built.
    GraphNode,
}

/// What the shape of a body depends on outside it.
pub struct Context<'c> {
    /// Starts the name of each record.
    pub prefix: &'c Ident,
    pub root: Root,
    pub is_self_link: &'c dyn Fn(&Call) -> bool,
    pub target: &'c dyn Fn(&Call) -> Target,
}

impl Record {
    pub fn stored(&self) -> impl Iterator<Item = &Variant> {
        self.variants.iter().filter(|variant| variant.storage == Storage::Stored)
    }

    pub fn is_struct(&self) -> bool {
        self.stored_count == 1
    }

    /// For a variant that has been `Storage::Stored` so far.
    fn leave_out(&mut self, variant: usize, storage: Storage) {
        self.variants[variant].storage = storage;
        self.stored_count -= 1;
        self.has_implied_variant |= storage == Storage::Implied;
    }
}

impl Content<'_> {
    pub fn record(&self) -> Option<RecordId> {
        match self {
            Content::Record(record) | Content::Rest(record) | Content::Loop(Entries { record, .. }) => Some(*record),
            Content::Held(_) | Content::Call(..) => None,
        }
    }
}

impl<'t> Shape<'t> {
    /// The fields of all of a record's regions.
    pub fn fields_of(&self, record: RecordId) -> Vec<FieldId> {
        let (mut fields, mut pending) = (Vec::new(), vec![self[record].region]);
        while let Some(region) = pending.pop() {
            fields.extend(self[region].fields.iter().filter(|field| self[**field].region == region));
            pending.extend(self[region].choice.iter().flat_map(|choice| choice.arms.iter().rev().flatten()));
        }
        fields
    }

    /// The regions from the record's own down to `region`.
    pub fn path_to(&self, region: RegionId) -> Vec<RegionId> {
        let mut path: Vec<RegionId> =
            std::iter::successors(Some(region), |region| Some(self[*region].parent?.0)).collect();
        path.reverse();
        path
    }

    /// The variants that stage 2 can meet among those that pass through `region`.
    pub fn variants_in(&self, region: RegionId) -> impl Iterator<Item = &Variant> {
        let through = &self[self[region].record].variants[self[region].variants.clone()];
        through.iter().filter(|variant| variant.storage != Storage::Skipped)
    }

    /// Whether stage 2 can find that stage 1 got to `region`.
    pub fn is_met(&self, region: RegionId) -> bool {
        self.variants_in(region).next().is_some()
    }

    /// Whether every variant of its record that stage 2 can meet passes through `region`.
    pub fn is_always_met(&self, region: RegionId) -> bool {
        let (all, own) = (&self[self[region].record].variants, &self[region].variants);
        all[..own.start].iter().chain(&all[own.end..]).all(|variant| variant.storage == Storage::Skipped)
    }

    /// The variants that have `field`.
    pub fn holders(&self, field: FieldId) -> impl Iterator<Item = &Variant> {
        let all = &self[self[self[field].region].record].variants;
        self[field].variants.iter().map(|number| &all[*number])
    }

    /// The choices that stage 1 makes on its way to `region`, each with the number of the arm that it takes.
    #[cfg(any(feature = "explain", feature = "residual"))]
    pub fn decisions_before(&self, region: RegionId) -> Vec<(&'t Branch, usize)> {
        let steps = self.path_to(region).into_iter().filter_map(|region| self[region].parent);
        steps.filter_map(|(parent, arm)| Some((self[parent].choice.as_ref()?.branch, arm))).collect()
    }

    /// The field for the loop at `site`, unless it is after a jump.
    pub fn loop_at(&self, site: Site) -> Option<(FieldId, &Entries<'t>)> {
        let field = *self.field_at.get(&site)?;
        let Content::Loop(entries) = &self[field].content else { return None };
        Some((field, entries))
    }

    /// Whether `record` is a generated type, which an empty or counted loop's entry is not.
    pub fn has_type(&self, record: RecordId) -> bool {
        let counted = self[record].field.is_some_and(|field| {
            matches!(self[field].content, Content::Loop(Entries { container: Container::Count, .. }))
        });
        !counted && self[record].stored_count > 0
    }

    /// The most links that `fields` can have, counting up to two.
    pub(super) fn most_links(&self, fields: &[FieldId]) -> usize {
        let in_field = |field: &FieldId| {
            let content = &self[*field].content;
            let inside = content.record().map_or(0, |record| self[record].most_links);
            match content {
                Content::Call(_, Target::Node(_) | Target::Successor | Target::ClosureNode) => 1,
                Content::Loop(_) => 2 * inside,
                _ => inside,
            }
        };
        fields.iter().map(in_field).sum::<usize>().min(2)
    }

    /// What `call` stores, if anything.
    pub fn target_of(&self, call: &Call) -> Option<Target> {
        let Content::Call(_, target) = self[*self.field_at.get(&call.site)?].content else { return None };
        Some(target)
    }

    pub(super) fn has_successors(&self) -> bool {
        self.fields.iter().any(|field| matches!(field.content, Content::Call(_, Target::Successor)))
    }

    pub(super) fn needs_heap(&self) -> bool {
        self.fields
            .iter()
            .any(|field| matches!(field.content, Content::Loop(Entries { container: Container::List, .. })))
    }
}

impl Index<RecordId> for Shape<'_> {
    type Output = Record;
    fn index(&self, id: RecordId) -> &Record {
        &self.records[id.0]
    }
}

impl<'t> Index<RegionId> for Shape<'t> {
    type Output = Region<'t>;
    fn index(&self, id: RegionId) -> &Region<'t> {
        &self.regions[id.0]
    }
}

impl<'t> Index<FieldId> for Shape<'t> {
    type Output = Field<'t>;
    fn index(&self, id: FieldId) -> &Field<'t> {
        &self.fields[id.0]
    }
}

#[cfg(test)]
mod tests;
