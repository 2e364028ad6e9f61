//! Which variables and expressions have a type that follows from their own text, whatever uses are made of them.

use crate::items::ty::{Class, Ty};
use crate::plan::program::Unit;
use crate::syntax::tree::{self, ExprId, Kind, Macro, Node, Pattern, VarId};
use crate::util::tokens;
use proc_macro2::Ident;
use quote::ToTokens;
use std::collections::HashSet;

/// Std's methods whose result has the type that is asked of it.
const OPEN_ENDED: &str = "into try_into parse collect sum product unzip partition as_ref as_mut borrow";

/// Std's methods whose result has a type that follows from the receiver's.
const FROM_RECEIVER: &str = "as_bytes as_deref as_slice as_str back bytes chars clone cloned copied drain enumerate \
    expect first front get get_mut into_iter iter iter_mut last last_mut lines next ok pop pop_back pop_front remove \
    rev skip split_at split_first split_last split_once strip_prefix strip_suffix take to_owned to_string to_vec trim \
    unwrap unwrap_or unwrap_or_default unwrap_or_else";

pub struct SelfTyped<'a> {
    unit: &'a Unit<'a>,
    calls: HashSet<ExprId>,
    variables: HashSet<VarId>,
    /// The variables that the user declared, and their names.
    written: HashSet<VarId>,
    names: HashSet<Ident>,
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

pub fn follows_from_receiver(method: &str) -> bool {
    is_among(FROM_RECEIVER, method)
}

pub fn is_whole(ty: &syn::Type) -> bool {
    !tokens::words(ty.to_token_stream()).contains("_")
}

impl<'a> SelfTyped<'a> {
    pub fn of(unit: &'a Unit<'a>) -> Self {
        let calls = unit.calls.iter().copied().map(|call| call.origin).collect();
        let mut self_typed =
            SelfTyped { unit, calls, variables: HashSet::new(), written: HashSet::new(), names: HashSet::new() };
        unit.tree.params.iter().for_each(|pattern| self_typed.add(pattern));
        self_typed.walk(&unit.tree.body);
        self_typed
    }

    /// A variable that the checker made under a name of the user's only hands a value to the user's own.
    pub fn has(&self, variable: VarId) -> bool {
        let is_twin = || self.names.contains(&self.unit.tree.symbols.variable(variable).name);
        self.variables.contains(&variable) || (!self.written.contains(&variable) && is_twin())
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
        for (name, id) in declared.iter().flat_map(|pattern| &pattern.variables) {
            self.written.insert(*id);
            self.names.insert(name.clone());
        }
        node.parts.iter().take(1).for_each(|first| self.walk(first));
        let has_self_typed_value = || node.parts.first().is_some_and(|value| self.is_self_typed(value));
        let bound: Vec<&Pattern> = match &node.kind {
            Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Loop(_, tree::Header::For(pattern))
                if is_annotated(pattern) || has_self_typed_value() =>
            {
                vec![pattern]
            }
            Kind::Match if has_self_typed_value() => (node.parts.iter())
                .filter_map(|arm| if let Kind::Arm(pattern, _) = &arm.kind { Some(&**pattern) } else { None })
                .collect(),
            _ => Vec::new(),
        };
        bound.into_iter().for_each(|pattern| self.add(pattern));
        node.parts.iter().skip(1).for_each(|part| self.walk(part));
    }

    pub fn is_self_typed(&self, node: &Node) -> bool {
        let typed = |part: &Node| self.is_self_typed(part);
        let is_nameable = || self.unit.body.types.exprs.get(&node.id).is_some_and(|ty| ty.at_stage_two().is_nameable());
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
            Kind::Binary(op) => typed(node.left()) || (!tree::is_shift(op) && typed(node.right()) && is_nameable()),
            // `?` leaves only the success.
            Kind::Try(_) if ["ok_or", "ok_or_else", "map_err"].iter().any(|name| node.operand().is_method(name)) => {
                typed(node.operand().receiver())
            }
            Kind::Next | Kind::Prev | Kind::Paren | Kind::Unary(_) | Kind::Borrow(_) | Kind::Try(_) => {
                typed(node.operand())
            }
            Kind::Field(_) | Kind::Index => typed(node.base()),
            Kind::Tuple => node.parts.iter().all(typed),
            Kind::Array | Kind::Range(_) | Kind::Macro(Macro::Vec) => node.parts.iter().any(typed),
            Kind::Method(name, _) => {
                let name = name.to_string();
                (follows_from_receiver(&name) || (is_nameable() && !is_among(OPEN_ENDED, &name)))
                    && typed(node.receiver())
            }
            Kind::Call if node.callee().as_path().is_some_and(makes_a_string) => true,
            Kind::Call => is_nameable() && !node.arguments().is_empty() && node.arguments().iter().all(typed),
            Kind::Block(_) => node.statements().1.is_some_and(typed),
            Kind::Arm(..) => typed(node.body()),
            Kind::If => node.parts.iter().enumerate().any(|(index, part)| node.is_if_arm(index) && typed(part)),
            Kind::Match => node.arms().iter().any(typed),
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
