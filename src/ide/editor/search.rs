//! Finding and replacing. Letter case is ignored.

use super::Command;
use crate::ui::{Key, LineEditor, TextBuffer};

pub struct Search {
    /// What is sought, and what is to take its place.
    pub fields: [LineEditor; 2],
    pub replaces: bool,
    /// The index of the field that has the keys.
    pub focus: usize,
}

impl Search {
    /// It starts with the selection, if that is part of one line.
    pub fn new(buffer: &TextBuffer, replaces: bool) -> Search {
        let selected = Some(&buffer.text[buffer.selection()]).filter(|text| replaces && !text.contains(&'\n'));
        let sought = LineEditor::holding(&String::from_iter(selected.unwrap_or_default()));
        Search { fields: [sought, LineEditor::default()], replaces, focus: 0 }
    }

    fn is_at(&self, text: &[char], start: usize) -> bool {
        let sought = &self.fields[0].text;
        let is_same = |(a, b): (&char, &char)| a == b || a.to_lowercase().eq(b.to_lowercase());
        !sought.is_empty()
            && text.get(start..start + sought.len()).is_some_and(|part| part.iter().zip(sought).all(is_same))
    }

    /// Selects the next match from a place on, going round the end. Gives what to tell the user.
    fn find_from(&self, buffer: &mut TextBuffer, from: usize) -> String {
        let length = self.fields[0].text.len();
        match (from..buffer.text.len()).chain(0..from).find(|&start| self.is_at(&buffer.text, start)) {
            Some(start) => (buffer.anchor, buffer.cursor) = (Some(start), start + length),
            None if length > 0 => return "Not found.".into(),
            None => {}
        }
        String::new()
    }

    /// Takes a key that edits a field. Typing finds as it goes.
    pub fn press(&mut self, key: Key, buffer: &mut TextBuffer) -> String {
        self.fields[self.focus].press(key);
        if self.focus == 0 { self.find_from(buffer, buffer.selection().start) } else { String::new() }
    }

    pub fn obey(&self, command: Command, buffer: &mut TextBuffer) -> String {
        let (selection, [sought, replacement]) = (buffer.selection(), &self.fields);
        let is_on_match = selection.len() == sought.text.len() && self.is_at(&buffer.text, selection.start);
        match command {
            Command::ReplaceAll => self.replace_all(buffer),
            Command::ReplaceOne if is_on_match => {
                buffer.replace(selection, &replacement.text);
                self.find_from(buffer, buffer.cursor)
            }
            _ => self.find_from(buffer, selection.start + usize::from(is_on_match)),
        }
    }

    /// It is one change, so that it is undone at once.
    fn replace_all(&self, buffer: &mut TextBuffer) -> String {
        let (mut text, mut at, mut count) = (Vec::new(), 0, 0);
        while let Some(&letter) = buffer.text.get(at) {
            if self.is_at(&buffer.text, at) {
                text.extend(&self.fields[1].text);
                (at, count) = (at + self.fields[0].text.len(), count + 1);
            } else {
                text.push(letter);
                at += 1;
            }
        }
        if count > 0 {
            let (cursor, marked_lines) = (buffer.cursor, buffer.marked_lines.clone());
            buffer.replace(0..at, &text);
            buffer.move_to(cursor);
            buffer.marked_lines = marked_lines;
        }
        format!("{count} replaced.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_are_replaced_one_by_one_or_all_at_once() {
        let mut buffer = TextBuffer::new("Żółw fd ŻÓŁW żółw");
        let search = Search { fields: ["żółw", "t"].map(LineEditor::holding), replaces: true, focus: 1 };
        search.obey(Command::ReplaceOne, &mut buffer);
        search.obey(Command::ReplaceOne, &mut buffer);
        assert_eq!((String::from_iter(&buffer.text).as_str(), buffer.selection()), ("t fd ŻÓŁW żółw", 5..9));
        assert_eq!(search.obey(Command::ReplaceAll, &mut buffer), "2 replaced.");
        assert_eq!(String::from_iter(&buffer.text), "t fd t t");
        buffer.undo();
        assert_eq!(String::from_iter(&buffer.text), "t fd ŻÓŁW żółw");
    }
}
