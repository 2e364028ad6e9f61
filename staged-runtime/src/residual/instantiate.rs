//! Fills the templates in: one body for each node, with stage 1's decisions made and its loops unrolled.
//!
//! Code that stage 1 never got to has no facts. Where it is still needed, for the types that rustc infers from it or
//! for what a closure captures, it is written under a test that is always false.

use super::graph::{self, Facts, Iterations, Node, NodeId, Site};
use super::held::Statics;
use super::names::{self, Names};
use super::template::{Apply, Arm, Call, Cases, Choice, Code, Hold, Need, Piece, Position, Repeat, Slot};
use super::Callee;
use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::{quote, ToTokens};
use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::prelude::rust_2021::*;
use std::vec;

/// The most iterations with nothing to tell them apart that are unrolled. The boundary has only their count.
const MOST_COPIES: usize = 16;

/// One node's stage 2. Each staged call in it is to the placeholder for an edge.
pub struct Instance {
    pub function: usize,
    pub body: TokenStream,
    /// Whether only dead code calls it.
    pub is_stub: bool,
}

#[derive(Clone, Copy)]
pub struct Edge<'a> {
    pub callee: usize,
    pub position: Position,
    pub passed_on: &'a [usize],
}

/// Which copy of a closure each slot has, where that is known.
type Closures = HashMap<Slot, usize>;

/// Where in the boundary a piece is being filled in.
#[derive(Clone)]
struct Scope<'a> {
    instance: usize,
    function: usize,
    /// Of the function or closure, and then of each iteration around the piece.
    facts: Vec<&'a Facts>,
    closures: Closures,
    /// The sites whose dead code has been written in this run of the innermost loop.
    shown: HashSet<Site>,
    is_dead: bool,
    /// Whether closures are followed. They are not from a case that every copy of a closure gets, or the copies of
    /// nodes that this makes could go on without end.
    follows_closures: bool,
}

/// One copy of a stage-1 closure. It has a case for each call that stage 1 made of it.
struct Closure<'a> {
    template: &'a Cases,
    scope: Scope<'a>,
    cases: Vec<(NodeId, TokenStream)>,
}

/// A node, and the closures among its arguments.
type Request = (NodeId, Vec<Option<usize>>);

enum Task {
    Body(usize, Request),
    Case(usize, Request),
    /// A case for a call that may be of any copy of the closure.
    Stray(usize, NodeId),
}

pub struct Instantiator<'a, 'n> {
    callees: &'a [Callee],
    nodes: &'a [Node],
    names: &'n mut Names,
    statics: &'n mut Statics,
    instances: Vec<Instance>,
    edges: Vec<Edge<'a>>,
    known: HashMap<Request, usize>,
    /// For each function, an instance that only dead code calls.
    stubs: HashMap<usize, usize>,
    closures: Vec<Closure<'a>>,
    /// The calls of closures for which it is not known which copy they are of.
    strays: BTreeSet<NodeId>,
    tasks: VecDeque<Task>,
}

impl<'a, 'n> Instantiator<'a, 'n> {
    pub fn new(callees: &'a [Callee], nodes: &'a [Node], names: &'n mut Names, statics: &'n mut Statics) -> Self {
        let (instances, edges, closures) = Default::default();
        let (known, stubs, strays, tasks) = Default::default();
        Instantiator { callees, nodes, names, statics, instances, edges, known, stubs, closures, strays, tasks }
    }

    /// The first instance is that of `root`.
    pub fn run(mut self, root: NodeId) -> (Vec<Instance>, Vec<Edge<'a>>) {
        self.instance((root, vec![None; self.callees[self.nodes[root.0].function].template.slots.len()]));
        let mut done = 0;
        while let Some(task) = self.tasks.pop_front() {
            done += 1;
            graph::check_size(done + self.tasks.len());
            match task {
                Task::Body(instance, request) => self.body(instance, &request),
                Task::Case(closure, (node, arguments)) => self.case(closure, node, Some(&arguments)),
                Task::Stray(closure, node) => self.case(closure, node, None),
            }
        }
        for index in 0..self.instances.len() {
            let body = std::mem::take(&mut self.instances[index].body);
            self.instances[index].body = self.with_cases(body);
        }
        (self.instances, self.edges)
    }

    fn instance(&mut self, request: Request) -> usize {
        let (next, function) = (self.instances.len(), self.nodes[request.0 .0].function);
        *self.known.entry(request).or_insert_with_key(|request| {
            self.instances.push(Instance { function, body: TokenStream::new(), is_stub: false });
            self.tasks.push_back(Task::Body(next, request.clone()));
            next
        })
    }

    fn stub(&mut self, function: usize) -> usize {
        *self.stubs.entry(function).or_insert_with(|| {
            self.instances.push(Instance { function, body: quote!(::core::unreachable!()), is_stub: true });
            self.instances.len() - 1
        })
    }

