//! Items declared in a body: each goes to the stages that use it.

use super::{Checked, Checker};
use crate::check::term::Form;
use crate::items::ty::Ty;
use crate::lower::item_names;
use crate::syntax::markers::{has_marker, is_staged_attribute};
use crate::syntax::tree::{ExprId, Kind, Macro, Node, Stage};
use crate::util::error::Errors;
use crate::util::ids::{IdMap, IdSet};
use crate::util::{names, tokens};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, ToTokens};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use syn::{Item, UseTree};

#[derive(Default)]
pub struct Items {
    stages: IdMap<ExprId, Vec<Stage>>,
    /// What each name that a `use` brings in stands for.
    imports: HashMap<String, TokenStream>,
    declared: Vec<Ident>,
    /// Those in the arguments of a macro, which may quote them.
    in_macros: IdSet<ExprId>,
}

struct Found {
    id: ExprId,
    item: Rc<Item>,
    stage: Stage,
    words: HashSet<String>,
}

impl Items {
    pub fn of(body: &Node, errors: &mut Errors) -> Self {
        let mut items = Items::default();
        if !body.any(&|expr| matches!(expr.kind, Kind::Item(_))) {
            return items;
        }
        let (mut found, mut words) = (Vec::new(), [HashSet::new(), HashSet::new()]);
        collect(body, Stage::One, &mut found, &mut words);
        body.visit(&mut |expr| {
            if matches!(expr.kind, Kind::Macro(Macro::Unknown)) && !expr.any(&|part| matches!(part.kind, Kind::Hold(_)))
            {
                expr.visit(&mut |part| items.in_macros.extend(matches!(part.kind, Kind::Item(_)).then_some(part.id)));
            }
        });
        for Found { item, .. } in &found {
            items.declared.extend(item_names(item));
            if let Item::Use(import) = &**item {
                items.add_imports(&import.tree, &import.leading_colon.to_token_stream());
            }
        }
        for stage in [Stage::One, Stage::Two] {
            let words = &mut words[stage as usize];
            let mut unused: Vec<&Found> = found.iter().collect();
            while let Some(at) = unused.iter().position(|candidate| items.is_used(candidate, stage, words)) {
                let used = unused.swap_remove(at);
                words.extend(used.words.iter().cloned());
                items.stages.get_or(used.id, Vec::new()).push(stage);
            }
        }
        for Found { id, item, stage, words } in &found {
            let stages = items.stages.get_or(*id, vec![*stage]);
            let has_identity = matches!(**item, Item::Struct(_) | Item::Enum(_) | Item::Union(_) | Item::Trait(_))
                || words.contains("static");
            if let (2, true, Some(name)) = (stages.len(), has_identity, item_names(item).first()) {
                let problem = format!("`{name}` is used by both stages, and each would get a copy of its own");
                errors.report(name, problem, format!("declare `{name}` outside the function"));
            }
        }
        items
    }

    fn add_imports(&mut self, tree: &UseTree, prefix: &TokenStream) {
        let mut add = |name: &Ident, alias: &Ident| {
            let mut path: Vec<_> = quote!(#prefix #name).into_iter().collect();
            if name == "self" {
                path.truncate(path.len().saturating_sub(3));
            }
            let alias = if alias == "self" {
                path.last().map(ToString::to_string).unwrap_or_default()
            } else {
                alias.to_string()
            };
            self.imports.insert(alias, path.into_iter().collect());
        };
        match tree {
            UseTree::Path(syn::UsePath { ident, tree, .. }) => self.add_imports(tree, &quote!(#prefix #ident::)),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.add_imports(tree, prefix)),
            UseTree::Name(name) => add(&name.ident, &name.ident),
            UseTree::Rename(rename) => add(&rename.ident, &rename.rename),
            UseTree::Glob(_) => {}
        }
    }

    fn is_used(&self, candidate: &Found, stage: Stage, words: &HashSet<String>) -> bool {
        let own = item_names(&candidate.item);
        let mut local_types = self
            .declared
            .iter()
            .filter(|name| names::is_capitalized(name) && candidate.words.contains(&name.to_string()))
            .peekable();
        match &*candidate.item {
            Item::Use(_) | Item::ExternCrate(_) => true,
            Item::Impl(_) if local_types.peek().is_some() => local_types.any(|name| words.contains(&name.to_string())),
            // A trait's methods are used without its name.
            Item::Trait(definition) => {
                definition.items.iter().any(
                    |item| matches!(item, syn::TraitItem::Fn(method) if words.contains(&method.sig.ident.to_string())),
                ) || words.contains(&definition.ident.to_string())
            }
            _ if own.is_empty() => stage == candidate.stage,
            _ => own.iter().any(|name| words.contains(&names::plain(name))),
        }
    }

    /// A name in the type `rust` that the body declares.
    pub fn declared_in(&self, rust: TokenStream) -> Option<&Ident> {
        let words = tokens::words(rust);
        self.declared.iter().find(|name| words.contains(&name.to_string()))
    }

    /// The type `rust` as it must be written outside the body, where the body's imports are not in scope.
    pub fn qualify(&self, rust: TokenStream) -> TokenStream {
        if self.imports.is_empty() {
            rust
        } else {
            tokens::replace_names(rust, &|name, _| self.imports.get(&name.to_string()).cloned())
        }
    }
}

fn collect(expr: &Node, stage: Stage, found: &mut Vec<Found>, words: &mut [HashSet<String>; 2]) {
    let own = tokens::words(expr.template.own_tokens());
    match &expr.kind {
        Kind::Item(item) => found.push(Found { id: expr.id, item: item.clone(), stage, words: own }),
        Kind::Variable(_) => {}
        _ => words[expr.stage_inside(stage) as usize].extend(own),
    }
    if let Kind::Let(pattern, _) = &expr.kind {
        // The annotation of a `Next` is written at stage 1, but used at stage 2.
        let annotation = tokens::words(pattern.annotation.to_token_stream());
        if annotation.contains("Next") {
            words[Stage::Two as usize].extend(annotation);
        }
    }
    expr.parts.iter().for_each(|part| collect(part, expr.stage_inside(stage), found, words));
}

impl Checker<'_> {
    pub(super) fn item(&mut self, expr: &Node) -> Checked {
        if let Kind::Item(item) = &expr.kind {
            match &**item {
                Item::Fn(inner)
                    if has_marker(inner.block.to_token_stream()) && !inner.attrs.iter().any(is_staged_attribute) =>
                {
                    self.error(
                        &inner.sig.ident,
                        "this function has markers, but a nested function is not staged",
                        "move it out of the body, with `#[staged]` on it and `Next` in its signature; stage-2 code calls it inside `prev!`",
                    );
                }
                Item::Macro(inner)
                    if has_marker(inner.mac.tokens.clone())
                        && !tokens::words(inner.mac.tokens.clone()).contains("staged") =>
                {
                    self.error(
                        &inner.ident,
                        "this macro has markers, but `#[staged]` runs before it expands",
                        "write the markers where the macro is used, or make it a closure or a staged function",
                    );
                }
                _ => {}
            }
        }
        let stages = self.given.items.stages.get(&expr.id).cloned().unwrap_or_default();
        let is_import = matches!(&expr.kind, Kind::Item(item) if matches!(**item, Item::Use(_)));
        let allow =
            (is_import && !self.given.items.in_macros.contains(&expr.id)).then(|| quote!(#[allow(unused_imports)]));
        Checked::new(Form::Item(expr.clone(), quote!(#allow #expr), stages), Ty::UNIT)
    }
}
