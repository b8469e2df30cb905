//! What the keys and the mouse do in the editor's window.

use super::document::Kind;
use super::{Command, Editor, Part};
use crate::graphics::{Point, Rect};
use crate::ide::actions::Action;
use crate::ide::menu::Page;
use crate::ide::painter::scrolled_to;
use crate::ui::{Button, Input, Key};
use crate::vm::{Resume, Vm};
use std::time::{Duration, Instant};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
const SMALLEST: Point = (480, 320);

// The codes that Windows has for these keys.
const SHIFT: u8 = 16;
const CONTROL: u8 = 17;
const F1: u8 = 112;

#[derive(Clone, Copy, Default)]
pub struct HeldKeys {
    shift: bool,
    control: bool,
}

fn function_key(number: u8, shift: bool) -> Option<Command> {
    Some(match number {
        1 => Command::Help,
        3 => Command::FindNext,
        5 => Command::Run,
        7 => Command::Resume(Resume::Into),
        8 => Command::Resume(if shift { Resume::Out } else { Resume::Over }),
        9 => Command::Breakpoint(None),
        _ => return None,
    })
}

fn control_key(letter: char, shift: bool) -> Option<Command> {
    Some(match letter {
        's' if shift => Command::SaveAs,
        's' => Command::Save,
        'z' if !shift => Command::Undo,
        'z' | 'y' => Command::Redo,
        'f' => Command::Find,
        'r' => Command::Replace,
        'w' => Command::Help,
        't' => Command::Test,
        'd' => Command::Debugger,
        'q' => Command::Cancel,
        _ => return None,
    })
}

impl Editor {
    pub fn take_input(&mut self, vm: &mut Vm, input: Input, mouse: Point) -> Option<Action> {
        self.window()?;
        let command = match input {
            Input::Raw { code: SHIFT, down } => return self.hold(HeldKeys { shift: down, ..self.held_keys }),
            Input::Raw { code: CONTROL, down } => return self.hold(HeldKeys { control: down, ..self.held_keys }),
            Input::Raw { code, down: true } => function_key(code.checked_sub(F1)? + 1, self.held_keys.shift),
            Input::Key(key) => self.press(vm, key, false),
            Input::Release(Button::Right) => return Some(Action::Menu(Page::Main)),
            Input::Move(_) | Input::Press(Button::Left) | Input::Release(_) | Input::Wheel(_) => {
                self.point(vm, input, mouse)
            }
            Input::Resize((width, height)) => {
                (self.size, self.is_stale) = ((width.clamp(SMALLEST.0, 8192), height.clamp(SMALLEST.1, 8192)), true);
                None
            }
            Input::CloseScreen => Some(Command::CloseWindow),
            _ => None,
        };
        command.map(Action::Editor)
    }

    fn hold(&mut self, keys: HeldKeys) -> Option<Action> {
        self.held_keys = keys;
        None
    }

    /// An event script works only the text that its program has opened, and what it types is not indented or completed.
    pub fn take_scripted(&mut self, vm: &mut Vm, input: Input) -> Option<Action> {
        self.current = self.documents.iter().rposition(|document| matches!(document.kind, Kind::Asked(_)))?;
        let command = if let Input::Key(key) = input { self.press(vm, key, true) } else { Some(Command::Done) };
        command.map(Action::Editor)
    }

    pub fn paste(&mut self, vm: &mut Vm, text: &str) {
        let is_in_field = self.search.is_some() || self.pane.as_ref().is_some_and(|pane| pane.has_keys);
        match self.documents.get_mut(self.current) {
            Some(_) if is_in_field => {
                Key::typing(text.lines().next().unwrap_or_default()).for_each(|key| _ = self.press(vm, key, false));
            }
            Some(document) if document.kind != Kind::Help => {
                document.buffer.insert(&text.replace("\r\n", "\n").replace('\r', "\n"));
                self.refresh(vm);
                self.scroll_to_cursor(false);
            }
            _ => {}
        }
    }

