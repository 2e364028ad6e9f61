//! `syn::visit_mut`, compiled once.
//!
//! Each type that implements syn's trait gets its own copy of the walk over all of Rust's syntax, and every user would
//! pay for those in a clean build. Here syn has a single visitor, which calls the real one through `dyn`.

use syn::visit_mut as walk;

macro_rules! visitors {
    ($($method:ident($node:ident),)*) => {
        pub trait VisitMut: AsDyn {
            $(fn $method(&mut self, node: &mut syn::$node) { $method(self.as_dyn(), node) })*
        }

        impl walk::VisitMut for Forward<'_> {
            $(fn $method(&mut self, node: &mut syn::$node) { self.0.$method(node) })*
        }

        $(pub fn $method(visitor: &mut dyn VisitMut, node: &mut syn::$node) { walk::$method(&mut Forward(visitor), node) })*
    };
}

// The nodes that a visitor can start from or stop at.
visitors! {
    visit_attribute_mut(Attribute),
    visit_block_mut(Block),
    visit_expr_mut(Expr),
    visit_field_mut(Field),
    visit_field_pat_mut(FieldPat),
    visit_fields_mut(Fields),
    visit_fn_arg_mut(FnArg),
    visit_generic_argument_mut(GenericArgument),
    visit_generics_mut(Generics),
    visit_impl_item_fn_mut(ImplItemFn),
    visit_item_fn_mut(ItemFn),
    visit_item_impl_mut(ItemImpl),
    visit_item_mut(Item),
    visit_item_type_mut(ItemType),
    visit_lifetime_mut(Lifetime),
    visit_macro_mut(Macro),
    visit_parenthesized_generic_arguments_mut(ParenthesizedGenericArguments),
    visit_pat_ident_mut(PatIdent),
    visit_pat_mut(Pat),
    visit_pat_struct_mut(PatStruct),
    visit_path_mut(Path),
    visit_signature_mut(Signature),
    visit_type_fn_ptr_mut(TypeFnPtr),
    visit_type_mut(Type),
    visit_type_path_mut(TypePath),
    visit_type_reference_mut(TypeReference),
    visit_use_path_mut(UsePath),
}

struct Forward<'v>(&'v mut dyn VisitMut);

/// Lets a default method pass `self` on.
pub trait AsDyn {
    fn as_dyn(&mut self) -> &mut dyn VisitMut;
}

impl<V: VisitMut> AsDyn for V {
    fn as_dyn(&mut self) -> &mut dyn VisitMut {
        self
    }
}
