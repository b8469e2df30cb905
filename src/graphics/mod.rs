//! Software drawing. Old programs read pixels back, XOR them and cycle palettes, so every pixel is ours.

mod bitmap;
mod fill;
mod font;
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
pub use picture::Picture;
pub use quantize::{choose_colours, nearest_pens};
pub use surface::{Brush, DrawMode, Surface};
pub use turtle::{Edge, Frame, Turtle, sin_cos_degrees};
