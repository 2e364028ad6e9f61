//! How the tail loop of one function walks a graph: it stays at a node, steps to the next, or jumps.

use super::nodes;
use super::stage2::Stage2;
use crate::names::local;
use crate::program::{Program, Unit};
use crate::recursion::Recursion;
use crate::shape::{Content, Entries, FieldId, RecordId, RegionId, Target};
use crate::term::{Argument, Call, Form};
use crate::tree::{Kind, Node, Pattern};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Where a tail call goes, as far as its stage-1 arguments tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// They are unchanged, so it is linked to the caller's own node.
    Stay,
    /// One counts up, so stage 1 tries to put its node right after the caller's.
    Step,
    Jump,
}

pub fn applies(unit: &Unit) -> bool {
    matches!(unit.group.recursion, Recursion::Graph { .. }) && unit.group.members.len() == 1
}

pub fn move_of(unit: &Unit, call: &Call) -> Move {
    let mut early = call.args.iter().enumerate().filter(|(_, argument)| argument.ty.has_early_part());
    let steps = |(index, argument)| counts_up(argument, &unit.tree.params[index]);
    if !applies(unit) || !unit.tail_calls.loops.contains_key(&call.origin) {
        Move::Jump
    } else if early.clone().all(|(index, argument)| argument.passes == Some(index)) {
        Move::Stay
    } else if early.any(steps) && unit.shape.closures.is_empty() {
        // A closure's links are out of reach, in the boundary of whatever called it.
        Move::Step
    } else {
        Move::Jump
    }
}

pub fn has(unit: &Unit, wanted: Move) -> bool {
    unit.body.term.calls().into_iter().any(|call| move_of(unit, call) == wanted)
}

/// Whether `argument` is `parameter + 1` or `&parameter[1..]`, with any literal.
fn counts_up(argument: &Argument, parameter: &Pattern) -> bool {
    let Form::Ground(node, _) = &argument.term.form else { return false };
    let (base, amount): (&Node, &Node) = match (&node.kind, node.parts.as_slice()) {
        (Kind::Binary(syn::BinOp::Add(_)), [base, amount]) => (base, amount),
        (Kind::Borrow(_), [place]) => match (&place.kind, place.parts.as_slice()) {
            (Kind::Index, [base, range]) if matches!(range.kind, Kind::Range(_)) && range.parts.len() == 1 => {
                (base, &range.parts[0])
            }
            _ => return false,
        },
        _ => return false,
    };
    matches!(amount.kind, Kind::Literal(_)) && base.as_variable().is_some_and(|id| parameter.as_variable() == Some(id))
}

/// The statement that puts a complete list of nodes in the order that steps expect. Stage 1 and loading both end with it.
pub fn arrange(program: &Program, unit: &Unit) -> Option<TokenStream> {
    has(unit, Move::Step).then(|| {
        let (runtime, list, root) = (&unit.runtime, nodes::list_name(unit), &unit.shape[unit.shape.root]);
        let links = Links { emitter: Stage2::new(program, unit, None), unit };
        let (node, visit, inside) = (&root.local, visitor(), links.in_region(root.region));
        quote!(#runtime::arrange(&mut #list, |#node, #visit| { #inside });)
    })
}

fn visitor() -> Ident {
    local("visit_link_")
}

/// Writes the statements that show each link to the visitor. A record's variable is a `&mut` to it.
struct Links<'a> {
    emitter: Stage2<'a>,
    unit: &'a Unit<'a>,
}

impl Links<'_> {
    fn in_region(&self, id: RegionId) -> TokenStream {
        let (shape, region) = (&self.unit.shape, &self.unit.shape[id]);
        let linked = region.fields.iter().map(|field| (*field, self.in_field(*field)));
        let (fields, statements): (Vec<FieldId>, TokenStream) = linked.filter(|(_, rust)| !rust.is_empty()).unzip();
        let own = (!fields.is_empty()).then(|| {
            let (pattern, record) = (self.emitter.pattern(id, &fields), &shape[region.record].local);
            quote!(if let #pattern = #record { #statements })
        });
        let arms = region.choice.iter().flat_map(|choice| choice.arms.iter().flatten());
        own.into_iter().chain(arms.map(|arm| self.in_region(*arm))).collect()
    }

    fn in_field(&self, id: FieldId) -> TokenStream {
        let (runtime, field, visit) = (&self.unit.runtime, &self.unit.shape[id], visitor());
        let value = &field.local;
        match &field.content {
            Content::Call(call, Target::Node(_)) => {
                let lead = if move_of(self.unit, call) == Move::Step { quote!(Successor) } else { quote!(Anywhere) };
                quote!(#visit(#value, #runtime::Lead::#lead);)
            }
            Content::Held(_) | Content::Call(..) => TokenStream::new(),
            Content::Record(record) => {
                self.in_record(*record, &|local, inside| quote!({ let #local = #value; #inside }))
            }
            Content::Rest(record) | Content::Loop(Entries { record, .. }) => {
                self.in_record(*record, &|local, inside| quote!(for #local in #value.iter_mut() { #inside }))
            }
        }
    }

    fn in_record(&self, id: RecordId, bind: &dyn Fn(&Ident, TokenStream) -> TokenStream) -> TokenStream {
        let record = &self.unit.shape[id];
        let inside = self.in_region(record.region);
        if inside.is_empty() {
            inside
        } else {
            bind(&record.local, inside)
        }
    }
}
