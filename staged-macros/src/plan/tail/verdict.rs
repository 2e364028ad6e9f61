//! Whether a call in tail position is a loop, given what is alive there.

use super::borrows::Origin;
use super::position::Position;
use super::{has_anonymous_type, is_dropless, is_reference, mark_moved, variable_in, without_markers};
use super::{Alive, Obstacle, Owns, Search, TailCall};
use crate::items::ty::Ty;
use crate::items::{type_name, FunctionId};
use crate::stdlib::Class;
use crate::syntax::tree::{Kind, Node, Pattern};
use crate::util::tokens;
use crate::util::visit_mut::{self, VisitMut};
use quote::ToTokens;

impl Search<'_> {
    pub(super) fn tail_call(&mut self, expr: &Node, callee: FunctionId, mut alive: Alive) -> Result<(), Obstacle> {
        let params = &self.source.functions[callee.0].signature.params;
        let arguments = expr.inputs();
        let is_forced = self.function.options.tail.is_some();
        for (index, (argument, param)) in
            arguments.iter().zip(params).enumerate().filter(|(_, (_, param))| param.ty.is_mixed())
        {
            let has_lifetime = tokens::word_list(param.written.to_token_stream())
                .iter()
                .any(|word| word.starts_with('\'') && word != "'static");
            let is_own = variable_in(argument)
                .is_some_and(|id| self.tree.params.get(index).and_then(Pattern::as_variable) == Some(id));
            let can_borrow = match is_own {
                true => has_lifetime && is_reference(&param.ty),
                false => has_lifetime || param.ty.any(&|ty| matches!(ty, Ty::Ref(..))),
            };
            if has_anonymous_type(&param.ty, &param.written) && !is_own {
                return Err(Obstacle::NewType(argument.clone()));
            }
            let is_lent = index == 0
                && expr.method_name().is_some()
                && param.ty.is_late()
                && is_reference(&param.ty)
                && !self.is_view(argument, &alive);
            let origin = if is_lent { self.place_origin(argument, &alive) } else { self.origin(argument, &alive) };
            let borrows = can_borrow && !is_forced && origin == Origin::Frame;
            if borrows || (has_pointer(&param.written) && self.takes_address_of_local(&alive)) {
                return Err(Obstacle::MayBorrow(argument.clone()));
            }
            self.walk(argument, Position::Inner, &mut alive);
            mark_moved(argument, &mut alive);
            let value = without_markers(argument);
            value
                .parts
                .iter()
                .filter(|_| !matches!(value.kind, Kind::Hold(_) | Kind::Closure(_)))
                .for_each(|part| self.operand_temporaries(value, part, &mut alive));
        }
        let mut tail_call = TailCall { callee, locals: Vec::new(), has_probes: false };
        if !is_forced {
            for (index, (id, owns)) in alive.locals.iter().enumerate() {
                let name = &self.tree.symbols.variable(*id).name;
                let is_shadowed =
                    alive.locals[index + 1..].iter().any(|(later, _)| self.tree.symbols.variable(*later).name == *name);
                let ty = self.variable_type(*id).filter(|ty| is_dropless(ty));
                // Rustc confirms a guess, wherever the variable can be named.
                let is_guess = alive.guessed.contains(id) || ty.is_some_and(has_written_range);
                if *owns == Owns::Nothing || (ty.is_some() && (is_shadowed || !is_guess)) {
                    continue;
                } else if is_shadowed {
                    return Err(Obstacle::Shadowed(name.clone()));
                }
                tail_call.locals.push(name.clone());
            }
            if alive.has_hidden {
                return Err(Obstacle::HiddenDestructor);
            }
            tail_call.has_probes = !alive.probes.is_empty();
            self.found.probes.extend(alive.probes);
        }
        self.found.loops.insert(expr.id, tail_call);
        Ok(())
    }
}

/// A type that the user calls `Range` need not be std's.
fn has_written_range(ty: &Ty) -> bool {
    ty.any(&|part| matches!(part, Ty::Named(named) if named.class == Class::Range && named.path.is_some()))
}

/// No borrow check stops a raw pointer from outliving what it points to.
fn has_pointer(written: &syn::Type) -> bool {
    struct Pointers(bool);
    impl VisitMut for Pointers {
        fn visit_type_mut(&mut self, ty: &mut syn::Type) {
            self.0 |= matches!(ty, syn::Type::Ptr(_)) || type_name(ty).is_some_and(|name| name == "NonNull");
            visit_mut::visit_type_mut(self, ty);
        }
    }
    let mut found = Pointers(false);
    found.visit_type_mut(&mut written.clone());
    found.0
}
