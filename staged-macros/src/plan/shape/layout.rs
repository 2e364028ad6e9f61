//! Lays events out as records.
//!
//! Flattening repeats fields in variants and nests regions, so both are bounded. Past the bounds a choice
//! gets a record of its own, and what follows a jump becomes a row of optional records. That keeps the
//! expansion linear, and the types shallow enough for rustc. Code that a jump makes unreachable gets no room at all.

use super::events::{self, Collector, Event};
use super::{Build, Choice, Container, Content, Context, Decision, Entries, Field, FieldId, Record, RecordId};
use super::{Region, RegionId, Root, Shape, Storage, Target, Variant};
use crate::check::term::{Branch, Loop, LoopHead, Site, Term};
use crate::syntax::tree::{Jump, TargetId};
use crate::util::names::{self, Namer};
use proc_macro2::Ident;
use std::collections::{HashMap, VecDeque};

/// The most fields that all the variants of a choice may share.
const MOST_SHARED_FIELDS: usize = 8;
/// The most choices that one path through a record may pass.
const DEEPEST_PATH: usize = 12;
/// The most jumps that one optional record takes in.
const LONGEST_REST: usize = 8;

struct Layout<'t, 'c> {
    shape: Shape<'t>,
    context: &'c Context<'c>,
    locals: &'c mut Namer,
    fields: Namer,
    records: Namer,
}

/// Where a region is in its record.
#[derive(Clone, Copy)]
struct Place {
    parent: Option<(RegionId, usize)>,
    shared_fields: usize,
    depth: usize,
    build: Build,
}

impl<'t> Shape<'t> {
    pub(in crate::plan) fn of(body: &'t Term, context: &Context, locals: &mut Namer) -> Self {
        let mut collector =
            Collector { is_self_link: context.is_self_link, untagged: Vec::new(), closures: Vec::new() };
        let events = collector.events(body);
        let shape = Shape {
            records: Vec::new(),
            regions: Vec::new(),
            fields: Vec::new(),
            root: RecordId(0),
            closures: HashMap::new(),
            field_at: HashMap::new(),
            decision_at: collector
                .untagged
                .into_iter()
                .map(|(site, untagged)| (site, Decision::Untagged(untagged)))
                .collect(),
            begins_at: HashMap::new(),
            resumes_after: HashMap::new(),
        };
        let mut layout = Layout { shape, context, locals, fields: Namer::default(), records: Namer::default() };
        for (closure, events) in collector.closures {
            let record = layout.record("Closure", events, Build::Direct);
            layout.shape.closures.insert(closure.index, record);
        }
        let root = layout.record(if context.root == Root::Value { "Data" } else { "Node" }, events, Build::Direct);
        let node = &mut layout.shape.records[root.0];
        let empty = node.variants.iter().position(|variant| variant.fields.is_empty());
        if let (Root::TreeNode, 2.., Some(empty)) = (context.root, node.variants.len(), empty) {
            node.leave_out(empty, Storage::Implied);
        }
        Shape { root, ..layout.shape }
    }
}

