//! What is true of a body whatever its stages: how each value is used, what it may borrow, and where each variable
//! is mentioned.

mod usage;

use super::Subject;
use crate::items::parameter_name;
use crate::items::traits::{borrows_only_parameters, is_exclusive, may_borrow};
use crate::items::ty::{Arg, Class, Ty};
use crate::stdlib::methods::Habit;
use crate::stdlib::types::Quality;
use crate::syntax::form;
use crate::syntax::tree::{
    self, ExprId, Header, Kind, Macro, Mutability, Node, Pattern, Symbols, TargetId, Tree, VarId,
};
use crate::typing::PlainTypes;
use crate::util::ids::{Id, IdMap, IdSet};
use crate::util::tokens;
use quote::ToTokens;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Usage {
    /// Moved or copied.
    Value,
    Shared,
    Mutable,
    Discarded,
}

/// Something that is gone when stage 1 returns, and so cannot be borrowed by the boundary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lender {
    Variable(VarId),
    /// A temporary, or a caller's variable.
    Unnamed,
}

impl Id for Lender {
    fn number(self) -> usize {
        match self {
            Lender::Unnamed => 0,
            Lender::Variable(id) => id.0 + 1,
        }
    }

    fn from_number(number: usize) -> Self {
        number.checked_sub(1).map_or(Lender::Unnamed, |id| Lender::Variable(VarId(id)))
    }
}

#[derive(Clone)]
pub struct About {
    /// The numbers of the node and of all that it contains, in source order.
    pub extent: Range<usize>,
    pub usage: Usage,
    /// Whether the value may contain a mutable borrow.
    pub is_exclusive: bool,
    pub lenders: IdSet<Lender>,
    pub has_variables: bool,
    /// The targets outside the node that jumps inside it go to.
    pub exits: IdSet<TargetId>,
}

#[derive(Clone)]
pub struct Mention {
    pub expr: Node,
    /// The largest path of fields that starts with it.
    pub path: Node,
    /// The loops and closures around it that the variable was declared outside of.
    pub repeats: Vec<Node>,
    /// The start of the outermost statement around it that the variable was declared outside of.
    pub statement: usize,
    pub is_change: bool,
}

#[derive(Clone, Default)]
pub struct Local {
    pub declared_at: usize,
    /// What the pattern that binds it was matched against. A parameter has none.
    pub origin: Option<Node>,
    pub binder: Option<Node>,
    pub is_exclusive: bool,
    /// Whether the way it is bound shows that it is a reference, whatever it points to.
    is_reference: bool,
    pub lenders: IdSet<Lender>,
    pub mentions: Vec<Mention>,
    /// The variables that may borrow from it.
    pub borrowers: IdSet<VarId>,
}

#[derive(Default)]
pub struct Survey {
    nodes: IdMap<ExprId, About>,
    pub locals: IdMap<VarId, Local>,
    unsurveyed: Local,
}

impl Survey {
    /// `lent` has the parameters to which a caller in the block passes a borrow of its own variables.
    pub fn of(subject: Subject, tree: &Tree, types: &PlainTypes, lent: &IdSet<VarId>) -> Self {
        let (symbols, survey) = (&tree.symbols, Survey::default());
        let mut surveyor = Surveyor {
            subject,
            symbols,
            types,
            survey,
            count: 0,
            around: Vec::new(),
            assignees: Vec::new(),
            unexplained: IdSet::new(),
        };
        for (_, id) in tree.params.iter().flat_map(|param| &param.variables) {
            let ty = types.variable(*id);
            // `Context<'_>` may have a `&mut` inside.
            let hides_borrows = matches!(&ty, Ty::Named(named) if named.class == Class::Other
                && !Quality::Borrowing.of(&named.name) && named.args.iter().any(|argument| matches!(argument, Arg::Lifetime(_))));
            let is_exclusive = is_exclusive(&ty) || (hides_borrows && !subject.plain.is_copy(&ty));
            let lenders = lent.contains(id).then_some(Lender::Unnamed).into_iter().collect();
            surveyor.survey.locals.insert(*id, Local { is_exclusive, lenders, ..Local::default() });
        }
        let usage = if subject.function.signature.output.value.is_void() { Usage::Discarded } else { Usage::Value };
        // An assignment late in a loop can change what a variable borrows earlier in it.
        for _ in 0..2 {
            surveyor.count = 0;
            surveyor.survey.locals.values_mut().for_each(|local| local.mentions.clear());
            surveyor.walk(&tree.body, usage, &tree.body);
            let unchanged = surveyor
                .survey
                .locals
                .iter()
                .filter(|(_, local)| local.mentions.iter().all(|mention| !mention.is_change));
            surveyor.unexplained = unchanged.map(|(id, _)| id).filter(|id| symbols.variable(*id).mutable).collect();
        }
        surveyor.survey
    }

