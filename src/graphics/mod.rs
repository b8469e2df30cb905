//! Software drawing. Old programs read pixels back, XOR them and cycle palettes, so every pixel is ours.

mod bitmap;
mod fill;
mod film;
mod font;
mod formats;
mod lettering;
mod lines;
mod picture;
mod pixel_fonts;
mod quantize;
mod shapes;
pub mod space;
mod surface;
mod turtle;
mod typefaces;

pub use bitmap::{Bitmap, Point, Rect};
pub use fill::Flood;
pub use film::Film;
pub use font::{Face, Font, OPAQUE, cells_of, mix};
pub use formats::GifFrame;
pub use lettering::{Lettering, is_known_face, known_faces};
pub use lines::pixel;
pub use picture::Picture;
pub use quantize::{choose_colours, colour_distance, narrow, nearest_pens, widen};
pub use surface::{Brush, DrawMode, PenMode, Segment, Surface};
pub use turtle::{Edge, Frame, Plotter, Turtle, sin_cos_degrees};

/// The numbered colours of Berkeley Logo and of MSWLogo.
pub const COLOURS: [u32; 16] = [
    0x00_0000, 0x00_00FF, 0x00_FF00, 0x00_FFFF, 0xFF_0000, 0xFF_00FF, 0xFF_FF00, 0xFF_FFFF, //
    0x9B_603B, 0xC5_8812, 0x64_A240, 0x78_BBBB, 0xFF_9577, 0x90_71D0, 0xFF_A300, 0xB7_B7B7,
];
