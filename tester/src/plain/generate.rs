//! Makes a program from a seed, by filling the holes of forms.

use fastrand::Rng;

use super::fixtures::{is_in_word, BORROWED_NAMES};
use super::forms::{Family, FAMILIES, RETURNS};
use super::kind::Kind;
use super::program::{Layout, Node, Piece, Program, Site, Sort};
use crate::ast::Edition;

/// The most bytes in a body. In a longer one nearly every variable is late, which hides faults.
const LONGEST: usize = 280;
/// How deeply forms nest before their holes get only the simplest code.
const DEEPEST: u32 = 3;

/// The program of this seed, with none of the `excluded` kinds.
pub fn program(seed: u64, excluded: &[Kind]) -> Program {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let (site, kinds) = choose_kinds(&mut rng, excluded);
    let edition = if rng.bool() { Edition::E2021 } else { Edition::E2024 };
    let layout = [Layout::Function, Layout::Impl, Layout::Module][rng.usize(..3)];
    let (spelling, borrowed_name) = (rng.usize(..6), rng.usize(..BORROWED_NAMES.len()));
    let forms = Form::all(site, &kinds);
    let of_first_kind: Vec<Form> = forms.iter().copied().filter(|form| form.kind == kinds.first().copied()).collect();
    let featured = rng.choice(of_first_kind).filter(|form| form.kind.is_some());
    loop {
        let generator = Generator { rng: rng.fork(), forms: &forms, featured: None, last_effect: None, last_id: 0 };
        let Some(body) = generator.body(featured) else { continue };
        let program = Program { edition, layout, site, spelling, borrowed_name, body };
        if program.size() <= LONGEST {
            return program;
        }
    }
}

/// Up to three kinds that can stand at one site. Most programs have one, so that a fault names its cause.
fn choose_kinds(rng: &mut Rng, excluded: &[Kind]) -> (Site, Vec<Kind>) {
    let fits = |kind: Kind, site: Site| FAMILIES.iter().any(|family| kind_at(family, site) == Some(kind));
    let mut kinds: Vec<Kind> = Kind::ALL.iter().copied().filter(|kind| !excluded.contains(kind)).collect();
    let mut sites = [Site::Body, Site::Block, Site::Outside];
    rng.shuffle(&mut kinds);
    rng.shuffle(&mut sites);
    let site = sites.into_iter().find(|&site| kinds.first().is_some_and(|&kind| fits(kind, site))).unwrap_or(sites[0]);
    kinds.retain(|&kind| fits(kind, site));
    kinds.truncate(match rng.u32(..100) {
        0..3 => 0,
        3..60 => 1,
        60..85 => 2,
        _ => 3,
    });
    (site, kinds)
}

fn kind_at(family: &Family, site: Site) -> Option<Kind> {
    family.kind.map(|kind| kind.at(site))
}

#[derive(Clone, Copy)]
struct Form {
    kind: Option<Kind>,
    sort: Sort,
    text: &'static str,
}

impl Form {
    const LEAF: Form = Form { kind: None, sort: Sort::Int, text: "#leaf" };

    /// The shared forms, and those of `kinds`.
    fn all(site: Site, kinds: &[Kind]) -> Vec<Form> {
        let families = FAMILIES.iter().map(|family| (kind_at(family, site), family));
        let drawn = families.filter(|(kind, _)| kind.is_none_or(|kind| kinds.contains(&kind)));
        drawn
            .flat_map(|(kind, &Family { sort, forms, .. })| forms.iter().map(move |&text| Form { kind, sort, text }))
            .collect()
    }

    fn has_any(self, holes: &[&str]) -> bool {
        holes.iter().any(|hole| self.text.contains(hole))
    }

    fn nests(self) -> bool {
        self.has_any(&["#block", "#loop", "#closure"])
    }
}

/// What the code around a hole is, which decides the names and the jumps that it may use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Around {
    Function,
    Loop,
    /// A closure that returns an `i64`.
    Closure,
    /// A closure of some other type.
    Callback,
}

#[derive(Clone, Copy)]
struct Scope {
    around: Around,
    depth: u32,
}

impl Scope {
    fn admits(self, form: Form) -> bool {
        (self.around == Around::Loop || !form.has_any(&["#jump"]))
            && (self.around != Around::Callback || !form.has_any(&RETURNS))
            && (self.depth < DEEPEST || !form.nests())
    }
}

struct Generator<'a> {
    rng: Rng,
    forms: &'a [Form],
    /// A form that has yet to be placed, and under how many statements.
    featured: Option<(Form, u32)>,
    last_effect: Option<Form>,
    last_id: u32,
}

