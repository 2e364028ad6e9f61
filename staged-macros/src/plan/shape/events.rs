//! What a term does that matters to its boundary, in order, with all the Rust around it gone.
//!
//! The stored form of `docs/storage.md` is a path through these events, so a change here can strand stored data.

use crate::check::term::{Branch, Call, ClosureTerm, Flow, Form, Hold, Loop, LoopHead, Site, Term};
use crate::syntax::tree::{Jump, Stage, TargetId};

#[derive(Clone)]
pub enum Event<'t> {
    /// Stage-2 code.
    Work,
    Hold(&'t Hold),
    Call(&'t Call),
    /// One list for each arm, or none for an arm that stage 1 never finishes.
    Choice(&'t Branch, Vec<Option<Vec<Event<'t>>>>),
    Loop(&'t Loop, Vec<Event<'t>>),
    Labelled(Site, TargetId, Vec<Event<'t>>),
    Jump(Jump),
    /// Stage 1 panics or fails.
    Diverge,
}

/// A stage-1 branch that needs no tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Untagged {
    /// Stage 1 finishes only through this arm.
    Only(usize),
    /// It makes no difference to stage 2.
    Irrelevant,
    /// Stage 1 never finishes it.
    Never,
}

pub struct Collector<'t, 'c> {
    pub is_self_link: &'c dyn Fn(&Call) -> bool,
    pub untagged: Vec<(Site, Untagged)>,
    pub closures: Vec<(&'t ClosureTerm, Vec<Event<'t>>)>,
}

impl<'t> Collector<'t, '_> {
    pub fn events(&mut self, term: &'t Term) -> Vec<Event<'t>> {
        let mut events = Vec::new();
        self.collect(term, &mut events);
        events
    }

    fn children(&mut self, term: &'t Term, events: &mut Vec<Event<'t>>) {
        term.form.children().into_iter().for_each(|child| self.collect(child, events));
    }

    fn collect(&mut self, term: &'t Term, events: &mut Vec<Event<'t>>) {
        match &term.form {
            Form::Branch(branch) => return self.branch(branch, events),
            Form::Loop(repeated) => return self.repetition(repeated, events),
            Form::Closure(closure) => {
                let body = self.events(&closure.body);
                self.closures.push((closure, body));
            }
            Form::Block(block) if block.syntax.target.is_some() => {
                let mut inside = Vec::new();
                self.children(term, &mut inside);
                match block.syntax.target.filter(|target| exits(&inside).iter().any(|jump| jump.target() == *target)) {
                    Some(target) => events.push(Event::Labelled(block.site, target, inside)),
                    None => events.extend(inside),
                }
            }
            _ => self.children(term, events),
        }
        match &term.form {
            Form::Ground(_, Flow::Diverges) | Form::Diverge(_) => events.push(Event::Diverge),
            Form::Hold(hold) => events.extend([Event::Hold(hold), Event::Work]),
            Form::Call(call) if !(self.is_self_link)(call) => events.extend([Event::Call(call), Event::Work]),
            Form::Jump(jump) if jump.stage == Stage::One => events.push(Event::Jump(jump.jump)),
            Form::Rust(rust) if rust.late.is_none() => {}
            Form::Rust(_) | Form::Held(..) | Form::Call(_) | Form::Jump(_) | Form::Closure(_)
                if !matches!(events.last(), Some(Event::Work)) =>
            {
                events.push(Event::Work)
            }
            _ => {}
        }
    }

    fn branch(&mut self, branch: &'t Branch, events: &mut Vec<Event<'t>>) {
        self.collect(&branch.head, events);
        let arms = branch.arms.iter().map(|arm| {
            let mut inside = Vec::new();
            self.collect(&arm.body, &mut inside);
            let is_dead = matches!(inside.as_slice(), [Event::Diverge, rest @ ..] if rest.iter().all(|event| matches!(event, Event::Diverge | Event::Work | Event::Jump(_))));
            if arm.late_pattern.is_some() {
                inside.insert(0, Event::Work);
            }
            (!is_dead).then_some(inside)
        });
        let mut arms: Vec<Option<Vec<Event>>> = arms.collect();
        let live: Vec<usize> = (0..arms.len()).filter(|index| arms[*index].is_some()).collect();
        let untagged = match live.as_slice() {
            [] => {
                events.push(Event::Diverge);
                Untagged::Never
            }
            [only] => {
                events.extend(arms.swap_remove(*only).unwrap_or_default());
                Untagged::Only(*only)
            }
            _ if arms.iter().flatten().all(Vec::is_empty) => Untagged::Irrelevant,
            _ => return events.push(Event::Choice(branch, arms)),
        };
        self.untagged.push((branch.site, untagged));
    }

    fn repetition(&mut self, repeated: &'t Loop, events: &mut Vec<Event<'t>>) {
        let mut inside = Vec::new();
        if let LoopHead::For { iterator, late_pattern, .. } = &repeated.header {
            self.collect(iterator, events);
            inside.extend(late_pattern.as_ref().map(|_| Event::Work));
        }
        self.collect(&repeated.body, &mut inside);
        events.push(Event::Loop(repeated, inside));
    }
}

impl Event<'_> {
    /// The stage-1 jumps that leave the event.
    pub fn exits(&self) -> Vec<Jump> {
        let beyond = |target: TargetId, inside: &[Event]| {
            exits(inside).into_iter().filter(|jump| jump.target() != target).collect()
        };
        match self {
            Event::Jump(jump) => vec![*jump],
            Event::Choice(_, arms) => arms.iter().flatten().flat_map(|arm| exits(arm)).collect(),
            Event::Loop(repeated, inside) => beyond(repeated.target, inside),
            Event::Labelled(_, target, inside) => beyond(*target, inside),
            Event::Work | Event::Hold(_) | Event::Call(_) | Event::Diverge => Vec::new(),
        }
    }

    /// Whether it takes room in the boundary.
    pub fn is_recorded(&self) -> bool {
        !matches!(self, Event::Work | Event::Jump(_) | Event::Diverge)
    }

    fn falls_through(&self) -> bool {
        match self {
            Event::Jump(_) | Event::Diverge => false,
            Event::Choice(_, arms) => arms.iter().flatten().any(|arm| falls_through(arm)),
            _ => true,
        }
    }

    /// The one arm through which stage 1 can get past this choice.
    pub fn only_way_on(&self) -> Option<usize> {
        let Event::Choice(_, arms) = self else { return None };
        let mut open = (0..arms.len()).filter(|index| arms[*index].as_ref().is_some_and(|arm| falls_through(arm)));
        open.next().filter(|_| open.next().is_none())
    }

    pub fn site(&self) -> Option<Site> {
        match self {
            Event::Choice(branch, _) => Some(branch.site),
            Event::Loop(repeated, _) => Some(repeated.site),
            Event::Labelled(site, ..) => Some(*site),
            _ => None,
        }
    }
}

pub fn exits(events: &[Event]) -> Vec<Jump> {
    let mut found = Vec::new();
    for jump in events.iter().flat_map(Event::exits) {
        if !found.contains(&jump) {
            found.push(jump);
        }
    }
    found
}

pub fn falls_through(events: &[Event]) -> bool {
    events.iter().all(Event::falls_through)
}

/// Whether stage 1 can take a `break` of `target` with no stage-2 work on the way.
pub fn breaks_idly(events: &[Event], target: TargetId) -> bool {
    events.iter().take_while(|event| !matches!(event, Event::Work)).any(|event| match event {
        Event::Jump(jump) => *jump == Jump::Break(target),
        Event::Choice(_, arms) => arms.iter().flatten().any(|arm| breaks_idly(arm, target)),
        Event::Loop(_, inside) | Event::Labelled(_, _, inside) => breaks_idly(inside, target),
        _ => false,
    })
}
