//! Putting a screen's windows together into a picture.

use super::border::{self, Gadget, Look};
use super::screen::BAR;
use super::{Desktop, Flags, Handle, Screen, Window};
use crate::graphics::{Bitmap, Brush, Font, Picture, Rect, Surface};

/// Draws a screen in a platform's own way, or gives `None` to leave it to the desktop.
type Skin = fn(&Desktop, &Screen) -> Option<Bitmap>;

impl Desktop {
    /// The screens whose pictures have changed since this was last asked.
    pub fn take_changed(&mut self) -> Vec<Handle> {
        if self.console.changed {
            self.window_mut(Handle::COMMAND);
        }
        let mut changed = Vec::new();
        for screen in &mut self.screens {
            let windows = self.windows.iter_mut().filter(|window| window.screen == screen.handle);
            if windows
                .fold(std::mem::take(&mut screen.changed), |any, window| std::mem::take(&mut window.changed) | any)
            {
                changed.push(screen.handle);
            }
        }
        changed
    }

    /// The frontmost screen, with what shows above it.
    pub fn screenshot(&mut self) -> Picture {
        if self.is_pulled_down() {
            return self.stacked_picture(self.screenshot_stretch());
        }
        self.picture(self.front_screen()).expect("there is always a screen")
    }

    /// The whole of the window that turtles draw in, if there is one.
    pub fn canvas_picture(&self, with_turtles: bool) -> Option<Picture> {
        let (window, palette) = (self.window(self.canvas_window?)?, &self.screen(Handle::HOME)?.palette);
        let colour = |pixel| palette.colour(pixel);
        Some(if with_turtles {
            Picture::of(&window.with_sprites(), colour)
        } else {
            Picture::of(window.bitmap(), colour)
        })
    }

    pub fn picture(&mut self, handle: Handle) -> Option<Picture> {
        self.picture_with(handle, |_, _| None)
    }

    /// A screen's picture, in which whatever `skin` draws takes the place of the windows.
    pub fn picture_with(&mut self, handle: Handle, skin: Skin) -> Option<Picture> {
        let bitmap = self.compose(handle, skin)?;
        let palette = &self.screen(handle)?.palette;
        Some(match palette {
            super::Palette::Direct { .. } => Picture::from_bitmap(bitmap, |pixel| palette.colour(pixel)),
            super::Palette::Pens { .. } => {
                let colours: [u32; 256] = std::array::from_fn(|pen| palette.colour(pen as u32));
                Picture::from_bitmap(bitmap, |pen| colours[pen as usize % 256])
            }
        })
    }

    fn compose(&mut self, handle: Handle, skin: Skin) -> Option<Bitmap> {
        self.render_console(handle);
        self.render_tools(handle);
        let screen = self.screen(handle)?;
        let mut bitmap = skin(self, screen).unwrap_or_else(|| {
            let mut bitmap = Bitmap::new(screen.rect.width, screen.rect.height);
            self.draw_windows(&mut bitmap, screen);
            bitmap
        });
        if let Some(requester) = self.requester.as_ref().filter(|requester| requester.screen == handle) {
            requester.draw(&mut bitmap, screen);
        }
        Some(bitmap)
    }

    /// A screen's picture with square pixels, in which the console's letters that have no dots use the finer rows.
    /// Eight rows are too few for a Chinese character. `None` if there is no such letter to be seen.
    pub fn finer_picture(&self, picture: &Picture, screen: &Screen) -> Option<Picture> {
        let window =
            Some(self.command_window()).filter(|window| window.screen == screen.handle && self.draws_console)?;
        let corner = window.text_area().moved(window.rect.corner()).corner();
        let mut letters = if screen.lace { Vec::new() } else { self.console.outline_letters(window.font) };
        let is_uncovered = |(x, y): (i32, i32)| {
            let own = window.bitmap.get((x - window.rect.x, y - window.rect.y)).map(|pen| screen.palette.colour(pen));
            picture.bounds().contains((x, y)) && own == Some(picture.pixels[(y * screen.rect.width + x) as usize])
        };
        letters.retain_mut(|(cell, ..)| {
            *cell = cell.moved(corner);
            (cell.y..cell.bottom()).all(|y| (cell.x..cell.right()).all(|x| is_uncovered((x, y))))
        });
        let (across, down) = screen.stretch();
        let mut finer = (!letters.is_empty()).then(|| picture.framed((across as usize, down as usize), 0, 0))?;
        let font = Font::new(window.font.face, window.font.width * across as i32, window.font.height * down as i32);
        for (cell, letter, (ink, paper)) in letters {
            let [ink, paper] = [ink, paper].map(|pen| screen.palette.colour(pen & screen.mask()));
            super::draw_letter(&mut finer, (cell.x * across as i32, cell.y * down as i32), letter, font, (ink, paper));
        }
        Some(finer)
    }