impl Generator<'_> {
    /// Fails if the statements that were drawn have no place for the `featured` form.
    fn body(mut self, featured: Option<Form>) -> Option<Node> {
        let scope = Scope { around: Around::Function, depth: 0 };
        let mut pieces = self.statements(0, scope);
        self.featured = featured.zip(Some(self.pick(&[0, 0, 1, 1, 1, 1, 2])));
        pieces.extend(self.statements(1, scope));
        pieces.push(self.node(Sort::Ending, scope));
        self.featured.is_none().then_some(Node { id: 0, sort: Sort::Ending, kind: None, pieces })
    }

    fn statements(&mut self, fewest: u32, scope: Scope) -> Vec<Piece> {
        (0..fewest + self.pick(&[0, 0, 1])).map(|_| self.node(Sort::Statement, scope)).collect()
    }

    fn node(&mut self, sort: Sort, scope: Scope) -> Piece {
        let form = self.toward_featured(sort, scope).unwrap_or_else(|| self.any_form(sort, scope));
        let pieces = self.fill(form.text, Scope { depth: scope.depth + 1, ..scope });
        Piece::Node(Node { id: self.fresh_id(), sort, kind: form.kind, pieces })
    }

    /// The featured form if its place has come, or else a statement that leads there.
    fn toward_featured(&mut self, sort: Sort, scope: Scope) -> Option<Form> {
        let (featured, depth) = self.featured?;
        match sort {
            Sort::Statement if scope.depth < depth => self.find(sort, scope, Form::nests),
            _ if sort == featured.sort && scope.depth >= depth && scope.admits(featured) => {
                self.featured.take().map(|(form, _)| form)
            }
            Sort::Statement => self.find(sort, scope, |form| form.has_any(&["#int"]) && !form.nests()),
            Sort::Int | Sort::Early | Sort::Effect | Sort::Test | Sort::Ending => None,
        }
    }

    fn any_form(&mut self, sort: Sort, scope: Scope) -> Form {
        let percent = self.rng.u32(..100);
        let preferred = match sort {
            Sort::Int if scope.depth > DEEPEST || percent < 55 => Some(Form::LEAF),
            Sort::Int if percent < 80 => self.find(sort, scope, |form| form.kind.is_some()),
            Sort::Statement if percent < 55 => self.find(sort, scope, |form| form.kind.is_some()),
            // Order shows only between effects on one thing.
            Sort::Effect if percent < 75 => self.last_effect,
            Sort::Int | Sort::Early | Sort::Effect | Sort::Test | Sort::Statement | Sort::Ending => None,
        };
        let form = preferred.or_else(|| self.find(sort, scope, |_| true)).expect("each sort has a form for any scope");
        if sort == Sort::Effect {
            self.last_effect = Some(form);
        }
        form
    }

    fn find(&mut self, sort: Sort, scope: Scope, wanted: impl Fn(Form) -> bool) -> Option<Form> {
        let mut forms: Vec<Form> = self.forms.iter().copied().filter(|form| form.sort == sort).collect();
        self.rng.shuffle(&mut forms);
        forms.into_iter().find(|&form| wanted(form) && scope.admits(form))
    }

    fn fill(&mut self, form: &str, scope: Scope) -> Vec<Piece> {
        let [p, q] = self.pick(&[["a", "b"], ["b", "a"], ["a", "b"], ["a", "acc"], ["acc", "a"]]);
        let text = |text: &str| vec![Piece::Text(text.to_owned())];
        let within = |around: Around| Scope { around, ..scope };
        let mut parts = form.split('#');
        let mut pieces = text(parts.next().unwrap_or_default());
        for part in parts {
            let (hole, after) = part.split_at(part.find(|letter| !is_in_word(letter)).unwrap_or(part.len()));
            pieces.extend(match hole {
                "int" => vec![self.node(Sort::Int, scope)],
                "effect" => vec![self.node(Sort::Effect, scope)],
                "test" => vec![self.node(Sort::Test, scope)],
                "inner" => vec![self.node(Sort::Int, within(Around::Callback))],
                "block" => self.statements(1, scope),
                "loop" => self.statements(1, within(Around::Loop)),
                "closure" => self.statements(1, within(Around::Closure)),
                "leaf" => text(self.leaf(scope)),
                "early" => text(self.pick(&["n", "n", "1", "3"])),
                "p" => text(p),
                "q" => text(q),
                "jump" => text(self.pick(&["break", "continue"])),
                "return" => text("return"),
                "site" => text(&self.fresh_id().to_string()),
                "call" | "state" | "f" | "rest" => text(&format!("#{hole}")),
                _ => panic!("the form `{form}` has an unknown hole"),
            });
            pieces.extend(text(after));
        }
        pieces
    }

    fn leaf(&mut self, scope: Scope) -> &'static str {
        let nearest = match scope.around {
            Around::Function => "n",
            Around::Loop => "i",
            Around::Closure | Around::Callback => "v",
        };
        self.pick(&[nearest, nearest, "n", "x", "x", "a", "b", "2"])
    }

    fn fresh_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}
