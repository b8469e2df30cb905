//! The kinds of event that a program can give a demon to.

use serde::Deserialize;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Demon {
    Key,
    Mouse,
    Close,
    Menu,
    Message,
    Reply,
}

impl Demon {
    pub const ALL: [Demon; 6] = [Demon::Key, Demon::Mouse, Demon::Close, Demon::Menu, Demon::Message, Demon::Reply];
}