    fn press(&mut self, vm: &mut Vm, key: Key, is_scripted: bool) -> Option<Command> {
        (self.is_stale, self.message, self.hovered) = (true, String::new(), None);
        if self.help.take().is_some() {
            return None;
        }
        if let Some(pane) = self.pane.as_mut().filter(|pane| pane.has_keys) {
            return pane.press(key);
        }
        if let Some(search) = &mut self.search {
            match key {
                Key::ESCAPE => self.search = None,
                Key::TAB => search.focus = usize::from(search.replaces && search.focus == 0),
                Key::RETURN if search.focus == 1 => return Some(Command::ReplaceOne),
                _ if key == Key::RETURN || key.control_letter() == 'f' => return Some(Command::FindNext),
                Key::Up | Key::Down | Key::PageUp | Key::PageDown => return self.end_search(vm, key, is_scripted),
                _ if key != Key::BACKSPACE && key.control_letter() != ' ' => {
                    return self.end_search(vm, key, is_scripted);
                }
                _ => {
                    self.message = search.press(key, &mut self.documents[self.current].buffer);
                    self.scroll_to_cursor(true);
                }
            }
            return None;
        }
        if self.choose_completion(key) {
            self.refresh(vm);
            return None;
        }
        if let Some(command) = control_key(key.control_letter(), self.held_keys.shift) {
            return Some(command);
        }
        if key == Key::ESCAPE {
            return Some(Command::Done);
        }
        let was_completing = self.completion.take().is_some();
        self.edit(vm, key, is_scripted);
        self.refresh(vm);
        if was_completing && matches!(key, Key::Char(_)) {
            self.completion = self.documents[self.current].completion();
        }
        self.scroll_to_cursor(false);
        None
    }

    fn end_search(&mut self, vm: &mut Vm, key: Key, is_scripted: bool) -> Option<Command> {
        self.search = None;
        self.press(vm, key, is_scripted)
    }

    /// False if no completions are shown, or the key is not for them.
    fn choose_completion(&mut self, key: Key) -> bool {
        let Some(completion) = &mut self.completion else { return false };
        let count = completion.offers.len();
        match key {
            Key::Down => completion.chosen = (completion.chosen + 1) % count,
            Key::Up => completion.chosen = (completion.chosen + count - 1) % count,
            Key::RETURN | Key::TAB | Key::ESCAPE => {
                let chosen = self.completion.take().filter(|_| key != Key::ESCAPE);
                chosen.iter().for_each(|chosen| self.documents[self.current].complete(chosen));
            }
            _ => return false,
        }
        true
    }

    /// Where a key takes the cursor, if it is one that moves it.
    fn destination(&self, key: Key) -> Option<usize> {
        let (document, page, control) = (&self.documents[self.current], self.page(), self.held_keys.control);
        let (buffer, cursor) = (&document.buffer, document.buffer.cursor);
        let row = page.row_of(cursor);
        let on_row = |to: usize| page.place(&buffer.text, to, page.column_of(&buffer.text, cursor));
        let selected = Some(buffer.selection()).filter(|range| !range.is_empty() && !self.held_keys.shift);
        Some(match key {
            Key::Left | Key::Right if control => document.next_word(key == Key::Left),
            Key::Left => selected.map_or(cursor.saturating_sub(1), |range| range.start),
            Key::Right => selected.map_or(cursor + 1, |range| range.end),
            Key::Up => on_row(row.saturating_sub(1)),
            Key::Down => on_row(row + 1),
            Key::PageUp => on_row(row.saturating_sub(page.fitting)),
            Key::PageDown => on_row(row + page.fitting),
            Key::Home if control => 0,
            Key::End if control => buffer.text.len(),
            Key::Home => page.place(&buffer.text, row, 0),
            Key::End => page.place(&buffer.text, row, usize::MAX),
            Key::Char(_) => return None,
        })
    }

    fn edit(&mut self, vm: &mut Vm, key: Key, is_scripted: bool) {
        let (destination, shift) = (self.destination(key), self.held_keys.shift);
        let document = &mut self.documents[self.current];
        let (buffer, is_help) = (&mut document.buffer, document.kind == Kind::Help);
        let (cursor, selection) = (buffer.cursor, buffer.selection());
        if let Some(place) = destination {
            let anchor = shift.then(|| buffer.anchor.unwrap_or(cursor));
            buffer.move_to(place);
            buffer.anchor = anchor;
            return;
        }
        match (key, key.control_letter()) {
            (_, 'a') => (buffer.anchor, buffer.cursor) = (Some(0), buffer.text.len()),
            (_, letter @ ('c' | 'x')) if !selection.is_empty() => {
                vm.machine.copy_text(&String::from_iter(&buffer.text[selection]));
                (letter == 'x' && !is_help).then(|| buffer.insert(""));
            }
            _ if is_help => {}
            (_, 'k') => buffer.delete(cursor..buffer.line_end().max(cursor + 1)),
            (Key::BACKSPACE, _) => buffer.delete(cursor.saturating_sub(1)..cursor),
            (Key::DELETE, _) => buffer.delete(cursor..cursor + 1),
            (Key::RETURN, _) if is_scripted => buffer.insert("\n"),
            (Key::TAB, _) if is_scripted => buffer.insert("   "),
            (Key::RETURN, _) => document.break_line(),
            (Key::TAB, _) => self.completion = document.tab(shift),
            (Key::Char(letter), _) if !letter.is_control() => buffer.replace(selection, &[letter]),
            _ => {}
        }
    }

