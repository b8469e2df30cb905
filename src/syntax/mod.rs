//! From text to lists, and from lists to tokens. Nothing here knows which procedures exist.

mod lines;
mod read;
mod tokens;

pub use lines::{Gatherer, Purpose};
pub use read::{Piece, pieces, read, read_placed, read_word};
pub use tokens::{Token, TokenKind, as_items, token_starts, tokenize};
