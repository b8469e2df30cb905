//! The variables by which a program steers the evaluator, in dialects that have them.

use super::Vm;
use crate::dialect::Special;
use crate::value::{Equality, Escapes, Style, Value};
use crate::workspace::{Flag, Slot, Space, Workspace};

pub struct Specials([Slot; Special::NAMES.len()]);

impl Specials {
    pub fn new(workspace: &mut Workspace) -> Specials {
        Specials(Special::NAMES.map(|name| workspace.pin(name)))
    }
}

impl Vm {
    pub(super) fn special_slot(&self, special: Special) -> Slot {
        self.specials.0[special as usize]
    }

    #[inline]
    pub fn special(&self, special: Special) -> Value {
        if self.dialect.profile.control.special_variables.has(special) {
            self.workspace.get(self.special_slot(special))
        } else {
            Value::NOTHING
        }
    }

    #[inline]
    pub fn is_on(&self, special: Special) -> bool {
        self.special(special).present().is_some_and(|value| self.heap.truth(value) == Some(true))
    }

    #[inline]
    pub fn equality(&self) -> Equality {
        Equality {
            ignore_case: self.dialect.profile.data.words_ignore_case
                || match self.special(Special::CaseIgnored).present() {
                    Some(value) => self.heap.truth(value) == Some(true),
                    None => self.dialect.profile.data.ignores_case_unless_told,
                },
            numerals_by_value: self.dialect.profile.data.numerals_equal_by_value,
        }
    }

    /// Gives a script its arguments, in a variable that is left out of what it saves.
    pub fn set_command_line(&mut self, arguments: &[String]) {
        let words: Vec<Value> = arguments.iter().map(|argument| self.heap.word(argument)).collect();
        let (name, list) = (self.workspace.pin("command.line"), self.heap.list(&words));
        self.workspace.set(name, list);
        self.workspace.set_flag(name, Space::Variable, Flag::Buried, true);
        self.workspace.set_flag(name, Space::Variable, Flag::Lent, true);
    }

    /// How `print` prints just now.
    pub fn style(&self) -> Style {
        let limit = |special| {
            self.heap
                .number(self.special(special))
                .filter(|&limit| limit >= 0.0)
                .map_or(usize::MAX, |limit| limit as usize)
        };
        Style {
            digits: self.settings.digits,
            escapes: if self.is_on(Special::FullPrint) { self.dialect.profile.reading.escapes } else { Escapes::None },
            depth_limit: limit(Special::PrintDepthLimit),
            width_limit: limit(Special::PrintWidthLimit),
            ..self.dialect.style()
        }
    }

    /// A value as it would be typed as an input: a word has its quote.
    pub fn literal(&self, value: Value, style: &Style) -> String {
        let text = self.heap.shown(value, style);
        let is_numeral = self
            .heap
            .number(value)
            .and_then(|number| self.heap.plain_text(number.into()))
            .is_some_and(|own| own == text);
        if !value.is_word()
            || !value.widened().is_nan() && !value.is_number()
            || (is_numeral && text.bytes().any(|byte| byte.is_ascii_digit()))
        {
            let needs_parentheses = style.escapes == Escapes::Apostrophes && text.starts_with('-');
            return if needs_parentheses { format!("({text})") } else { text };
        }
        match style.escapes {
            Escapes::Apostrophes => {
                let mut quoted = String::new();
                crate::value::apostrophes::write(&mut quoted, &format!("\"{}", self.phrase(value)));
                quoted
            }
            Escapes::Backslashes | Escapes::Signs | Escapes::SignsButSlash if value.is_empty() => "\"".into(),
            // What follows a quote or a colon is protected by it only at the start of a word.
            Escapes::Signs | Escapes::SignsButSlash
                if text.len() == 2 && text.starts_with(['"', ':']) && style.escapes.signs().contains(&text[1..]) =>
            {
                format!("\"{}\\{}", &text[..1], &text[1..])
            }
            // Outside a list, parentheses end a word too.
            Escapes::Bars if !text.contains('|') => format!("\"{}", text.replace('(', "\\(").replace(')', "\\)")),
            _ => format!("\"{text}"),
        }
    }

    /// Writes to the write stream, which at first is the screen.
    pub fn print(&mut self, text: &str) {
        if !self.machine.files.write(text) {
            self.machine.output(text);
        } else if self.machine.files.writing().is_some_and(|stream| stream.is_in_memory()) {
            self.heap.charge(text.len());
        }
    }
}