impl<'t> Layout<'t, '_> {
    /// `build` is how to build it if no jump leaves it.
    fn record(&mut self, kind: &str, events: Vec<Event<'t>>, build: Build) -> RecordId {
        let build = if events::exits(&events).is_empty() { build } else { Build::Deferred };
        let name = self.records.fresh(&format!("{}{kind}", self.context.prefix));
        let local = self.locals.fresh(&kind.to_lowercase());
        let region = self.region(events.into(), Place { parent: None, shared_fields: 0, depth: 0, build });
        let id = RecordId(self.shape.records.len());
        let mut variants = Vec::new();
        self.flatten(id, region, ("", &[]), &mut variants, &mut Namer::default());
        let mut most_links = 0;
        for (number, variant) in variants.iter().enumerate() {
            most_links = most_links.max(self.shape.most_links(&variant.fields));
            variant.fields.iter().for_each(|field| self.shape.fields[field.0].variants.push(number));
        }
        self.shape.records.push(Record {
            name,
            region,
            stored_count: variants.len(),
            variants,
            build,
            field: None,
            local,
            label: None,
            has_implied_variant: false,
            most_links,
        });
        id
    }

    fn flatten(
        &mut self,
        record: RecordId,
        id: RegionId,
        (prefix, shared): (&str, &[FieldId]),
        variants: &mut Vec<Variant>,
        namer: &mut Namer,
    ) {
        let start = variants.len();
        let region = &self.shape[id];
        let fields = [shared, &region.fields].concat();
        let arms = region.choice.as_ref().map(|choice| (choice.branch, choice.arms.clone()));
        match arms {
            None => variants.push(Variant {
                name: namer.fresh(&names::camel_case(prefix)),
                fields,
                leaf: id,
                storage: Storage::Stored,
            }),
            Some((branch, arms)) => {
                for (arm, region) in branch.arms.iter().zip(arms).filter_map(|(arm, region)| Some((arm, region?))) {
                    let name = if prefix == "Else" && arm.name.starts_with(['T', 'E']) {
                        arm.name.clone()
                    } else {
                        format!("{prefix}{}", arm.name)
                    };
                    self.flatten(record, region, (&name, &fields), variants, namer);
                }
            }
        }
        let region = &mut self.shape.regions[id.0];
        (region.record, region.variants) = (record, start..variants.len());
    }

    fn region(&mut self, mut events: VecDeque<Event<'t>>, place: Place) -> RegionId {
        let id = RegionId(self.shape.regions.len());
        let region = Region {
            record: RecordId(0),
            parent: place.parent,
            fields: Vec::new(),
            choice: None,
            variants: 0..0,
            has_work: false,
            diverges: false,
            exit: None,
        };
        self.shape.regions.push(region);
        while let Some(event) = events.pop_front() {
            let (site, may_jump) = (event.site(), !event.exits().is_empty());
            let shared_fields = place.shared_fields + self.shape[id].fields.len();
            let fits = (shared_fields <= MOST_SHARED_FIELDS && place.depth < DEEPEST_PATH)
                || (place.parent.is_none() && shared_fields == 0);
            let inside = Place { shared_fields, depth: place.depth + 1, ..place };
            let way_on = event.only_way_on().filter(|_| may_jump);
            let ends_region = if may_jump {
                !events::falls_through(std::slice::from_ref(&event)) || events.is_empty()
            } else {
                !events.iter().any(Event::is_recorded)
            };
            match event {
                Event::Work => self.shape.regions[id.0].has_work = true,
                Event::Diverge => self.shape.regions[id.0].diverges = true,
                Event::Jump(jump) => {
                    self.shape.regions[id.0].exit = Some(jump);
                    break;
                }
                Event::Hold(hold) => self.field(id, Some(hold.site), &hold.name, Content::Held(hold)),
                Event::Call(call) => self.field(
                    id,
                    Some(call.site),
                    &names::plain(&call.name),
                    Content::Call(call, (self.context.target)(call)),
                ),
                Event::Choice(branch, mut arms) if fits && (way_on.is_some() || ends_region) => {
                    match way_on.and_then(|arm| arms[arm].as_mut()) {
                        Some(arm) => arm.extend(events.drain(..)),
                        None if may_jump => events.clear(),
                        None => {}
                    }
                    self.choice(id, branch, arms, inside);
                    continue;
                }
                Event::Choice(branch, mut arms)
                    if fits && place.build == Build::Deferred && self.can_share_link(&arms, &events) =>
                {
                    for arm in arms.iter_mut().flatten().filter(|arm| events::falls_through(arm)) {
                        arm.extend(events.iter().cloned());
                    }
                    self.choice(id, branch, arms, inside);
                    break;
                }
                Event::Choice(..) => {
                    let record = self.record("Branch", vec![event], Build::Direct);
                    self.field(id, None, "branch", Content::Record(record));
                }
                Event::Labelled(site, label, inside) => {
                    let record = self.record("Block", inside, Build::Deferred);
                    self.shape.records[record.0].label = Some(label);
                    self.shape.begins_at.insert(site, record);
                    self.field(id, None, "block", Content::Record(record));
                }
                Event::Loop(source, inside) => self.repetition(id, source, inside),
            }
            if let (Some(site), true) = (site, may_jump) {
                self.rest(id, site, events);
                break;
            }
        }
        id
    }

    /// Whether all that follows a choice is one link, and each arm that gets there is one variant. The link then
    /// goes in each of those variants, mostly in padding: an interpreter's `match` and its next step share one tag.
    fn can_share_link(&self, arms: &[Option<Vec<Event>>], following: &VecDeque<Event>) -> bool {
        let mut recorded = following.iter().filter(|event| event.is_recorded());
        let is_one_link = matches!(
            (recorded.next(), recorded.next()),
            (Some(Event::Call(call)), None) if (self.context.target)(call) != Target::Boundary
        );
        let is_straight = |event: &Event| matches!(event, Event::Work | Event::Hold(_) | Event::Call(_));
        is_one_link && arms.iter().flatten().filter(|arm| events::falls_through(arm)).flatten().all(is_straight)
    }

    fn choice(&mut self, id: RegionId, branch: &'t Branch, arms: Vec<Option<Vec<Event<'t>>>>, inside: Place) {
        let region = |(index, arm): (usize, Option<Vec<Event<'t>>>)| {
            Some(self.region(arm?.into(), Place { parent: Some((id, index)), ..inside }))
        };
        let arms = arms.into_iter().enumerate().map(region).collect();
        self.shape.regions[id.0].choice = Some(Choice { branch, arms });
        self.shape.decision_at.insert(branch.site, Decision::Tagged(id));
    }

    /// What follows the construct at `site`, which may jump past it.
    fn rest(&mut self, id: RegionId, mut site: Site, mut events: VecDeque<Event<'t>>) {
        while !events.is_empty() {
            let (mut stretch, mut jumps, mut last) = (Vec::new(), 0, None);
            while let Some(event) = events.pop_front() {
                let (may_jump, goes_on) = (!event.exits().is_empty(), event.only_way_on().is_some());
                last = event.site();
                stretch.push(event);
                jumps += usize::from(may_jump);
                if may_jump && (!goes_on || jumps == LONGEST_REST) {
                    break;
                }
            }
            let record = self.record("Rest", stretch, Build::Deferred);
            self.shape.resumes_after.insert(site, record);
            self.field(id, None, "rest", Content::Rest(record));
            match last {
                Some(next) => site = next,
                None => return,
            }
        }
    }

    fn repetition(&mut self, id: RegionId, source: &'t Loop, inside: Vec<Event<'t>>) {
        let target = source.target;
        let is_cut_short = events::exits(&inside).iter().any(|jump| *jump != Jump::Continue(target));
        let ends_itself =
            matches!(source.header, LoopHead::Forever) && (source.yields.late || !events::breaks_idly(&inside, target));
        let record = self.record("Entry", inside, Build::Direct);
        let mut is_watched = false;
        let mut only_last = true;
        for index in 0..self.shape[record].variants.len() {
            let variant = &self.shape[record].variants[index];
            let path = self.shape.path_to(variant.leaf);
            let is_busy = path.iter().any(|region| self.is_busy(*region, target));
            if !is_busy && variant.fields.is_empty() {
                self.shape.records[record.0].leave_out(index, Storage::Skipped);
                continue;
            }
            is_watched |= !is_busy;
            only_last &= path
                .iter()
                .filter_map(|region| self.shape[*region].exit)
                .next_back()
                .is_some_and(|jump| jump != Jump::Continue(target));
        }
        let stored: Vec<&Variant> = self.shape[record].stored().collect();
        let container = match stored.as_slice() {
            [] => Container::Count,
            _ if only_last => Container::Last,
            [only] if only.fields.is_empty() => Container::Count,
            _ => Container::List,
        };
        let busy = is_watched.then(|| self.locals.fresh("busy"));
        let name = if container == Container::Count { "count" } else { "entries" };
        self.field(
            id,
            Some(source.site),
            name,
            Content::Loop(Entries { source, record, container, busy, is_cut_short, ends_itself }),
        );
    }

    /// Whether stage 2 must know that an iteration of the loop `target` got to `region`.
    fn is_busy(&self, region: RegionId, target: TargetId) -> bool {
        self.shape[region].has_work || self.shape[region].exit.is_some_and(|jump| jump.target() != target)
    }

    fn field(&mut self, region: RegionId, site: Option<Site>, name: &str, content: Content<'t>) {
        if let Some(&shared) = site.and_then(|site| self.shape.field_at.get(&site)) {
            return self.shape.regions[region.0].fields.push(shared);
        }
        let id = FieldId(self.shape.fields.len());
        let name: Ident =
            self.fields.fresh(if name.starts_with(|first: char| first.is_alphabetic()) { name } else { "value" });
        let bare = name.to_string();
        let local = self.locals.fresh(&match content {
            Content::Held(_) => format!("held_{}", bare.trim_end_matches('_')),
            Content::Call(..) => format!("call_{}", bare.trim_end_matches('_')),
            Content::Loop(_) => bare,
            Content::Record(_) | Content::Rest(_) => format!("{bare}_taken"),
        });
        if let Some(record) = content.record() {
            self.shape.records[record.0].field = Some(id);
        }
        self.shape.field_at.extend(site.map(|site| (site, id)));
        self.shape.fields.push(Field { name, local, region, content, variants: Vec::new() });
        self.shape.regions[region.0].fields.push(id);
    }
}
