//! Turtles in three dimensions, where each has a pose, and the display says how its lines are seen.

use super::turtles;
use crate::error::{Error, Kind};
use crate::graphics::space::{Attitude, Pose, Turn, Vector, dot};
use crate::machine::MoveModes;
use crate::vm::{DONE, Outcome, Signal, Vm};

/// The display's modes, if the running word is of a dialect that obeys them.
#[inline]
pub fn modes(vm: &Vm) -> Option<&MoveModes> {
    vm.dialect.profile.turtle.obeys_move_modes.then_some(&vm.machine.turtles.modes)
}

/// Whether moves are in three dimensions: in perspective, or while a special turtle is selected.
#[inline]
pub fn is_in_use(vm: &Vm) -> bool {
    modes(vm).is_some_and(|modes| modes.perspective.is_some() || vm.machine.turtles.numbered.special.is_some())
}

/// The pose of whatever is selected. A flat turtle lies level, at a depth of zero.
pub fn pose(vm: &Vm) -> Result<Pose, Signal> {
    let (turtles, turtle) = (&vm.machine.turtles, turtles::one(vm, &[])?);
    let flat = || Pose {
        at: [turtle.position.0, turtle.position.1, 0.0],
        attitude: Attitude::of([0.0, 0.0, turtle.heading()]),
    };
    let special = turtles.numbered.special.map(|index| turtles.numbered.specials[index]);
    let own = turtles.all.get(turtles.selected.unwrap_or(0)).and_then(|open| open.pose);
    Ok(special.or(own.filter(|_| turtles.modes.perspective.is_some())).unwrap_or_else(flat))
}

/// A turtle's flat position and heading follow its pose, so that it has them when perspective ends.
pub fn set_pose(vm: &mut Vm, pose: Pose) -> Outcome {
    let numbered = &mut vm.machine.turtles.numbered;
    if let Some(index) = numbered.special {
        numbered.specials[index] = pose;
        return DONE;
    }
    let (is_in_perspective, open) = (vm.machine.turtles.modes.perspective.is_some(), turtles::selected(vm)?);
    (open.pose, open.turtle.position) = (is_in_perspective.then_some(pose), (pose.at[0], pose.at[1]));
    open.turtle.set_heading(pose.attitude.angles()[2]);
    DONE
}

/// Moves whatever is selected. A turtle draws if its pen is down, and a special one has no pen.
#[inline(never)]
pub(super) fn move_to(vm: &mut Vm, to: Vector) -> Outcome {
    if !dot(to, to).is_finite() {
        return Err(Error::new(Kind::OutOfBounds).into());
    }
    let (from, turtles) = (pose(vm)?, &vm.machine.turtles);
    if let Some(perspective) = turtles.modes.perspective.clone().filter(|_| turtles.numbered.special.is_none())
        && turtles::one(vm, &[])?.pen_down
        && let Some(ends) = perspective.project(&mut vm.machine, [from.at, to])
    {
        turtles::draw(vm, &[], 8, |turtle, surface| perspective.draw(surface, ends, &mut turtle.brush))?;
    }
    set_pose(vm, Pose { at: to, ..from })
}

#[inline(never)]
pub fn turn(vm: &mut Vm, turn: Turn, degrees: f64) -> Outcome {
    let pose = pose(vm)?;
    set_pose(vm, Pose { attitude: pose.attitude.turned(turn, degrees), ..pose })
}
