//! One text in the editor: where it comes from, its colouring and findings, and how it is saved.

use crate::dialect::Dialect;
use crate::source::Source;
use crate::storage::{Encoding, Permit};
use crate::tools::editing::{Analysis, Role};
use crate::ui::{TextBuffer, Theme};
use similar::{DiffTag, TextDiff};
use std::io;
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

const VERSIONS_KEPT: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A program has asked for it to be edited, and the edit has this number.
    Asked(u32),
    Users,
    /// It is prose, and cannot be changed.
    Help,
}

/// Something wrong with some characters, or with a whole line.
pub struct Mark {
    pub line: usize,
    pub range: Range<usize>,
    pub message: String,
}

pub struct Document {
    /// The name under which it is loaded. It is empty for something that was typed at the prompt.
    pub name: String,
    pub kind: Kind,
    pub dialect: &'static Dialect,
    pub theme: &'static Theme,
    pub file: Option<Permit>,
    pub buffer: TextBuffer,
    /// The text as it is now, as it is in the file, and as the evaluator last had it.
    pub text: Rc<str>,
    pub saved: Rc<str>,
    pub loaded: Rc<str>,
    /// The last few versions that have been run, since procedures that they defined may still be in use.
    earlier: Vec<Rc<str>>,
    pub analysis: Option<Analysis>,
    /// The role of each character.
    pub roles: Vec<Option<Role>>,
    /// The character at which each line begins.
    pub line_starts: Vec<usize>,
    /// What `check` has found, and the error that the program last ended with.
    pub findings: Vec<Mark>,
    pub error: Option<Mark>,
    /// The first row in view.
    pub top: usize,
    /// The buffer's version when all the above was made.
    version: u64,
}

/// A file's name without its folders.
pub fn short_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// The line of a second text that stands where a line of the first does.
fn corresponding_line(first: &str, second: &str, line: usize) -> Option<usize> {
    if first == second {
        return Some(line);
    }
    let difference = TextDiff::configure().timeout(Duration::from_millis(50)).diff_lines(first, second);
    let (tag, old, new) =
        difference.ops().iter().map(|op| op.as_tag_tuple()).find(|(_, old, _)| old.contains(&line))?;
    (tag != DiffTag::Delete).then(|| (new.start + line - old.start).min(new.end - 1))
}

impl Document {
    pub fn new(name: &str, text: &str, (dialect, theme): (&'static Dialect, &'static Theme), kind: Kind) -> Document {
        let (buffer, text) = (TextBuffer::new(text), Rc::<str>::from(text));
        let mut document = Document {
            name: name.into(),
            kind,
            dialect,
            theme,
            file: None,
            buffer,
            saved: text.clone(),
            loaded: text.clone(),
            earlier: vec![text.clone()],
            text,
            analysis: None,
            roles: Vec::new(),
            line_starts: Vec::new(),
            findings: Vec::new(),
            error: None,
            top: 0,
            version: 0,
        };
        document.analyse();
        document
    }

    /// Takes account of changes to the buffer. False if there have been none.
    pub fn refresh(&mut self) -> bool {
        if std::mem::replace(&mut self.version, self.buffer.version) == self.buffer.version {
            return false;
        }
        let old_starts = std::mem::take(&mut self.line_starts);
        (self.text, self.error) = (String::from_iter(&self.buffer.text).into(), None);
        self.analyse();
        // Until the text has been checked again, a finding stays only if its line has not moved or changed in length.
        let bounds = |starts: &[usize], line: usize| (starts.get(line).copied(), starts.get(line + 1).copied());
        self.findings.retain(|mark| bounds(&old_starts, mark.line) == bounds(&self.line_starts, mark.line));
        true
    }

    fn analyse(&mut self) {
        let ends = self.buffer.text.iter().enumerate().filter(|&(_, &letter)| letter == '\n');
        self.line_starts = std::iter::once(0).chain(ends.map(|(end, _)| end + 1)).collect();
        self.analysis = (self.kind != Kind::Help).then(|| Analysis::new(&self.source(), self.dialect, &[]));
        let mut spans = self.analysis.iter().flat_map(|analysis| &analysis.file().spans).peekable();
        let role = |(at, _): (usize, char)| {
            while spans.next_if(|span| span.range.end <= at).is_some() {}
            spans.peek().filter(|span| span.range.start <= at).map(|span| span.role)
        };
        self.roles = self.text.char_indices().map(role).collect();
    }

