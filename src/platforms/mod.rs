//! One folder for each computer.

pub mod amiga;
pub mod apple2;
pub mod berkeley;
pub mod mswlogo;

use crate::vm::Operation;

/// Every operation that a dialect can bind a word to.
pub fn operations() -> Vec<Operation> {
    [
        crate::primitives::operations(),
        [
            amiga::operations::OPERATIONS,
            apple2::operations::OPERATIONS,
            berkeley::operations::OPERATIONS,
            mswlogo::operations::OPERATIONS,
        ]
        .concat()
        .concat(),
    ]
    .concat()
}
