//! The type of an operation, given those of its operands.

use super::{methods, Typer};
use crate::items::ty::{Class, Ty};
use crate::syntax::tree::{self, Declared, Jump, Kind, Macro, Mutability, Node, Range, Stage};
use quote::ToTokens;
use syn::{Lit, Member, UnOp};

impl Typer<'_> {
    /// The type of `expr`, given those of its parts. It also learns what the operation shows of the parts.
    pub fn result_type(&mut self, expr: &Node, stage: Stage) -> Ty {
        let parts: Vec<Ty> = expr.parts.iter().map(|part| self.of(part)).collect();
        let first = parts.first().cloned().unwrap_or(Ty::Unknown);
        let common = |types: &[Ty]| {
            let start = types.iter().find(|ty| ty.is_mixed()).cloned().unwrap_or(Ty::Open);
            types
                .iter()
                .fold(start, |joined, ty| if matches!(joined, Ty::Open) { ty.clone() } else { joined.merged(ty) })
                .without_lifetimes()
        };
        match &expr.kind {
            Kind::Literal(literal) => literal_type(literal),
            Kind::Path(path, Declared::Outside | Declared::Hiding) => self.path_type(expr, &path.path),
            Kind::Paren => first,
            Kind::Tuple => Ty::Tuple(parts),
            Kind::Array => Ty::Array(
                Box::new(common(&parts)),
                proc_macro2::Literal::usize_unsuffixed(parts.len()).into_token_stream(),
            ),
            Kind::Repeat(length) => Ty::Array(Box::new(first), length.clone()),
            Kind::Macro(Macro::Vec) => Ty::std("Vec", [common(&parts)]),
            Kind::Macro(Macro::VecRepeat) => Ty::std("Vec", [first]),
            Kind::Macro(Macro::Format) => Ty::primitive("String"),
            Kind::Macro(Macro::Matches(_)) | Kind::Test(_) => Ty::primitive("bool"),
            Kind::Macro(Macro::Assert(_)) | Kind::Let(..) | Kind::Statement(_) => Ty::UNIT,
            Kind::Macro(Macro::Print) if !crate::util::tokens::words(expr.template.own_tokens()).contains("dbg") => {
                Ty::UNIT
            }
            Kind::Macro(Macro::Panic) | Kind::Jump(Jump::Break(_) | Jump::Continue(_)) | Kind::Fail => Ty::Never,
            Kind::Macro(Macro::Unknown) => Ty::Open,
            Kind::Cast(written) => self.read(written, Stage::Two),
            Kind::Borrow(mutability) => Ty::Ref(None, *mutability, Box::new(first)),
            Kind::Unary(UnOp::Deref(_)) if matches!(first, Ty::Ref(..)) || first.class() == Class::Pointer => {
                first.argument(0)
            }
            Kind::Unary(UnOp::Neg(_) | UnOp::Not(_)) if first.referent().is_primitive() => first.referent().clone(),
            Kind::Binary(op) => self.binary_type(expr, op, &parts),
            Kind::Assign => {
                self.refine(expr.left(), &parts[1]);
                Ty::UNIT
            }
            Kind::Range(range) => self.range_type(expr, *range, &parts),
            Kind::Unary(UnOp::Deref(_)) => self.dereferenced(&first).map_or(Ty::Unknown, |target| target.argument(0)),
            Kind::Field(member) => {
                let behind = || self.field_type(self.dereferenced(&first)?.referent(), member);
                self.field_type(first.referent(), member).or_else(behind).unwrap_or(Ty::Unknown)
            }
            Kind::Index => self.index_type(expr, &parts),
            Kind::Try(_) if matches!(first.class(), Class::Option | Class::Result) => first.argument(0),
            Kind::Call | Kind::Struct(..) => self.call_type(expr, &parts),
            Kind::Method(name, _) => self.method_type(expr, name, &parts),
            Kind::Block(_) | Kind::Arm(..) if stage == Stage::Two => parts.last().cloned().unwrap_or(Ty::UNIT),
            Kind::If | Kind::Match if stage == Stage::Two => {
                let is_arm = |index: &usize| expr.gives_value(*index);
                (0..parts.len()).filter(is_arm).fold(Ty::Never, |joined, index| joined.merged(&parts[index]))
            }
            Kind::Next | Kind::Prev | Kind::Hold(_) | Kind::Variable(_) | Kind::Path(_, Declared::InBody) => {
                Ty::Unknown
            }
            Kind::Block(_) | Kind::Arm(..) | Kind::If | Kind::Match | Kind::Loop(..) | Kind::Item(_) => Ty::Unknown,
            Kind::Macro(Macro::Print | Macro::Write | Macro::Constant) | Kind::Unary(_) | Kind::Other => Ty::Unknown,
            Kind::Try(_) | Kind::Success | Kind::Closure(_) | Kind::Deferred(_) => Ty::Unknown,
        }
    }

    /// A `declared` collection, with its gaps filled from the items if `value` is a `collect()`.
    pub fn collected(&self, value: Option<&Node>, declared: Ty) -> Ty {
        match value.filter(|value| value.is_method("collect")).map(|value| self.of(value.receiver())) {
            Some(items) if !items.is_mixed() => methods::collection(&declared, &methods::item_of(&items)),
            _ => declared,
        }
    }

    fn binary_type(&mut self, expr: &Node, op: &syn::BinOp, parts: &[Ty]) -> Ty {
        let (left, right) = (parts[0].referent(), parts[1].referent());
        if !tree::is_shift(op) {
            for (part, own, other) in [(expr.left(), &parts[0], &parts[1]), (expr.right(), &parts[1], &parts[0])] {
                if other.is_primitive() && (own.is_number() || matches!(part.unwrapped().kind, Kind::Hold(_))) {
                    self.refine(part, other);
                }
            }
        }
        match left {
            _ if tree::is_comparison(op) || tree::is_lazy(op) => Ty::primitive("bool"),
            _ if tree::is_compound_assignment(op) => Ty::UNIT,
            _ if tree::is_shift(op) && left.is_primitive() => left.clone(),
            _ if tree::is_shift(op) => Ty::Unknown,
            Ty::Integer | Ty::Float if right.is_vague() => Ty::Unknown,
            _ if self.names.definitions.sees_crate() && self.names.definitions.data_of(right).is_some() => Ty::Unknown,
            _ if left.is_primitive() => left.merged(right),
            _ if left.class() == Class::String => left.clone(),
            _ if left.is_vague() && right.class().is_primitive() => right.clone(),
            _ => Ty::Unknown,
        }
    }

    fn range_type(&mut self, expr: &Node, range: Range, ends: &[Ty]) -> Ty {
        let bound = match ends {
            [Ty::Integer, other] | [other, Ty::Integer] if other.is_vague() => Ty::Unknown,
            _ => ends.iter().fold(Ty::Unknown, |bound, end| bound.merged(end)),
        };
        expr.parts.iter().for_each(|end| self.refine(end, &bound));
        match range {
            Range::HalfOpen => Ty::std("Range", [bound]),
            Range::Closed => Ty::std("RangeInclusive", [bound]),
            Range::Partial => Ty::iter(bound),
        }
    }

    fn index_type(&mut self, expr: &Node, parts: &[Ty]) -> Ty {
        let (base, index) = (parts[0].referent(), expr.index());
        let is_range = matches!(index.kind, Kind::Range(_)) || parts[1].class() == Class::Range;
        match (base.element(), base.class()) {
            (Some(element), _) if is_range => Ty::Slice(Box::new(element)),
            (Some(element), _) => {
                if parts[1].is_number() {
                    self.refine(index, &Ty::primitive("usize"));
                }
                element
            }
            (None, Class::Str | Class::String) => Ty::primitive("str"),
            (None, Class::Map) => base.argument(1),
            _ => self.names.associated_type(base, "Index", "Output").unwrap_or(Ty::Unknown),
        }
    }

    fn field_type(&self, base: &Ty, member: &Member) -> Option<Ty> {
        match (base, member) {
            (Ty::Tuple(components), Member::Unnamed(position)) => components.get(position.index as usize).cloned(),
            (Ty::Named(named), _) if named.class == Class::Range => Some(base.argument(0)),
            (Ty::Named(_), _) => {
                let data = self.names.definitions.data_of(base).filter(|data| !data.is_enum)?;
                self.names.definitions.field_in(data, 0, member, base)
            }
            _ => None,
        }
    }
}

fn literal_type(literal: &Lit) -> Ty {
    let borrowed = |to: Ty| Ty::Ref(None, Mutability::Shared, Box::new(to));
    match literal {
        Lit::Int(number) if number.suffix().is_empty() => Ty::Integer,
        Lit::Float(number) if number.suffix().is_empty() => Ty::Float,
        Lit::Int(_) | Lit::Float(_) => Ty::primitive(literal.suffix()),
        Lit::Bool(_) => Ty::primitive("bool"),
        Lit::Char(_) => Ty::primitive("char"),
        Lit::Byte(_) => Ty::primitive("u8"),
        Lit::Str(_) => borrowed(Ty::primitive("str")),
        Lit::ByteStr(bytes) => {
            borrowed(Ty::Array(Box::new(Ty::primitive("u8")), bytes.value().len().into_token_stream()))
        }
        _ => Ty::Unknown,
    }
}
