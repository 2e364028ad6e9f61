//! Decides when a method with a closure is rewritten as the loop or the branch that it stands for.

use super::{Checker, Want};
use crate::desugar::combinators::{self, Clues};
use crate::items::ty::{Arg, Class, Ty};
use crate::syntax::tree::{Expr, Kind, Node};

impl Checker<'_> {
    /// The loop or `match` that a method call with a stage-2 part stands for, if it is one of those.
    pub(super) fn inline_method(&mut self, expr: &Node, name: &str, want: &Want) -> Option<Node> {
        if self.may_not_be_inlined(expr) {
            return None;
        } else if name == "try_fold" || name == "try_for_each" {
            self.typer.needs_another_walk |= self.learned.split_tries.insert(expr.id);
        }
        let receiver = self.typer.of(expr.receiver());
        let failure =
            self.function.signature.output.failure.as_ref().filter(|_| self.walk.chains.tried.contains_key(&expr.id));
        // Where the receiver's type is not known, the use of the result tells what `map` maps.
        let class = match want.ty.class() {
            _ if !receiver.is_vague() => receiver.class(),
            wanted @ (Class::Option | Class::Result) if name == "map" || name == "and_then" => wanted,
            _ => failure.filter(|_| name == "map" || name == "and_then").map_or(Class::Other, |wrapper| wrapper.class),
        };
        let is_optional = class == Class::Option || self.walk.chains.optional.contains(&expr.id);
        let wrapper = self.collected_wrapper(expr, want);
        let total = self.spelled_type(expr).unwrap_or(want.ty.at_stage_two());
        let total = (total.is_number() && total.is_nameable()).then(|| self.printer().ground(&total));
        let is_vec = matches!(receiver.referent(), Ty::Named(named) if named.name == "Vec");
        combinators::inlined(self.build(), expr, Clues { class, is_optional, is_vec, wrapper, total })
    }

    /// Whether the method may not be std's, or a macro hides a `return` that would then leave the whole function.
    fn may_not_be_inlined(&self, call: &Node) -> bool {
        let returns = |part: &Expr| self.symbols.hidden.get(&part.id).is_some_and(|hidden| hidden.returns);
        let hides_return =
            |argument: &Node| matches!(argument.unwrapped().kind, Kind::Closure(_)) && argument.any(&returns);
        let receiver = self.typer.of(call.receiver());
        let may_be_own =
            !receiver.is_mixed() && matches!(receiver.class(), Class::Other) && !matches!(receiver, Ty::Iter(_));
        (call.arguments().iter().any(hides_return) && self.function.signature.output.failure.is_none())
            || (may_be_own
                && call.method_name().is_some_and(|name| self.typer.names.overrides_iterator(name, &Ty::Unknown)))
    }

    fn spelled_type(&self, call: &Node) -> Option<Ty> {
        self.typer.spelled_arguments(call).into_iter().find_map(|argument| {
            if let Arg::Type(ty) = argument {
                Some(ty)
            } else {
                None
            }
        })
    }

    /// Whether a `collect` gives an `Option` or a `Result`.
    fn collected_wrapper(&self, call: &Node, want: &Want) -> Option<Class> {
        Some(self.spelled_type(call).as_ref().unwrap_or(&want.ty).class())
            .filter(|class| matches!(class, Class::Option | Class::Result))
    }

    /// The loop that the operand of a `?` stands for, if it is a traversal with a stage-2 part.
    pub(super) fn fallible_loop(&mut self, operand: &Node) -> Option<Node> {
        let is_split =
            self.learned.rewrites.contains_key(&operand.id) || self.learned.split_tries.contains(&operand.id);
        if !is_split || self.function.signature.output.failure.is_none() {
            return None;
        }
        let (replacement, closures) = combinators::fallible_loop(self.build(), operand)?;
        self.learned.fallible_blocks.extend(closures);
        Some(replacement)
    }
}