    pub fn source(&self) -> Source {
        let mut source = Source::of_text(&self.name, &self.text);
        self.file.iter().for_each(|file| source.path = file.path().into());
        source
    }

    pub fn is_changed(&self) -> bool {
        self.text != self.saved
    }

    /// What its tab says.
    pub fn title(&self) -> String {
        let procedures = self.analysis.as_ref().map_or(&[][..], |analysis| &analysis.file().procedures);
        let is_scratch = self.name.is_empty() || (self.name.starts_with("RAM:") && !self.name.contains("example:"));
        let name = match procedures {
            [only] if is_scratch => &only.name,
            _ if is_scratch => "workspace",
            _ => short_name(&self.name),
        };
        format!("{name}{}", if self.is_changed() { " *" } else { "" })
    }

    pub fn line_of(&self, place: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= place) - 1
    }

    /// The byte of the text at which a character is.
    pub fn byte_of(&self, place: usize) -> usize {
        self.buffer.text[..place].iter().map(|letter| letter.len_utf8()).sum()
    }

    /// The character that is at a byte of the text.
    pub fn place_of(&self, byte: usize) -> usize {
        self.text.get(..byte).map_or(0, |before| before.chars().count())
    }

    /// Notes that the evaluator is about to read the text as it is now.
    pub fn mark_loaded(&mut self) {
        self.loaded = self.text.clone();
        self.earlier.retain(|version| *version != self.text);
        self.earlier.insert(0, self.text.clone());
        self.earlier.truncate(VERSIONS_KEPT);
    }

    fn versions(&self) -> impl Iterator<Item = &Rc<str>> {
        [&self.text, &self.saved].into_iter().chain(&self.earlier)
    }

    /// The line that now stands for one of a text that the evaluator has read, if that is a version of this one.
    pub fn line_for(&self, text: &str, line: usize) -> Option<usize> {
        let is_version = self.kind != Kind::Help && self.versions().any(|own| **own == *text);
        is_version.then(|| corresponding_line(text, &self.text, line).unwrap_or(line).min(self.line_starts.len() - 1))
    }

    /// The breakpoints, in each version of the text that the evaluator may have read.
    pub fn breakpoints(&self) -> Vec<(Rc<str>, usize)> {
        let pairs =
            self.versions().flat_map(|version| self.buffer.marked_lines.iter().map(move |&line| (version, line)));
        pairs.filter_map(|(text, line)| Some((text.clone(), corresponding_line(&self.text, text, line)?))).collect()
    }

    /// Writes the text to its file, in the code page and with the line ends that the file has.
    pub fn save(&mut self) -> io::Result<()> {
        let mut file = self.file.clone().ok_or(io::Error::other("it has no file"))?;
        let old = file.read().unwrap_or_default();
        if let (encoding @ (Encoding::Standard(_) | Encoding::Dos(_)), _) = Encoding::of(&old, None) {
            file = file.preferring(encoding);
        }
        let has_returns = old.windows(2).any(|pair| pair == b"\r\n");
        let text = self.text.replace('\n', if has_returns { "\r\n" } else { "\n" });
        file.write_text(&text, self.dialect.profile.files.latin1_files)?;
        self.saved = self.text.clone();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Document {
        pub fn for_test(dialect: &str, text: &str) -> Document {
            Document::new(
                "",
                text,
                (Dialect::named(dialect).unwrap(), crate::platforms::all()[0].description().theme),
                Kind::Users,
            )
        }
    }

    #[test]
    fn a_breakpoint_holds_in_the_text_that_was_loaded_though_lines_have_been_added() {
        let mut document = Document::for_test("ucb", "to a\nfd 1\nend\n");
        document.buffer.marked_lines.insert(1);
        document.buffer.insert("; one\n; two\n");
        document.refresh();
        let lines: Vec<usize> = document.breakpoints().iter().map(|(_, line)| *line).collect();
        assert_eq!((lines, document.line_for(&document.loaded, 1)), (vec![3, 1, 1], Some(3)));
    }

    #[test]
    fn a_version_that_was_run_before_the_last_is_still_known() {
        let mut document = Document::for_test("ucb", "fd 1\n");
        for line in ["; one\n", "; two\n", "; three\n"] {
            document.buffer.insert(line);
            document.refresh();
            document.mark_loaded();
        }
        assert_eq!((document.line_for("; one\nfd 1\n", 1), document.line_for("bk 1\n", 0)), (Some(3), None));
    }
}