    pub fn about(&self, expr: &tree::Expr) -> &About {
        &self.nodes[&expr.id]
    }

    /// For a node that may have been built since the survey.
    pub fn find(&self, expr: &tree::Expr) -> Option<&About> {
        self.nodes.get(&expr.id)
    }

    /// Of a variable that has been made since the survey, nothing is known.
    pub fn local(&self, id: VarId) -> &Local {
        self.locals.get(&id).unwrap_or(&self.unsurveyed)
    }

    /// Whether `expr` is a mention that changes its variable.
    pub fn is_change(&self, expr: &tree::Expr) -> bool {
        let Kind::Variable(id) = expr.kind else { return false };
        self.locals
            .get(&id)
            .is_some_and(|local| local.mentions.iter().any(|own| own.is_change && own.expr.id == expr.id))
    }

    pub fn start(&self, expr: &tree::Expr) -> usize {
        self.about(expr).extent.start
    }

    /// What a borrow of the place `expr` would borrow from.
    pub fn owners(&self, expr: &Node, types: &PlainTypes) -> IdSet<Lender> {
        let mut found = self.about(expr).lenders.clone();
        match (form::enclosing_place(expr), &expr.kind) {
            (Some(base), _) if matches!(types.get(base), Ty::Ref(..)) => found.clone_from(&self.about(base).lenders),
            (Some(base), _) => found = self.through(base, types),
            (None, Kind::Variable(id)) => _ = found.insert(Lender::Variable(*id)),
            (None, Kind::Path(..) | Kind::Literal(_)) => {}
            (None, _) => _ = found.insert(Lender::Unnamed),
        }
        found
    }

    /// What a method or an index borrows from, when it looks through the references in `expr`.
    fn through(&self, expr: &Node, types: &PlainTypes) -> IdSet<Lender> {
        match types.get(expr) {
            Ty::Ref(..) | Ty::Iter(_) => self.about(expr).lenders.clone(),
            _ if self.is_reference(expr, types) => self.about(expr).lenders.clone(),
            _ => self.owners(expr, types),
        }
    }

    fn is_reference(&self, expr: &Node, types: &PlainTypes) -> bool {
        let is_bound_so = |id: VarId| self.locals.get(&id).is_some_and(|local| local.is_reference);
        matches!(types.get(expr), Ty::Ref(..))
            || expr.is_method("as_ref")
            || expr.as_variable().is_some_and(is_bound_so)
    }
}

impl Ty {
    /// `()` or `Next<()>`.
    pub(super) fn is_void(&self) -> bool {
        self.is_unit() || self.at_stage_two().is_unit()
    }
}

struct Surveyor<'a> {
    subject: Subject<'a>,
    symbols: &'a Symbols,
    types: &'a PlainTypes<'a>,
    survey: Survey,
    count: usize,
    /// The statements, loops and closures around the current node, each with its number.
    around: Vec<(Node, usize)>,
    /// The patterns on the left of the assignment around the current node.
    assignees: Vec<ExprId>,
    /// The variables that are declared `mut`, though nothing was seen to change them.
    unexplained: IdSet<VarId>,
}

