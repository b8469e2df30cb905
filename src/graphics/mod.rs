//! Software drawing. Old programs read pixels back, XOR them and cycle palettes, so every pixel is ours.

mod bitmap;
mod fill;
mod font;
pub mod hires;
mod ilbm;
mod lines;
mod picture;
mod quantize;
mod surface;
mod turtle;

pub use bitmap::{Bitmap, Point, Rect};
pub use fill::Flood;
pub use font::Font;
pub use ilbm::{Ilbm, widen};
pub use lines::pixel;
pub use picture::Picture;
pub use quantize::{choose_colours, nearest_pens};
pub use surface::{Brush, DrawMode, PenMode, Surface};
pub use turtle::{Edge, Frame, Turtle, sin_cos_degrees};
