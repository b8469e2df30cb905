//! How long an original interpreter took over each piece of work, in microseconds.

use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Clone, Deserialize)]
pub struct Costs {
    /// Starting to run a list, as each turn of a `repeat` does.
    pub list: u32,
    /// Calling a procedure, and binding each of its inputs.
    pub call: u32,
    pub input: u32,
    pub literal: u32,
    pub variable: u32,
    /// A primitive whose operation has no cost of its own.
    pub primitive: u32,
    /// Erasing and drawing a turtle that is shown, which each of the `turtle_moves` operations does.
    pub shown_turtle: u32,
    pub turtle_moves: Vec<String>,
    /// Each dot of a line, and each move that wraps.
    pub dot: u32,
    pub wrap: u32,
    /// Each character that is printed, and each row that the text scrolls by.
    pub character: u32,
    pub scroll: u32,
    /// Primitives, by the names of their operations, without the cost of their inputs.
    #[serde(flatten)]
    pub operations: BTreeMap<String, u32>,
}