impl Surveyor<'_> {
    fn walk(&mut self, expr: &Node, usage: Usage, path: &Node) {
        self.count += 1;
        let (start, depth) = (self.count, self.around.len());
        if matches!(expr.kind, Kind::Let(..) | Kind::Statement(_) | Kind::Closure(_)) || is_tail(expr, path) {
            self.around.push((expr.clone(), start));
        }
        let assignees = self.assignees.len();
        if let Kind::Assign = expr.kind {
            form::destructured(expr.left(), &mut self.assignees);
        }
        if let Kind::Closure(closure) = &expr.kind {
            closure.params.iter().for_each(|param| self.bind(param, None, expr));
        }
        for (index, part) in expr.parts.iter().enumerate() {
            match (&expr.kind, &part.kind, index) {
                (Kind::Match, Kind::Arm(pattern, _), _)
                | (Kind::Loop(_, Header::For(pattern)) | Kind::Macro(Macro::Matches(pattern)), _, 1) => {
                    self.bind(pattern, Some(expr.head()), expr);
                }
                _ => {}
            }
            if matches!(&expr.kind, Kind::Loop(_, header) if index == usize::from(matches!(header, Header::For(_)))) {
                self.around.push((expr.clone(), start));
            }
            let path = match expr.kind {
                Kind::Field(_) if matches!(path.kind, Kind::Field(_)) => path,
                Kind::Field(_) | Kind::Block(_) => expr,
                _ => part,
            };
            self.walk(part, self.usage_of(expr, index, usage), path);
        }
        let about = self.summary(expr, usage, start..self.count + 1);
        self.survey.nodes.insert(expr.id, about);
        match &expr.kind {
            Kind::Variable(id) => {
                self.mention(*id, expr, if matches!(path.kind, Kind::Field(_)) { path } else { expr })
            }
            Kind::Let(pattern, _) | Kind::Test(pattern) => self.bind(pattern, expr.parts.first(), expr),
            _ => self.note_stores(expr),
        }
        self.around.truncate(depth);
        self.assignees.truncate(assignees);
    }

    fn bind(&mut self, pattern: &Pattern, origin: Option<&Node>, binder: &Node) {
        let by_reference = tokens::words(pattern.syntax.to_token_stream()).contains("ref");
        for (_, id) in &pattern.variables {
            let ty = self.types.variable(*id);
            let (mut exclusive, mut lenders) = (is_exclusive(&ty), IdSet::new());
            let is_annotated = pattern.annotation.is_some() && borrows_only_parameters(&ty);
            if let Some(origin) = origin.filter(|origin| {
                may_borrow(&ty)
                    || matches!(origin.kind, Kind::Struct(..) | Kind::Variable(_)) && ty.class() == Class::Other
            }) {
                let about = self.survey.about(origin);
                exclusive |= (about.is_exclusive || about.usage == Usage::Mutable) && may_be_exclusive(&ty);
                lenders = if by_reference { self.survey.owners(origin, self.types) } else { about.lenders.clone() };
            }
            if let (Some(origin), Ty::Iter(_), true) = (origin, &ty, self.subject.is_careful()) {
                // A stored iterator keeps what its closures capture.
                origin.visit(&mut |part| {
                    if let Kind::Closure(_) = part.kind {
                        let captures = self.survey.about(part).lenders.iter();
                        let is_moved = |lender: &Lender| matches!(lender, Lender::Variable(own) if !self.subject.plain.is_copy(&self.types.variable(*own)));
                        lenders.extend(captures.filter(is_moved));
                    }
                });
            }
            let is_reference = origin.is_some_and(|origin| {
                let derefs = pattern.syntax.to_token_stream().to_string().contains('&');
                !derefs
                    && (self.survey.is_reference(origin, self.types)
                        || origin.is_method("iter") && matches!(binder.kind, Kind::Loop(..)))
            });
            let local = self.survey.locals.get_or(*id, Default::default());
            local.is_reference = is_reference;
            (local.declared_at, local.origin, local.binder) = (self.count, origin.cloned(), Some(binder.clone()));
            self.store(*id, exclusive, if is_annotated { IdSet::new() } else { lenders });
        }
    }

    fn store(&mut self, id: VarId, is_exclusive: bool, lenders: IdSet<Lender>) {
        for lender in &lenders {
            if let Lender::Variable(owner) = lender {
                self.survey.locals.get_or(owner, Default::default()).borrowers.extend((owner != id).then_some(id));
            }
        }
        let local = self.survey.locals.get_or(id, Default::default());
        local.is_exclusive |= is_exclusive;
        local.lenders.add_all(&lenders);
    }

    /// Whatever an operation changes may end up holding its other operands.
    fn note_stores(&mut self, expr: &Node) {
        let place = |part: &Node| match part.kind {
            Kind::Borrow(Mutability::Mutable) => form::root(part.operand()),
            _ => form::root(part).filter(|_| self.survey.about(part).usage == Usage::Mutable),
        };
        if !matches!(expr.kind, Kind::Assign | Kind::Call | Kind::Method(..)) {
            return;
        }
        let changed: Vec<(usize, VarId)> =
            expr.parts.iter().enumerate().filter_map(|(at, part)| Some((at, place(part)?))).collect();
        for (at, id) in changed.into_iter().filter(|(_, id)| may_borrow(&self.types.variable(*id))) {
            for (_, other) in expr.parts.iter().enumerate().filter(|(index, _)| *index != at) {
                let about = self.survey.about(other);
                self.store(id, about.is_exclusive && may_be_exclusive(&self.types.variable(id)), about.lenders.clone());
            }
        }
    }

    fn mention(&mut self, id: VarId, expr: &Node, path: &Node) {
        let (usage, start) = (self.survey.about(expr).usage, self.count);
        let is_iterator = matches!(self.types.variable(id), Ty::Iter(_));
        let local = self.survey.locals.get_or(id, Default::default());
        let inside = || self.around.iter().filter(|(_, start)| *start > local.declared_at);
        let repeats = inside().filter(|(node, _)| matches!(node.kind, Kind::Loop(..) | Kind::Closure(_)));
        let mention = Mention {
            expr: expr.clone(),
            path: path.clone(),
            repeats: repeats.map(|(node, _)| node.clone()).collect(),
            statement: inside().map(|(_, start)| *start).next().unwrap_or(start),
            is_change: usage == Usage::Mutable || (usage == Usage::Value && (local.is_exclusive || is_iterator)),
        };
        local.mentions.push(mention);
    }

    fn summary(&self, expr: &Node, usage: Usage, extent: Range<usize>) -> About {
        let parts = || expr.parts.iter().map(|part| self.survey.about(part));
        let mut exits = IdSet::new();
        parts().for_each(|part| exits.add_all(&part.exits));
        match &expr.kind {
            Kind::Jump(jump) => _ = exits.insert(jump.target()),
            Kind::Try(target) if !self.subject.is_failure(expr) => _ = exits.insert(*target),
            Kind::Loop(target, _) | Kind::Deferred(target) | Kind::Block(tree::Block { target: Some(target), .. }) => {
                exits.remove(target);
            }
            Kind::Closure(closure) => exits.remove(&closure.target),
            _ => {}
        }
        let has_variables = matches!(expr.kind, Kind::Variable(_)) || parts().any(|part| part.has_variables);
        let ty = self.types.get(expr);
        // The type of a struct literal does not show its lifetimes.
        let is_opaque = matches!(expr.kind, Kind::Struct(..) | Kind::Variable(_)) && ty.class() == Class::Other;
        let (is_exclusive, mut lenders) =
            if may_borrow(&ty) || is_opaque { self.borrows(expr, &extent) } else { Default::default() };
        let has_reference = || expr.parts.iter().any(|part| self.types.get(part).any(&|ty| matches!(ty, Ty::Ref(..))));
        if matches!(expr.kind, Kind::Struct(..)) && !may_borrow(&ty) && has_reference() {
            lenders.insert(Lender::Unnamed);
        }
        About { extent, usage, is_exclusive: is_exclusive && may_be_exclusive(&ty), lenders, has_variables, exits }
    }

    /// Whether the method's signature shows that its result borrows from none of its other arguments.
    fn gives_only_receivers(&self, call: &Node, name: &syn::Ident) -> bool {
        self.subject.is_careful()
            && match self.types.callee(call).map(|function| &function.signature) {
                Some(signature) => {
                    let is_borrowed =
                        matches!(signature.receiver().map(|own| &own.kind), Some(syn::ReceiverKind::Reference(..)));
                    let words = tokens::words(signature.output.to_token_stream());
                    is_borrowed
                        && !signature.generics.params.iter().any(|own| words.contains(&parameter_name(own)))
                        && !words.contains("impl")
                }
                None => Habit::Selecting.of(name),
            }
    }

    /// Whether the value of `expr` may contain a mutable borrow, and what it may borrow from.
    fn borrows(&self, expr: &Node, extent: &Range<usize>) -> (bool, IdSet<Lender>) {
        let mut is_exclusive = false;
        let mut lenders = IdSet::new();
        match &expr.kind {
            Kind::Variable(id) => {
                let local = self.survey.locals.get(id);
                return local.map(|local| (local.is_exclusive, local.lenders.clone())).unwrap_or_default();
            }
            Kind::Borrow(mutability) => {
                return (*mutability == Mutability::Mutable, self.survey.owners(expr.operand(), self.types));
            }
            Kind::Closure(_) => {
                let captured: IdSet<VarId> = expr.variables().into_iter().collect();
                for (id, local) in captured.iter().filter_map(|id| Some((id, self.survey.locals.get(&id)?))) {
                    if local.declared_at < extent.start {
                        is_exclusive |= local
                            .mentions
                            .iter()
                            .any(|mention| mention.is_change && self.survey.start(&mention.expr) > extent.start);
                        lenders.extend(local.lenders.iter().chain([Lender::Variable(id)]));
                    }
                }
                return (is_exclusive, lenders);
            }
            Kind::Method(name, _) if !Habit::Releasing.of(name) || Habit::LendingMutably.of(name) => {
                let receiver = self.survey.about(expr.receiver());
                is_exclusive = receiver.usage == Usage::Mutable;
                if receiver.usage != Usage::Value {
                    lenders = self.survey.through(expr.receiver(), self.types);
                }
            }
            _ => {}
        }
        for (index, part) in expr.parts.iter().enumerate() {
            let is_skipped = match expr.kind {
                Kind::If | Kind::Match | Kind::Arm(..) => !expr.gives_value(index),
                Kind::Block(ref block) => block.target.is_none() && !expr.gives_value(index),
                Kind::Index => index > 0,
                Kind::Method(ref name, _) => {
                    index > 0 && (Habit::LookingUp.of(name) || self.gives_only_receivers(expr, name))
                }
                _ => false,
            };
            let about = self.survey.about(part);
            if let (Kind::Method(..), Kind::Closure(_), true) = (&expr.kind, &part.kind, self.subject.is_careful()) {
                // What the method gives can borrow from what the closure gives, and not from all that it captures.
                is_exclusive |=
                    about.is_exclusive && matches!(self.types.get(expr), Ty::Iter(_) | Ty::Unknown | Ty::Open);
                lenders.add_all(&self.survey.about(part.body()).lenders);
                continue;
            }
            if !is_skipped {
                is_exclusive |=
                    about.is_exclusive && (about.usage != Usage::Shared || form::enclosing_place(expr).is_some());
                lenders.add_all(&about.lenders);
            }
        }
        if matches!(expr.kind, Kind::Loop(..) | Kind::Block(tree::Block { target: Some(_), .. })) {
            // The value comes from a `break`, wherever that is.
            expr.visit(&mut |inside| {
                let values = inside.parts.iter().filter(|_| matches!(inside.kind, Kind::Jump(_)));
                for about in values.map(|value| self.survey.about(value)) {
                    is_exclusive |= about.is_exclusive;
                    lenders.add_all(&about.lenders);
                }
            });
        }
        (is_exclusive, lenders)
    }
}

/// Whether `expr` is the tail of the block `parent`.
fn is_tail(expr: &Node, parent: &Node) -> bool {
    matches!(parent.kind, Kind::Block(_)) && parent.id != expr.id && !matches!(expr.kind, Kind::Loop(..))
}

fn may_be_exclusive(ty: &Ty) -> bool {
    match ty {
        Ty::Ref(_, mutability, _) => *mutability == Mutability::Mutable,
        Ty::Tuple(_) | Ty::Array(..) | Ty::Slice(_) => ty.children().into_iter().any(may_be_exclusive),
        Ty::Named(named) if named.class != Class::Other => ty.children().into_iter().any(may_be_exclusive),
        other => matches!(other, Ty::Named(_)) || may_borrow(other),
    }
}
