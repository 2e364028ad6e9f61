//! Changes to the shape of mixed data. Stage 2 must make each exactly as often as stage 1 did.

use crate::items::ty::{ClosureBoundary, Ty};
use crate::syntax::tree::{Node, Pattern, TargetId, VarId};
use crate::typing::Typer;
use crate::util::ids::IdMap;

/// A point in the walk.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    /// How many stage-2 branches, loops and closures are around it.
    pub control: usize,
    /// How many variables and targets come before it.
    pub order: usize,
}

struct Reshape {
    home: Moment,
    /// Whether the data is a caller's.
    is_borrowed: bool,
    expr: Node,
}

#[derive(Default)]
pub(super) struct Shapes {
    pub now: Moment,
    /// Where the data that each variable owns or mutably borrows was declared.
    homes: IdMap<VarId, Moment>,
    /// The last moment that is a parameter's.
    pub parameters_end: usize,
    reshapes: Vec<Reshape>,
    /// Closures that change the shape of what they capture.
    closures: Vec<(ClosureBoundary, Moment)>,
}

impl Shapes {
    pub fn declare(&mut self, id: VarId) {
        self.now.order += 1;
        self.homes.insert(id, self.now);
    }

    pub fn home(&self, id: VarId) -> Moment {
        self.homes.get(&id).copied().unwrap_or_default()
    }

    /// Those of the pattern's variables that borrow mutably may change the mixed data in `value`.
    pub fn inherit(&mut self, typer: &Typer, pattern: &Pattern, value: &Node) {
        let mixed = value.variables().into_iter().filter(|id| typer.variable(*id).is_mixed());
        let Some(home) = mixed.map(|id| self.home(id)).min() else { return };
        for (_, id) in pattern.variables.iter().filter(|(_, id)| typer.variable(*id).has_mutable_reference()) {
            self.homes.insert(*id, home.min(self.home(*id)));
        }
    }

    /// Notes that `expr` changes the shape of `place`.
    pub fn reshape(&mut self, typer: &mut Typer, place: &Node, expr: &Node) {
        if let Some(owner) = place.variables().into_iter().find(|id| typer.variable(*id).is_mixed()) {
            let is_borrowed = typer.variable(owner).has_mutable_reference();
            self.add(typer, Reshape { home: self.home(owner), is_borrowed, expr: expr.clone() });
        }
    }

    /// Notes that `call` is given a value of type `ty`, which may be a closure that changes a shape.
    pub fn pass(&mut self, typer: &mut Typer, ty: &Ty, call: &Node) {
        if let Some(home) = self.reshaped_by(ty) {
            self.add(typer, Reshape { home, is_borrowed: true, expr: call.clone() });
        }
    }

    fn add(&mut self, typer: &mut Typer, reshape: Reshape) {
        if reshape.home.control < self.now.control {
            report(typer, &reshape);
        } else {
            let is_borrowed = reshape.is_borrowed && reshape.home.order <= self.parameters_end;
            self.reshapes.push(Reshape { is_borrowed, ..reshape });
        }
    }

    /// Where the oldest mixed data whose shape a closure of this type changes was declared.
    pub fn reshaped_by(&self, ty: &Ty) -> Option<Moment> {
        let boundary = &ty.as_closure()?.boundary;
        self.closures.iter().filter(|(own, _)| own == boundary).map(|(_, home)| *home).min()
    }

    /// How many changes there have been, for the methods that ask about those `since`.
    pub fn count(&self) -> usize {
        self.reshapes.len()
    }

    /// Notes what the closure that began at `start` does to what it captures.
    pub fn note_closure(&mut self, boundary: &ClosureBoundary, start: Moment, since: usize) {
        let home = self.reshapes.iter().skip(since).map(|reshape| reshape.home).filter(|home| *home <= start).min();
        self.closures.extend(home.map(|home| (boundary.clone(), home)));
    }

    /// Reports the changes that a stage-2 jump to `target` may skip, where the data outlives that construct.
    pub fn refuse_skipped(&mut self, typer: &mut Typer, target: TargetId, start: Moment, since: usize) {
        for reshape in self.reshapes.drain(since..) {
            let outlives =
                if target == TargetId::FUNCTION { reshape.is_borrowed } else { reshape.home.order <= start.order };
            if outlives {
                report(typer, &reshape);
            }
        }
    }
}

fn report(typer: &mut Typer, reshape: &Reshape) {
    typer.errors.report(
        &reshape.expr,
        "this changes the shape of mixed data at stage 1, but stage 2 decides whether it runs",
        "keep the whole value in a `Next`, such as `Next<Vec<T>>`, and change it inside `next!(…)`",
    );
}