    fn body(&mut self, instance: usize, (node, arguments): &Request) {
        let (node, callees) = (&self.nodes[node.0], self.callees);
        let callee = &callees[node.function];
        let mut scope = Scope {
            instance,
            function: node.function,
            facts: vec![&node.facts],
            closures: bind(callee.template.slots, arguments).collect(),
            shown: HashSet::new(),
            is_dead: false,
            follows_closures: true,
        };
        self.instances[instance].body = self.code(&callee.body, &mut scope);
    }

    fn case(&mut self, index: usize, node: NodeId, arguments: Option<&[Option<usize>]>) {
        let (template, mut scope) = (self.closures[index].template, self.closures[index].scope.clone());
        scope.facts = vec![&self.nodes[node.0].facts];
        scope.closures.extend(bind(&template.slots, arguments.unwrap_or_default()));
        scope.follows_closures &= arguments.is_some();
        let body = self.code(&template.body, &mut scope);
        self.closures[index].cases.push((node, body));
    }

    fn with_cases(&mut self, tokens: TokenStream) -> TokenStream {
        if self.closures.is_empty() {
            return tokens;
        }
        names::replace(tokens, &mut |name| {
            let closure = &mut self.closures[names::placeholder_index("cases", name)?];
            let (template, mut cases) = (closure.template, std::mem::take(&mut closure.cases));
            let last = match cases.pop() {
                Some((_, last)) => last,
                None => {
                    let mut scope = Scope { facts: Vec::new(), is_dead: true, ..closure.scope.clone() };
                    self.code(&template.body, &mut scope)
                }
            };
            let (selector, numbers) = (&template.selector, cases.iter().map(|(node, _)| number(node.0)));
            let bodies = cases.iter().map(|(_, body)| body);
            let all = quote!(match *#selector { #(#numbers => { #bodies })* _ => { #last } });
            Some(self.with_cases(if cases.is_empty() { last } else { all }))
        })
    }

    fn code(&mut self, code: &'a Code, scope: &mut Scope<'a>) -> TokenStream {
        let mut output = TokenStream::new();
        for piece in code {
            match piece {
                Piece::Token(token) => token.to_tokens(&mut output),
                Piece::Group(delimiter, inside) => {
                    output.extend([TokenTree::from(Group::new(*delimiter, self.code(inside, scope)))]);
                }
                Piece::Hold(hold) => output.extend(self.hold(hold, scope)),
                Piece::Choice(choice) => output.extend(self.choice(choice, scope)),
                Piece::Repeat(repeat) => output.extend(self.repeat(repeat, scope)),
                Piece::Call(call) => output.extend(self.call(call, scope)),
                Piece::Apply(apply) => output.extend(self.apply(apply, scope)),
                Piece::Cases(cases) => output.extend(self.closure(cases, scope)),
            }
        }
        output
    }

    fn dead_code(&mut self, code: &'a Code, scope: &mut Scope<'a>) -> TokenStream {
        let was_dead = std::mem::replace(&mut scope.is_dead, true);
        let output = self.code(code, scope);
        scope.is_dead = was_dead;
        output
    }

    fn hold(&mut self, hold: &Hold, scope: &Scope) -> TokenStream {
        match scope.find(|facts| facts.held.get(&hold.site)) {
            Some(lifted) => self.statics.place(&hold.ty, lifted, self.names),
            None => hold.stand_in.clone(),
        }
    }

    fn choice(&mut self, choice: &'a Choice, scope: &mut Scope<'a>) -> TokenStream {
        let data = self.code(&choice.data, scope);
        let index = scope.find(|facts| facts.arms.get(&choice.site));
        let taken = choice.arms.iter().find(|arm| Some(&arm.index) == index);
        let is_taken = |arm: &Arm| Some(&arm.index) == index;
        let keeps_all = taken.is_none_or(|taken| scope.keeps(choice.site, taken.needs_others));
        let kept = choice.arms.iter().filter(|arm| keeps_all || is_taken(arm));
        let arms: Vec<(&Arm, TokenStream)> = kept
            .map(|arm| {
                (arm, if is_taken(arm) { self.code(&arm.body, scope) } else { self.dead_code(&arm.body, scope) })
            })
            .collect();
        if !data.is_empty() {
            let arms = arms.iter().map(|(arm, body)| {
                let (pattern, guard) = (&arm.pattern, (!is_taken(arm)).then(|| quote!(if false)));
                quote!(#pattern #guard => #body,)
            });
            let is_total = taken.is_some_and(|arm| arm.pattern.to_string() == "_");
            let otherwise = (!is_total).then(|| quote!(_ => ::core::unreachable!()));
            return quote!(match #data { #(#arms)* #otherwise });
        }
        match arms.as_slice() {
            [(_, body)] => quote!(match () { () => #body }),
            _ => {
                let (last, selector) = (arms.len() - 1, arms.iter().position(|(arm, _)| is_taken(arm)).unwrap_or(0));
                let patterns = (0..last).map(|index| number(index).into_token_stream()).chain([quote!(_)]);
                let (selector, bodies) = (number(selector), arms.iter().map(|(_, body)| body));
                quote!(match #selector { #(#patterns => #bodies,)* })
            }
        }
    }

    fn repeat(&mut self, repeat: &'a Repeat, scope: &mut Scope<'a>) -> TokenStream {
        let iterations = scope.find(|facts| facts.loops.get(&repeat.site));
        let shown = std::mem::take(&mut scope.shown);
        let mut iteration = |facts: &'a Facts| {
            scope.facts.push(facts);
            let body = self.code(&repeat.body, scope);
            scope.facts.pop();
            body
        };
        let unrolled: TokenStream = match iterations {
            Some(Iterations::Each(all)) => all.iter().map(iteration).collect(),
            Some(Iterations::Alike(count @ ..=MOST_COPIES, facts)) => (0..*count).map(|_| iteration(facts)).collect(),
            Some(Iterations::Alike(count, facts)) => {
                let body = iteration(facts);
                quote!(for _ in 0..#count { #body })
            }
            None => TokenStream::new(),
        };
        scope.shown = shown;
        if unrolled.is_empty() && scope.keeps(repeat.site, repeat.needs_body) {
            let body = self.dead_code(&repeat.body, scope);
            return quote!(if false { #body });
        }
        unrolled
    }

    fn call(&mut self, call: &'a Call, scope: &mut Scope<'a>) -> TokenStream {
        let arguments = self.code(&call.arguments, scope);
        let callee = match call.site.map(|site| scope.find(|facts| facts.callees.get(&site))) {
            Some(Some(node)) => self.instance((*node, scope.closures_in(&call.slots))),
            None if !scope.is_dead => scope.instance,
            _ => self.stub(call.function),
        };
        let name = names::placeholder("call", self.edges.len());
        self.edges.push(Edge { callee, position: call.position, passed_on: &call.passed_on });
        quote!(#name(#arguments))
    }

    fn apply(&mut self, apply: &'a Apply, scope: &mut Scope<'a>) -> TokenStream {
        let arguments = self.code(&apply.arguments, scope);
        let Some(&node) = scope.find(|facts| facts.callees.get(&apply.site)) else { return quote!((&0, #arguments)) };
        if let [Some(closure)] = scope.closures_in(&[apply.closure])[..] {
            self.tasks.push_back(Task::Case(closure, (node, scope.closures_in(&apply.slots))));
        } else if self.strays.insert(node) {
            let origin = self.nodes[node.0].origin();
            let copies = (0..self.closures.len()).filter(|copy| self.closures[*copy].origin() == Some(origin));
            self.tasks.extend(copies.map(|copy| Task::Stray(copy, node)));
        }
        let number = number(node.0);
        quote!((&#number, #arguments))
    }

    fn closure(&mut self, template: &'a Cases, scope: &mut Scope<'a>) -> TokenStream {
        let index = self.closures.len();
        let closure = Closure { template, scope: scope.clone(), cases: Vec::new() };
        let strays = self.strays.iter().filter(|node| closure.origin() == Some(self.nodes[node.0].origin()));
        self.tasks.extend(strays.map(|node| Task::Stray(index, *node)));
        self.closures.push(closure);
        scope.closures.insert(template.slot, index);
        names::placeholder("cases", index).into_token_stream()
    }
}

impl Closure<'_> {
    /// Its function and its number there, unless it is never made.
    fn origin(&self) -> Option<(usize, Option<usize>)> {
        (!self.scope.is_dead).then_some((self.scope.function, Some(self.template.index)))
    }
}

impl<'a> Scope<'a> {
    fn find<T>(&self, look: impl Fn(&'a Facts) -> Option<&'a T>) -> Option<&'a T> {
        self.facts.iter().rev().find_map(|facts| look(facts))
    }

    fn keeps(&mut self, site: Site, need: Need) -> bool {
        match need {
            Need::Never => false,
            Need::Once => self.shown.insert(site),
            Need::Always => true,
        }
    }

    fn closures_in(&self, slots: &[Option<Slot>]) -> Vec<Option<usize>> {
        let closure = |slot: &Option<Slot>| self.closures.get(slot.as_ref()?).copied();
        slots.iter().map(|slot| closure(slot).filter(|_| self.follows_closures)).collect()
    }
}

fn bind<'s>(slots: &'s [Option<Slot>], closures: &'s [Option<usize>]) -> impl Iterator<Item = (Slot, usize)> + 's {
    slots.iter().zip(closures).filter_map(|(slot, closure)| slot.zip(*closure))
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
