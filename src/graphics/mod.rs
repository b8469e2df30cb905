//! Software drawing. Old programs read pixels back, XOR them and cycle palettes, so every pixel is ours.

mod bitmap;
mod fill;
mod font;
mod formats;
pub mod hires;
pub mod hires_turtle;
mod ilbm;
mod lettering;
mod lines;
pub mod mswlogo_moves;
mod picture;
mod quantize;
pub mod space;
mod surface;
mod turtle;

pub use bitmap::{Bitmap, Point, Rect};
pub use fill::Flood;
pub use font::Font;
pub use formats::GifFrame;
pub use ilbm::{Ilbm, narrow, widen};
pub use lettering::{Lettering, is_known_face, known_faces};
pub use lines::pixel;
pub use picture::Picture;
pub use quantize::{choose_colours, colour_distance, nearest_pens};
pub use surface::{Brush, DrawMode, PenMode, Segment, Surface};
pub use turtle::{Edge, Frame, Plotter, Turtle, sin_cos_degrees};
