//! Which variables and expressions have a type that follows from their own text, whatever uses are made of them.

use crate::items::ty::{Class, Ty};
use crate::plan::program::Unit;
use crate::syntax::tree::{self, ExprId, Kind, Macro, Node, Pattern, VarId};
use crate::util::tokens;
use quote::ToTokens;
use std::collections::{HashMap, HashSet};

/// Std's methods whose result has the type that is asked of it.
const OPEN_ENDED: &str = "into try_into parse collect sum product unzip partition as_ref as_mut borrow";

/// Std's methods whose result has a type that follows from the receiver's.
const FROM_RECEIVER: &str = "as_bytes as_deref as_slice as_str back bytes chars clone cloned copied drain enumerate \
    expect first front get get_mut into_iter iter iter_mut last last_mut lines next ok pop pop_back pop_front remove \
    rev skip split_at split_first split_last split_once strip_prefix strip_suffix take to_owned to_string to_vec trim \
    unwrap unwrap_or unwrap_or_default unwrap_or_else";

pub struct Settled<'a> {
    unit: &'a Unit<'a>,
    calls: HashSet<ExprId>,
    variables: HashSet<VarId>,
    /// The variables that the user declared, with their names.
    written: HashMap<VarId, String>,
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

pub fn follows_from_receiver(method: &str) -> bool {
    is_among(FROM_RECEIVER, method)
}

pub fn is_whole(ty: &syn::Type) -> bool {
    !tokens::words(ty.to_token_stream()).contains("_")
}

impl<'a> Settled<'a> {
    pub fn of(unit: &'a Unit<'a>) -> Self {
        let calls = unit.body.term.calls().iter().map(|call| call.origin).collect();
        let mut settled = Settled { unit, calls, variables: HashSet::new(), written: HashMap::new() };
        unit.tree.params.iter().for_each(|pattern| settled.add(pattern));
        settled.walk(&unit.tree.body);
        settled
    }

    /// A variable that the checker made under a name of the user's only hands a value to the user's own.
    pub fn has(&self, variable: VarId) -> bool {
        let is_twin = || self.written.values().any(|name| self.unit.tree.symbols.variable(variable).name == name);
        self.variables.contains(&variable) || (!self.written.contains_key(&variable) && is_twin())
    }

    fn add(&mut self, pattern: &Pattern) {
        self.variables.extend(pattern.variables.iter().map(|(_, id)| *id));
    }

    /// In source order, so that a variable is judged before its uses.
    fn walk(&mut self, node: &Node) {
        let is_annotated = |pattern: &Pattern| pattern.annotation.as_ref().is_some_and(is_whole);
        if let Kind::Closure(closure) = &node.kind {
            closure.params.iter().filter(|pattern| is_annotated(pattern)).for_each(|pattern| self.add(pattern));
        }
        let declared = match &node.kind {
            Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Arm(pattern, _) => std::slice::from_ref(&**pattern),
            Kind::Loop(_, tree::Header::For(pattern)) | Kind::Macro(Macro::Matches(pattern)) => {
                std::slice::from_ref(&**pattern)
            }
            Kind::Closure(closure) => &closure.params,
            _ => &[],
        };
        self.written
            .extend(declared.iter().flat_map(|pattern| &pattern.variables).map(|(name, id)| (*id, name.to_string())));
        node.parts.iter().take(1).for_each(|first| self.walk(first));
        let has_settled_value = || node.parts.first().is_some_and(|value| self.is_settled(value));
        let bound: Vec<&Pattern> = match &node.kind {
            Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Loop(_, tree::Header::For(pattern))
                if is_annotated(pattern) || has_settled_value() =>
            {
                vec![pattern]
            }
            Kind::Match if has_settled_value() => (node.parts.iter())
                .filter_map(|arm| if let Kind::Arm(pattern, _) = &arm.kind { Some(&**pattern) } else { None })
                .collect(),
            _ => Vec::new(),
        };
        bound.into_iter().for_each(|pattern| self.add(pattern));
        node.parts.iter().skip(1).for_each(|part| self.walk(part));
    }

    pub fn is_settled(&self, node: &Node) -> bool {
        let part = |index: usize| node.parts.get(index).is_some_and(|part| self.is_settled(part));
        let is_known = || self.unit.body.types.exprs.get(&node.id).is_some_and(|ty| ty.at_stage_two().is_nameable());
        match &node.kind {
            _ if self.calls.contains(&node.id)
                || self.unit.body.types.exprs.get(&node.id).is_some_and(is_declared_data) =>
            {
                true
            }
            Kind::Hold(_) | Kind::Macro(Macro::Format | Macro::Matches(_)) => true,
            Kind::Variable(id) => self.has(*id),
            Kind::Literal(number @ (syn::Lit::Int(_) | syn::Lit::Float(_))) => !number.suffix().is_empty(),
            Kind::Literal(_) => true,
            Kind::Cast(ty) => is_whole(ty),
            Kind::Binary(op) if tree::is_comparison(op) || tree::is_lazy(op) => true,
            Kind::Binary(op) => part(0) || (!tree::is_shift(op) && part(1) && is_known()),
            // `?` leaves only the success.
            Kind::Try(_) if ["ok_or", "ok_or_else", "map_err"].iter().any(|name| node.parts[0].is_method(name)) => {
                self.is_settled(&node.parts[0].parts[0])
            }
            Kind::Next | Kind::Prev | Kind::Paren | Kind::Unary(_) | Kind::Borrow(_) => part(0),
            Kind::Field(_) | Kind::Index | Kind::Try(_) => part(0),
            Kind::Tuple => (0..node.parts.len()).all(part),
            Kind::Array | Kind::Range(_) | Kind::Macro(Macro::Vec) => (0..node.parts.len()).any(part),
            Kind::Method(name, _) => {
                let name = name.to_string();
                (follows_from_receiver(&name) || (is_known() && !is_among(OPEN_ENDED, &name))) && part(0)
            }
            Kind::Call if node.parts[0].as_path().is_some_and(makes_a_string) => true,
            Kind::Call => is_known() && node.parts.len() > 1 && (1..node.parts.len()).all(part),
            Kind::Block(_) => node.statements().1.is_some_and(|tail| self.is_settled(tail)),
            Kind::Arm(..) => part(node.parts.len() - 1),
            Kind::If => (0..node.parts.len()).any(|index| node.is_if_arm(index) && part(index)),
            Kind::Match => (1..node.parts.len()).any(part),
            _ => false,
        }
    }
}

fn is_declared_data(ty: &Ty) -> bool {
    matches!(ty, Ty::Named(named) if named.class == Class::Mixed && named.args.is_empty())
}

fn makes_a_string(callee: &syn::Path) -> bool {
    callee.segments.len() == 2 && callee.segments[0].ident == "String"
}