    fn draw_windows(&self, bitmap: &mut Bitmap, screen: &Screen) {
        let handle = screen.handle;
        let windows = || self.windows.iter().filter(|window| window.screen == handle);
        let is_behind_bar = |window: &&Window| screen.shows_title && window.flags.has(Flags::BACKDROP);
        windows().filter(is_behind_bar).for_each(|window| self.draw_window(bitmap, screen, window));
        if !screen.is_bare {
            let mut surface = Surface::new(bitmap, screen.bounds(), screen.mask());
            draw_screen_bar(&mut surface, screen);
            self.draw_menu_hint(&mut surface, screen);
        }
        windows().filter(|window| !is_behind_bar(window)).for_each(|window| self.draw_window(bitmap, screen, window));
        self.draw_menus(&mut Surface::new(bitmap, screen.bounds(), screen.mask()), screen);
    }

    fn render_console(&mut self, screen: Handle) {
        let command =
            self.windows.iter_mut().find(|window| window.handle == Handle::COMMAND && window.screen == screen);
        if let Some(window) = command.filter(|_| std::mem::take(&mut self.console.changed) && self.draws_console) {
            let (area, whole) = (window.text_area(), window.rect.at_origin());
            Surface::new(&mut window.bitmap, whole, window.mask).paint(whole, self.console.paper);
            let mut surface = Surface::new(&mut window.bitmap, area, window.mask);
            self.console.draw(&mut surface, window.font, self.active == Handle::COMMAND);
        }
    }

    fn draw_window(&self, bitmap: &mut Bitmap, screen: &Screen, window: &Window) {
        bitmap.paste(&window.bitmap, window.rect.corner());
        window.draw_sprites(&mut Surface::new(
            bitmap,
            window.drawing_area().moved(window.rect.corner()),
            screen.mask(),
        ));
        let mut surface = Surface::new(bitmap, screen.bounds(), screen.mask());
        if window.interior() == window.rect.at_origin() {
            return;
        }
        let look = Look {
            active: window.handle == self.active,
            pressed: self.pointer.pressed(window),
            scrolled: self.console.scrolled(),
        };
        if screen.has_workbench_pens() {
            return border::draw(&mut surface, window, window.rect, &look);
        }
        // Shine and shadow mean nothing in other colours, so the border is flat, in the window's own two pens.
        const UNTOUCHED: u32 = 4;
        let (mut flat, whole) = (Bitmap::new(window.rect.width, window.rect.height), window.rect.at_origin());
        let mut sketch = Surface::new(&mut flat, whole, u32::MAX);
        sketch.paint(whole, UNTOUCHED);
        border::draw(&mut sketch, window, whole, &look);
        let (ground, lines) = if look.active { (window.pens.1, window.pens.0) } else { window.pens };
        surface.blit(&flat, window.rect.corner(), |pen, under| [ground, lines, lines, ground, under][pen as usize]);
    }
}

/// Where a screen's depth gadget is.
pub(super) fn screen_gadget(screen: &Screen) -> Rect {
    Rect::new(screen.rect.width - 23, 0, 23, BAR)
}

fn draw_screen_bar(surface: &mut Surface, screen: &Screen) {
    let bar = Rect::new(0, 0, screen.rect.width, BAR);
    surface.paint(bar, screen.pens.1);
    surface.paint(Rect { y: BAR - 1, height: 1, ..bar }, border::SHADOW);
    surface.text((5, 1), Font::TOPAZ.clipped(&screen.title, bar.width - 30), Font::TOPAZ, &Brush::solid(screen.pens.0));
    surface.paint(screen_gadget(screen), border::BACKGROUND);
    border::draw_gadget(
        surface,
        Gadget::Depth,
        screen_gadget(screen),
        &Look { active: true, pressed: None, scrolled: (0.0, 1.0) },
    );
}
