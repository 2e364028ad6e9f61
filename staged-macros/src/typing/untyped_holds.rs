//! The crate's word on the `hold!`s of a marked body that its own item leaves without a type.

use super::{plain, Hint, Hints, Types};
use crate::items::ty::Ty;
use crate::items::{FunctionId, PlainItem, Sight, Source};
use crate::syntax::tree::{Kind, Tree};

/// `found` is what a check of the body has found. A hold that has a type there gets no hint, and so keeps it.
pub fn hints_from_crate(source: &Source, id: FunctionId, tree: &mut Tree, found: &Types) -> Hints {
    let (mut untyped, mut hints) = (Vec::new(), Hints::new());
    tree.body.visit(&mut |expr| {
        if let (Kind::Hold(_), Some(ty)) = (&expr.kind, found.exprs.get(&expr.id)) {
            untyped.extend((!ty.is_nameable() && !matches!(ty, Ty::Error)).then(|| (expr.id, expr.operand().clone())));
        }
    });
    if untyped.is_empty() {
        return hints;
    }
    let item = PlainItem::seeing(source, Sight::Crate);
    let names = item.resolver(id);
    let (whole, can_fail) =
        (&names.function.signature.output.value, source.functions[id.0].signature.output.failure.is_some());
    let types =
        plain::types_of(names, &source.definitions, tree, &if can_fail { whole.argument(0) } else { whole.clone() });
    for (hold, value) in untyped {
        // The use of a coerced value or an operand tells what it becomes, and not what it is.
        if !types.is_coerced(&value) && !types.is_guessed_operand(value.unwrapped()) {
            hints.insert(hold, Hint { ty: types.get(&value), is_expected: false, advice: None, recorded_as: None });
        }
    }
    hints
}
