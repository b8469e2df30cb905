//! How the menu, the editor and the debugger look. Each computer has its own theme.

use crate::graphics::Font;

/// The colours are `0xRRGGBB`.
pub struct Theme {
    /// For buttons and lists.
    pub font: Font,
    /// For programs. All its cells are of one width.
    pub code_font: Font,
    /// The ground of bars and buttons, and the lettering on it.
    pub face: u32,
    pub ink: u32,
    /// The upper and the lower edges of what is raised. A flat theme has them alike.
    pub edges: [u32; 2],
    /// The ground of a chosen row, and the lettering on it.
    pub chosen: [u32; 2],
    /// The ground of programs and lists, and the lettering on it.
    pub paper: u32,
    pub text: u32,
    /// For comments, line numbers and hints.
    pub faint: u32,
    pub error: u32,
    /// For the line at which the program is, and the line in the picture that has been picked.
    pub marker: u32,
    pub number: u32,
    pub quoted: u32,
    pub variable: u32,
    pub procedure: u32,
    pub primitive: u32,
}
