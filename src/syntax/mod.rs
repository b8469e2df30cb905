//! From text to lists, and from lists to tokens. Nothing here knows which procedures exist.

mod delimiters;
mod lines;
mod mit;
mod read;
mod tokens;

pub use lines::{LineJoiner, Purpose};
pub use mit::{is_label, labelled};
pub use read::{Piece, has_spare_bracket, pieces, read, read_placed, read_word};
pub use tokens::{Token, TokenKind, as_items, token_starts, tokenize};
