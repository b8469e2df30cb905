//! How the debugger's pane is drawn.

use super::{Pane, Part};
use crate::graphics::Rect;
use crate::ide::editor::{self, Command};
use crate::ide::painter::{self, cut_bottom, cut_left, cut_right, cut_top};
use crate::primitives::workspace::contents;
use crate::vm::{Level, Resume, Vm};
use crate::workspace::Space;

type Painter = painter::Painter<editor::Part>;

const BAR: i32 = 30;
pub const KNOB: i32 = 12;

fn part(part: Part) -> editor::Part {
    editor::Part::Debugger(part)
}

impl Pane {
    pub fn draw(&mut self, painter: &mut Painter, mut area: Rect, vm: &mut Vm) {
        let levels = self.levels(vm);
        self.level = self.level.min(levels.len().saturating_sub(1));
        self.draw_steps(painter, cut_top(&mut area, BAR + 2), vm, &levels);
        self.draw_slider(painter, cut_bottom(&mut area, BAR), vm);
        self.draw_prompt(painter, cut_bottom(&mut area, BAR), vm);

        let globals = contents::every(vm, &[Space::Variable], &[]).unwrap_or_default();
        let call = |level: &Level| {
            let line =
                vm.sources.excerpt(level.origin).filter(|excerpt| !excerpt.name.is_empty() || level.title.is_some());
            let title = level.title.as_deref().unwrap_or("(top level)");
            (title.to_owned(), line.map_or(String::new(), |excerpt| (excerpt.line + 1).to_string()))
        };
        let plain = |rows: Vec<String>| rows.into_iter().map(|row| (row, String::new())).collect::<Vec<_>>();
        let level = levels.get(self.level).filter(|_| self.picked.is_none());
        let variables = match level {
            Some(Level { title: None, .. }) => vm.global_rows(globals.iter().map(|item| item.name)),
            _ => level.map(|level| vm.variable_rows(level)).unwrap_or_default(),
        };
        let lists = [
            (if self.picked.is_some() { "Drawn by" } else { "Calls" }, levels.iter().map(call).collect()),
            ("Variables", plain(variables)),
            ("Turtles and demons", plain([vm.turtle_rows(), vm.demon_rows()].concat())),
        ];
        let width = area.width / 3;
        for (index, (title, rows)) in lists.into_iter().enumerate() {
            self.draw_list(painter, cut_left(&mut area, width).inset(2, 1), index, title, &rows);
        }
    }

    fn draw_steps(&self, painter: &mut Painter, mut bar: Rect, vm: &Vm, levels: &[Level]) {
        let Some(debugger) = &vm.debugger else { return };
        let is_running = debugger.pause.is_none() && !vm.is_at_prompt();
        let buttons = [
            (if is_running { "Pause" } else { "Into" }, Command::Resume(Resume::Into)),
            ("Over", Command::Resume(Resume::Over)),
            ("Out", Command::Resume(Resume::Out)),
            ("Stop", Command::Stop),
        ];
        for (label, command) in buttons {
            painter.button(&mut bar, label, false, editor::Part::Button(command));
        }
        let call = levels.first().and_then(|level| level.title.as_deref());
        let place = call.map_or("at top level".into(), |call| format!("in {call}"));
        let state = match (self.stroke(vm), &debugger.pause) {
            (Some(stroke), _) if stroke.word.is_empty() => "A turtle drew this as it moved by itself.".into(),
            (Some(stroke), _) => format!("Drawn by {}, {place}", stroke.word),
            (None, Some(pause)) => format!("Paused before {}, {place}", pause.word),
            _ if debugger.is_stepping() => "It will pause at the next instruction.".into(),
            _ if is_running => "Running".into(),
            _ if debugger.record.strokes.is_empty() => "Run something, and its drawing is recorded.".into(),
            _ => "Click a line in the picture to see who drew it.".to_owned(),
        };
        painter.text(bar.inset(8, 0), &state, painter.theme.ink);
    }

    /// Each row is a text, and a note for its right end.
    fn draw_list(
        &mut self,
        painter: &mut Painter,
        mut area: Rect,
        list: usize,
        title: &str,
        rows: &[(String, String)],
    ) {
        let (theme, font) = (painter.theme, painter.theme.code_font);
        let mut heading = cut_top(&mut area, theme.font.height + 3).inset(3, 0);
        let mut inside = painter.well(area).inset(0, 1);
        painter.target(area, part(Part::List(list)));
        let fitting = (inside.height / font.height).max(1) as usize;
        self.tops[list] = self.tops[list].min(rows.len().saturating_sub(fitting));
        if let more @ 1.. = rows.len().saturating_sub(self.tops[list] + fitting) {
            let more = format!("+{more}");
            painter.text(cut_right(&mut heading, theme.font.measure(&more)), &more, theme.ink);
        }
        painter.text(heading, title, theme.ink);
        for (index, (text, note)) in rows.iter().enumerate().skip(self.tops[list]).take(fitting) {
            let (row, is_chosen) = (cut_top(&mut inside, font.height), list == 0 && index == self.level);
            let [ground, ink] = if is_chosen { theme.chosen } else { [theme.paper, theme.text] };
            painter.fill(row, ground);
            (list == 0).then(|| painter.target(row, part(Part::Call(index))));
            let mut row = row.inset(4, 0);
            painter.text_in(
                font,
                cut_right(&mut row, font.measure(note)),
                note,
                if is_chosen { ink } else { theme.faint },
            );
            painter.text_in(font, row, text, ink);
        }
    }

    fn draw_prompt(&self, painter: &mut Painter, mut bar: Rect, vm: &Vm) {
        let answer = vm.debugger.as_ref().and_then(|debugger| debugger.pause.as_ref()?.answer.as_ref());
        painter.label(&mut bar, "?");
        let width = (bar.width * 2 / 5).max(200);
        let field = cut_left(&mut bar, width).inset(0, 3);
        painter.field(field, &self.prompt, self.has_keys, part(Part::Prompt));
        let text = match answer {
            Some(answer) if answer.is_empty() => "Done.".into(),
            Some(answer) => answer.lines().filter(|line| !line.is_empty()).take(50).collect::<Vec<_>>().join(" | "),
            None if vm.is_paused() => "A line typed here runs in the paused call.".to_owned(),
            None => String::new(),
        };
        painter.text(bar.inset(8, 0), &text, painter.theme.ink);
    }

    fn draw_slider(&self, painter: &mut Painter, mut bar: Rect, vm: &Vm) {
        let all = vm.debugger.as_ref().map_or(0, |debugger| debugger.record.strokes.len());
        let (shown, theme) = (self.wound_to.unwrap_or(all), painter.theme);
        painter.label(&mut bar, "Drawing");
        let mut right = cut_right(&mut bar, 2 * painter.button_width("<") + theme.font.measure("000000 of 000000"));
        painter.button(&mut right, "<", false, part(Part::Nudge(false)));
        painter.button(&mut right, ">", false, part(Part::Nudge(true)));
        painter.text(right.inset(4, 0), &format!("{shown} of {all}"), theme.ink);
        let slider = bar.inset(4, 4);
        let along = (shown as i64 * i64::from(slider.width - KNOB) / all.max(1) as i64) as i32;
        let groove = painter.well(slider.inset(0, slider.height / 2 - 4));
        painter.fill(Rect { width: along, ..groove }, theme.marker);
        let knob = Rect { x: slider.x + along, width: KNOB, ..slider };
        painter.fill(knob, theme.face);
        painter.edge(knob, true);
        painter.target(slider, part(Part::Slider));
    }
}
