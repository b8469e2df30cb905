//! The line being typed in the command window, and the lines typed before it.

use super::Key;
use crate::graphics::Font;
use std::collections::BTreeSet;

const HISTORY: usize = 500;

#[derive(Clone, Default)]
pub struct LineEditor {
    pub text: Vec<char>,
    pub cursor: usize,
    /// What Tab completes to, in order.
    pub names: Vec<String>,
    history: Vec<Vec<char>>,
    /// How many lines back the text came from, and the unfinished line that it replaced.
    recalled: usize,
    unfinished: Vec<char>,
}

/// Where the name that ends `line` begins, and the names that it is the start of, in order. If none is spelled that
/// way, those in the other letter case are given in the typist's.
pub fn completions(line: &str, names: &[String]) -> (usize, Vec<String>) {
    let start = line.rfind([' ', '[', '(', '"', ':']).map_or(0, |index| index + 1);
    let typed = &line[start..];
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, str::to_uppercase];
    let fitting = |spell: &fn(&str) -> String| -> BTreeSet<String> {
        names.iter().map(|name| spell(name)).filter(|name| !typed.is_empty() && name.starts_with(typed)).collect()
    };
    (start, spellings.iter().map(fitting).find(|names| !names.is_empty()).into_iter().flatten().collect())
}

impl LineEditor {
    /// Any key but Return.
    pub fn press(&mut self, key: Key) {
        const TO_START: Key = Key::control(b'a');
        const TO_END: Key = Key::control(b'e');
        const KILL_AFTER: Key = Key::control(b'k');
        const KILL_BEFORE: Key = Key::control(b'u');
        const KILL_LINE: Key = Key::control(b'x');
        match key {
            Key::Left => self.cursor = self.cursor.saturating_sub(1),
            Key::Right => self.cursor = (self.cursor + 1).min(self.text.len()),
            Key::Home | TO_START => self.cursor = 0,
            Key::End | TO_END => self.cursor = self.text.len(),
            Key::Up if self.recalled < self.history.len() => self.recall(self.recalled + 1),
            Key::Down if self.recalled > 0 => self.recall(self.recalled - 1),
            Key::BACKSPACE => self.delete(self.cursor.saturating_sub(1), self.cursor),
            Key::DELETE => self.delete(self.cursor, (self.cursor + 1).min(self.text.len())),
            KILL_AFTER => self.delete(self.cursor, self.text.len()),
            KILL_BEFORE => self.delete(0, self.cursor),
            KILL_LINE => self.clear(),
            Key::TAB => self.complete(),
            Key::Char(letter) if !letter.is_control() => {
                self.text.insert(self.cursor, letter);
                self.cursor += 1;
            }
            _ => {}
        }
    }

    pub fn holding(text: &str) -> LineEditor {
        LineEditor { text: text.chars().collect(), cursor: text.chars().count(), ..Default::default() }
    }

    /// The text from as far back as lets the cursor be within a width, and how far along that the cursor is.
    pub fn view(&self, font: Font, width: i32) -> (String, i32) {
        let (mut first, mut caret) = (self.cursor, 0);
        while let Some(wider) = first.checked_sub(1).map(|before| caret + font.advance(self.text[before]))
            && wider <= width
        {
            (first, caret) = (first - 1, wider);
        }
        (self.text[first..].iter().take(1000).collect(), caret)
    }

    fn delete(&mut self, from: usize, to: usize) {
        self.text.drain(from..to);
        self.cursor = from;
    }

    pub fn clear(&mut self) {
        self.delete(0, self.text.len());
        self.recalled = 0;
    }

    fn recall(&mut self, back: usize) {
        if self.recalled == 0 {
            self.unfinished = self.text.clone();
        }
        self.text = if back == 0 { &self.unfinished } else { &self.history[self.history.len() - back] }.clone();
        (self.recalled, self.cursor) = (back, self.text.len());
    }

    /// Adds as much as all the names that fit have in common.
    fn complete(&mut self) {
        let line: String = self.text[..self.cursor].iter().collect();
        let (start, names) = completions(&line, &self.names);
        let (Some(first), Some(last)) = (names.first(), names.last()) else { return };
        let common = first.chars().zip(last.chars()).take_while(|(a, b)| a == b).map(|(letter, _)| letter);
        let more: Vec<char> = common.skip(line[start..].chars().count()).collect();
        more.into_iter().for_each(|letter| self.press(Key::Char(letter)));
    }

    /// Return: gives the line, and starts another.
    pub fn finish(&mut self) -> String {
        if !self.text.is_empty() && self.history.last() != Some(&self.text) {
            self.history.drain(..self.history.len().saturating_sub(HISTORY));
            self.history.push(self.text.clone());
        }
        let line = self.text.iter().collect();
        self.clear();
        line
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(editor: &mut LineEditor, text: &str, keys: &[Key]) -> String {
        Key::typing(text).chain(keys.iter().copied()).for_each(|key| editor.press(key));
        editor.text.iter().collect()
    }

    #[test]
    fn the_editing_keys_of_the_manual() {
        let edit = |keys: &[Key]| after(&mut LineEditor::default(), "abcd", keys);
        assert_eq!(edit(&[Key::Left, Key::BACKSPACE]), "abd");
        assert_eq!(edit(&[Key::Home, Key::Right, Key::DELETE]), "acd");
        assert_eq!(edit(&[Key::Left, Key::Left, Key::control(b'k')]), "ab");
        assert_eq!(edit(&[Key::Left, Key::control(b'u'), Key::End, Key::Char('!')]), "d!");
        assert_eq!(edit(&[Key::Left, Key::control(b'x')]), "");
    }

    #[test]
    fn history_keeps_the_unfinished_line() {
        let mut editor = LineEditor::default();
        for line in ["one", "two"] {
            after(&mut editor, line, &[]);
            editor.finish();
        }
        assert_eq!(after(&mut editor, "thr", &[Key::Up, Key::Up, Key::Up]), "one");
        assert_eq!(after(&mut editor, "", &[Key::Down, Key::Down]), "thr");
    }

    #[test]
    fn tab_adds_what_is_certain() {
        let mut editor =
            LineEditor { names: ["openscreen", "openturtle", "or"].map(String::from).into(), ..Default::default() };
        assert_eq!(after(&mut editor, "( op", &[Key::TAB]), "( open");
        assert_eq!(after(&mut editor, "t", &[Key::TAB]), "( openturtle");
        assert_eq!(after(&mut editor, " OPENS", &[Key::TAB]), "( openturtle OPENSCREEN");
    }
}
