//! Windows that the desktop works by itself, without the program: the file requester, and a computer's own tools.

pub mod controls;
mod file_requester;

pub use file_requester::{FileRequester, fits_pattern, pattern_and_name};

use super::{Desktop, Event, Flags, Handle, Key, Palette};
use crate::graphics::{Point, Rect, Surface};
use crate::states::States;
use std::any::Any;

pub enum Tool {
    Files(Box<FileRequester>),
    Platform(Box<dyn PlatformTool>),
}

/// A tool that only one computer has.
pub trait PlatformTool: Any {
    fn touch(&mut self, touch: Touch, context: ToolContext) -> Option<ToolOutcome>;
    fn draw(&self, surface: &mut Surface, context: ToolContext);
    /// Keeps or undoes the tool's work, as it closes. It is given its screen's palette, and the session's states.
    fn close(&self, outcome: ToolOutcome, palette: &mut Palette, states: &mut States);
}

/// Input for a tool, with points counted from inside its border.
#[derive(Clone, Copy)]
pub enum Touch {
    Key(Key),
    Press(Point),
    Drag(Point),
    Release(Point),
    Wheel(i32),
    Close,
}

/// What a tool asks for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ToolOutcome {
    /// Keep the tool's work, and close it.
    Accept,
    Cancel,
}

/// What a tool may see and change of its surroundings.
pub struct ToolContext<'a> {
    pub area: Rect,
    pub palette: &'a mut Palette,
    pub pens: u32,
}

impl Desktop {
    /// Opens a tool in an active window whose interior has a size, in the middle of its screen unless told where.
    pub fn open_tool(
        &mut self,
        screen: Handle,
        tool: Tool,
        title: &str,
        (width, height): Point,
        corner: Option<Point>,
    ) -> Option<Handle> {
        let bounds = self.screen(screen)?.bounds();
        let (width, height) = (width + 8, height + 13);
        let (x, y) = corner.unwrap_or(((bounds.width - width) / 2, (bounds.height + 11 - height) / 2));
        let flags = Flags::DRAG | Flags::DEPTH | Flags::CLOSE | Flags::ZERO_ZERO | Flags::ACTIVATE;
        let handle = self.open_window(screen, Rect::new(x, y, width, height), flags, title.into())?;
        let window = self.window_mut(handle)?;
        window.tool = Some(tool);
        self.raise_screen(screen, true);
        Some(handle)
    }

    pub fn tool(&self, window: Handle) -> Option<&Tool> {
        self.window(window)?.tool.as_ref()
    }

    /// The newest window whose tool passes a test.
    pub fn find_tool(&self, test: impl Fn(&Tool) -> bool) -> Option<Handle> {
        self.windows.iter().filter(|window| window.tool.as_ref().is_some_and(&test)).map(|window| window.handle).max()
    }

    fn with_tool<T>(
        &mut self,
        handle: Handle,
        work: impl FnOnce(&mut Tool, ToolContext, &mut Surface) -> T,
    ) -> Option<T> {
        let window = self.windows.iter_mut().find(|window| window.handle == handle)?;
        let screen = self.screens.iter_mut().find(|screen| screen.handle == window.screen)?;
        let mut tool = window.tool.take()?;
        let context =
            ToolContext { area: window.interior().at_origin(), pens: screen.mask() + 1, palette: &mut screen.palette };
        let done = work(&mut tool, context, &mut window.surface());
        window.tool = Some(tool);
        Some(done)
    }

    pub(super) fn touch_tool(&mut self, window: Handle, touch: Touch) -> Option<Event> {
        self.window_mut(window);
        let outcome = self.with_tool(window, |tool, context, _| match tool {
            Tool::Platform(tool) => tool.touch(touch, context),
            Tool::Files(requester) => requester.touch(touch, &context),
        });
        outcome?.map(|outcome| Event::Tool(window, outcome))
    }

    pub(super) fn render_tools(&mut self, screen: Handle) {
        let windows = self.windows.iter().filter(|window| window.screen == screen && window.tool.is_some());
        for window in windows.map(|window| window.handle).collect::<Vec<_>>() {
            self.with_tool(window, |tool, context, surface| {
                surface.paint(context.area, super::border::BACKGROUND);
                match tool {
                    Tool::Platform(tool) => tool.draw(surface, context),
                    Tool::Files(requester) => requester.draw(surface, &context),
                }
            });
        }
    }
}
