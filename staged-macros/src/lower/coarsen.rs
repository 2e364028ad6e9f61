//! Inference gives each variable one stage, so it has no use for mixed data. Such data is private to its block, so
//! in a block with no markers it can go to stage 2 whole: `Vec<Next<T>>` becomes `Next<Vec<T>>`.

use crate::items::ty::{Output, TypeScope};
use crate::items::Definitions;
use crate::syntax::markers::has_marker;
use crate::util::visit_mut::{self, VisitMut};
use quote::ToTokens;
use syn::{GenericArgument, Item, PathArguments, ReturnType, Type};

pub fn coarsen(items: &mut [Item]) {
    if items.iter().any(|item| has_marker(item.to_token_stream())) {
        return;
    }
    let definitions = Definitions::of(items);
    let mut coarsener = Coarsener { definitions: &definitions, self_type: None };
    items.iter_mut().for_each(|item| coarsener.visit_item_mut(item));
}

struct Coarsener<'a> {
    definitions: &'a Definitions,
    self_type: Option<Type>,
}

fn erase(written: &mut Type) {
    *written = Definitions::default().plain_type(written);
}

fn make_late(written: &mut Type) {
    erase(written);
    *written = syn::parse_quote!(Next<#written>);
}

/// The `T` of a written `Result<T, E>` or `Option<T>`.
fn success(written: &mut Type) -> Option<&mut Type> {
    let Type::Path(path) = written else { return None };
    let PathArguments::AngleBracketed(spelled) = &mut path.path.segments.last_mut()?.arguments else { return None };
    spelled.args.iter_mut().find_map(|argument| if let GenericArgument::Type(ty) = argument { Some(ty) } else { None })
}

impl VisitMut for Coarsener<'_> {
    fn visit_item_impl_mut(&mut self, block: &mut syn::ItemImpl) {
        self.self_type = Some((*block.self_ty).clone());
        visit_mut::visit_item_impl_mut(self, block);
        self.self_type = None;
    }

    fn visit_field_mut(&mut self, field: &mut syn::Field) {
        erase(&mut field.ty);
    }

    fn visit_item_type_mut(&mut self, alias: &mut syn::ItemType) {
        let scope = TypeScope { definitions: self.definitions, self_type: None, closure_parameters: &[] };
        if !Output::of(scope.read_quietly(&alias.ty)).value.can_leave_its_block() {
            erase(&mut alias.ty);
        }
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        let scope =
            TypeScope { definitions: self.definitions, self_type: self.self_type.as_ref(), closure_parameters: &[] };
        for input in &mut signature.inputs {
            match input {
                syn::FnArg::Typed(param) if !scope.read_quietly(&param.ty).can_leave_its_block() => {
                    make_late(&mut param.ty)
                }
                _ => {}
            }
        }
        let ReturnType::Type(_, written) = &mut signature.output else { return };
        let output = Output::of(scope.read_quietly(written));
        if !output.value.can_leave_its_block() {
            match success(written).filter(|_| output.failure.is_some()) {
                Some(success) => make_late(success),
                None => make_late(written),
            }
        }
    }

    fn visit_block_mut(&mut self, _: &mut syn::Block) {}
}
