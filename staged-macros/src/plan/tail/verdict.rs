//! Whether a call in tail position is a loop, given what is alive there.

use super::borrows::Origin;
use super::position::Position;
use super::{has_anonymous_type, is_dropless, is_reference, mark_moved, variable_in, without_markers};
use super::{Alive, Obstacle, Owns, Search, TailCall};
use crate::items::ty::Ty;
use crate::items::FunctionId;
use crate::syntax::tree::{Kind, Node, Pattern};
use crate::util::tokens;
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
            } else if can_borrow && !is_forced && self.origin(argument, &alive) == Origin::Frame {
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
                if *owns == Owns::Nothing || self.variable_type(*id).is_some_and(is_dropless) {
                    continue;
                } else if alive.locals[index + 1..]
                    .iter()
                    .any(|(later, _)| self.tree.symbols.variable(*later).name == *name)
                {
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
