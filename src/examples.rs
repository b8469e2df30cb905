//! The programs under `examples/`, which are built into the binary.

use crate::dialect::Dialect;

/// Where a file is expected, this and a name mean an example.
pub const PREFIX: &str = "example:";

pub struct Example {
    folder: &'static str,
    file: &'static str,
    pub about: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($folder:literal / $file:literal: $about:literal,)*) => {
        &[$(Example {
            folder: $folder,
            file: $file,
            about: $about,
            text: include_str!(concat!("../examples/", $folder, "/", $file)),
        }),*]
    };
}

pub static EXAMPLES: &[Example] = examples![
    "power" / "Rosette": "twelve turtles draw one figure",
    "power" / "Paint": "a paint program made of three demons",
    "power" / "Gears": "curves chosen from menus",
    "power" / "Whirlpool": "motion by palette cycling",
    "power" / "Bricks": "a game for the joystick or the arrow keys",
    "power" / "Round": "a song for four sound channels",
    "power" / "Chat": "two copies of powerlogo talk through message ports",
    "ucb" / "tree.lg": "a tree that never grows the same way twice",
    "apple" / "GARDEN.LOGO": "flowers in the six high-resolution colours",
    "apple" / "CHASE.LOGO": "steer the turtle to the lettuce",
    "apple" / "JUMBLE.LOGO": "a word game",
    "apple2" / "QUILT.LOGO": "filled patches, each with a note",
    "atari" / "STARFALL.LOG": "catch falling stars with the joystick or the arrow keys",
    "atari" / "PINWHEEL.LOG": "four turtles draw a wheel, which turns by changing its pens' colours",
    "msw" / "designer.lgo": "a window of controls designs a rosette",
    "msw" / "orbits.lgo": "bitmap turtles on a timer",
    "msw" / "torus.lgo": "a lit solid in perspective",
    "msw" / "tune.lgo": "a MIDI tune",
    "msw" / "terminal.lgo": "a serial terminal, for --mount COM1=DEVICE",
    "msw93" / "sunflower.lg": "seeds at the golden angle",
    "msw-early" / "snowflake.logo": "Koch's curve at five depths",
    "terrapin" / "FERN.LOGO": "three ferns by a pond",
    "terrapin" / "PIGLATIN.LOGO": "turns what you type into Pig Latin",
];

impl Example {
    pub fn named(name: &str) -> Option<&'static Example> {
        EXAMPLES.iter().find(|example| example.name().eq_ignore_ascii_case(name))
    }

    pub fn name(&self) -> String {
        self.file.split('.').next().unwrap_or(self.file).to_lowercase()
    }

    pub fn dialect(&self) -> &'static Dialect {
        Dialect::named(self.folder).expect("each folder has a dialect's name")
    }
}