    fn point(&mut self, vm: &mut Vm, input: Input, mouse: Point) -> Option<Command> {
        let under = self.parts.at(mouse);
        match (input, under.map(|(_, part)| part)) {
            (Input::Press(_), _) => {
                (self.held, self.is_stale, self.message) =
                    (under.filter(|_| self.help.take().is_none()), true, String::new());
                return self.click(vm, mouse);
            }
            (Input::Release(_), part) => {
                let held = self.held.take().map(|(_, held)| held).filter(|&held| Some(held) == part);
                self.is_stale = true;
                return if let Some(Part::Button(command)) = held { Some(command) } else { None };
            }
            (Input::Wheel(lines), Some(Part::Debugger(part))) => {
                let origin = self.pane.as_mut()?.scroll(vm, part, lines);
                origin.into_iter().for_each(|origin| self.point_at(vm, origin));
            }
            (Input::Wheel(lines), _) => {
                let (last, document) = (self.page().last_top(), &mut self.documents[self.current]);
                document.top = document.top.saturating_add_signed(-lines as isize).min(last);
            }
            (_, part) if self.held.is_none() => {
                let hovered = if let Some(Part::Button(command)) = part { Some(command) } else { None };
                self.is_stale |= std::mem::replace(&mut self.hovered, hovered) != hovered;
                return None;
            }
            _ => self.drag(vm, self.held?, mouse),
        }
        self.is_stale = true;
        None
    }

    fn click(&mut self, vm: &mut Vm, mouse: Point) -> Option<Command> {
        let ((rect, part), completion) = (self.held?, self.completion.take());
        let (place, document) = (self.place_at(mouse), &mut self.documents[self.current]);
        if let Some(pane) = self.pane.as_mut().filter(|_| !matches!(part, Part::Button(_))) {
            pane.has_keys = false;
        }
        match part {
            Part::Margin => return Some(Command::Breakpoint(Some(document.line_of(place)))),
            Part::Text => {
                let last = self.last_click.replace((Instant::now(), place));
                let anchor =
                    if self.held_keys.shift { document.buffer.anchor.unwrap_or(document.buffer.cursor) } else { place };
                let is_double = last.is_some_and(|(time, at)| time.elapsed() < DOUBLE_CLICK && at == place);
                let selected = if is_double { document.word_at(place) } else { anchor..place };
                (document.buffer.anchor, document.buffer.cursor) = (Some(selected.start), selected.end);
                (self.held, self.search) = (self.held.filter(|_| !is_double), None);
            }
            Part::Tab(index) => self.select(vm, index),
            Part::SearchField(index) => self.search.as_mut()?.focus = index,
            Part::Completion(chosen) => {
                document.complete(&super::typing::Completion { chosen, ..completion? });
                self.refresh(vm);
            }
            Part::ScrollBar | Part::Debugger(_) => self.drag(vm, (rect, part), mouse),
            Part::Button(_) => {}
        }
        None
    }

    fn drag(&mut self, vm: &mut Vm, (rect, part): (Rect, Part), mouse: Point) {
        match part {
            Part::Text => {
                self.documents[self.current].buffer.cursor = self.place_at(mouse);
                self.scroll_to_cursor(false);
            }
            Part::ScrollBar => {
                let page = self.page();
                self.documents[self.current].top = scrolled_to(rect, mouse, page.fitting, page.rows.len());
            }
            Part::Debugger(part) => {
                let origin = self.pane.as_mut().and_then(|pane| pane.point(vm, (rect, part), mouse));
                origin.into_iter().for_each(|origin| self.point_at(vm, origin));
            }
            _ => {}
        }
    }
}
