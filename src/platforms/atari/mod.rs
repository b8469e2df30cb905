//! The Atari 400, 800 and XL: a drawing in three pens, four turtles that move by themselves, the demons that watch
//! them, two voices and disks.

mod formats;
mod frames;
mod input;
mod memory;
mod operations;
mod screen;
mod shapes;
mod theme;
mod turtles;

use super::Computer;
use crate::dialect::Dialect;
use crate::graphics::Picture;
use crate::machine::{CanvasView, Description, Machine, Notice, Platform};
use crate::ui::{self, Desktop, Handle, Input, Layout, PageEditor, Palette, Window};
use screen::{ShapeEditor, TextPage, picture};
use shapes::{Shape, Sprite};
use std::time::Duration;
use turtles::{Choice, Player, TURTLES};

/// The colours of the background and the three pens at the start.
const FIRST_COLOURS: [u8; 4] = [74, 15, 47, 121];

/// All that the Atari keeps with its desktop.
struct Atari {
    /// The window whose bitmap is the drawing. A cell holds 0 for the background, or one more than the number of a pen.
    window: Handle,
    /// The 128 colours, and the one that each value of a cell is shown in.
    palette: Vec<u32>,
    colours: [u8; 4],
    players: [Player; TURTLES],
    /// The turtles that commands are for.
    choice: Choice,
    /// Shape 0 is not used, because that turtle is drawn anew for each heading.
    shapes: [Shape; 16],
    /// The turtles as they were when the picture was last made.
    sprites: [Option<Sprite>; TURTLES],
    /// Whether the picture has been shown since the start or the last edit. Demons sleep until it has.
    has_picture: bool,
    frames: frames::Frames,
    page: TextPage,
    editor: Option<PageEditor>,
    clipped: Vec<char>,
    shape_editor: Option<ShapeEditor>,
    controls: input::Controls,
    /// How many sixtieths each voice takes to lose one step of volume, or 0 if it holds steady.
    decays: [u8; 2],
    memory: Vec<u8>,
}

impl Atari {
    fn of(desktop: &Desktop) -> Option<&Atari> {
        desktop.states.find()
    }

    /// The Atari's state, to be changed. The screen is marked to be shown again.
    fn of_mut(desktop: &mut Desktop) -> Option<&mut Atari> {
        desktop.console.changed |= desktop.states.has::<Atari>();
        desktop.states.find_mut()
    }

    fn rgb(&self, colour: u8) -> u32 {
        self.palette[usize::from(colour)]
    }
}

pub const COMPUTER: Computer =
    Computer { platform: &Atari800, operations: operations::OPERATIONS, formats: &formats::FORMATS };

const DESCRIPTION: Description = Description {
    text_screen: Some(&screen::AtariText),
    canvas_magnification: 2.0,
    ..Description::plain("atari", &theme::THEME)
};

struct Atari800;

impl Platform for Atari800 {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn open(&self, machine: &mut Machine, dialect: &Dialect) {
        let window;
        (machine.desktop, window) = screen::new_desktop(&dialect.profile.title);
        machine.desktop.states.add(Atari {
            window,
            palette: dialect.profile.turtle.colours.clone(),
            colours: FIRST_COLOURS,
            players: Player::first(),
            choice: Choice::one(0),
            shapes: Default::default(),
            sprites: Default::default(),
            has_picture: false,
            frames: Default::default(),
            page: TextPage::default(),
            editor: None,
            clipped: Vec::new(),
            shape_editor: None,
            controls: Default::default(),
            decays: [0; 2],
            memory: vec![0; 1 << 16],
        });
        turtles::tell(machine, Choice::one(0));
    }

    fn input(&self, machine: &mut Machine, screen: Handle, input: Input) -> Option<ui::Event> {
        if machine.desktop.has_requester() || machine.desktop.screen(screen).is_none() {
            return machine.desktop.handle(screen, input);
        }
        input::take(machine, input);
        None
    }

    fn scripted_input(&self, machine: &mut Machine, input: Input) {
        let input = if let Input::Move(pixel) = input { Input::Move(screen::in_window(pixel)) } else { input };
        machine.input(machine.desktop.front_screen(), input);
    }

    fn picture(&self, desktop: &mut Desktop, screen: Handle) -> Option<Picture> {
        if !desktop.has_requester() {
            desktop.console.changed = false;
            return picture::television(desktop);
        }
        desktop.picture_with(screen, |desktop, _| {
            Some(picture::television(desktop)?.to_bitmap(|rgb| Palette::OPAQUE | rgb))
        })
    }

    fn canvas_view(&self, desktop: &Desktop, window: &Window) -> Option<CanvasView> {
        let shown = desktop.screen(window.screen).filter(|_| desktop.layout != Some(Layout::Text))?;
        Some(CanvasView::magnified(screen::in_window((0, 0)), 4.0, shown.bounds()))
    }

    fn screenshot(&self, machine: &mut Machine, _: bool) -> Picture {
        shapes::place_sprites(machine);
        picture::display(&machine.desktop).unwrap_or_else(|| machine.desktop.screenshot())
    }

    fn set_layout(&self, desktop: &mut Desktop, layout: Layout) {
        screen::set_layout(desktop, layout);
    }

    fn pens(&self, desktop: &Desktop) -> Vec<(u32, u32)> {
        let pens = |atari: &Atari| (1..4).map(|cell| (cell as u32, atari.rgb(atari.colours[cell]))).collect();
        Atari::of(desktop).map_or(Vec::new(), pens)
    }

    fn animate(&self, machine: &mut Machine) -> Option<Duration> {
        frames::catch_up(machine)
    }

    fn notice(&self, machine: &mut Machine, notice: Notice) {
        let Some(atari) = machine.desktop.states.find_mut::<Atari>() else { return };
        match notice {
            Notice::BeforeFrame => shapes::place_sprites(machine),
            Notice::PaddleTurned(number, turn) => atari.controls.turn_paddle(number, turn),
            Notice::TurtleSelected => turtles::adopt_selection(machine),
            Notice::Speaking(_) => turtles::settle(machine),
            _ => {}
        }
    }
}
