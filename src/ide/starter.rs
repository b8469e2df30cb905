//! What is offered when a file has been loaded and has run nothing: its procedures, or the programs on its disk.

use super::actions::Action;
use super::browser;
use super::popup::{Popup, PopupKind, Row};
use crate::dialect::Dialect;
use crate::source::Source;
use crate::tools::editing::{Procedure, procedures_to_start};
use crate::ui::LineEditor;
use rustc_hash::FxHashMap;

pub type LastInputs = FxHashMap<String, Vec<String>>;

/// A first value to try for an input, going by how the procedure uses it.
fn guess(input: &str, body: &str) -> &'static str {
    let (input, body) = (input.to_lowercase(), body.to_lowercase());
    let words: Vec<&str> = body.split(|letter: char| letter.is_whitespace() || "[]()".contains(letter)).collect();
    let words: Vec<&str> = words.into_iter().filter(|word| !word.is_empty()).collect();
    let follows =
        |names: &str| words.windows(2).any(|pair| pair[1] == input && names.split(' ').any(|it| it == pair[0]));
    let counts_down = words.windows(3).any(|three| three == [&input, "-", "1"] || three == ["-", &input, "1"])
        || words.contains(&format!("{input}-1").as_str());
    if follows("first last bf bl butfirst butlast count emptyp empty?") {
        if ["word", "wd"].iter().any(|name| input.contains(name)) || input == ":w" {
            "\"turtle"
        } else {
            "[ red green blue ]"
        }
    } else if counts_down || follows("repeat") {
        "5"
    } else if follows("rt lt right left") {
        "60"
    } else {
        "80"
    }
}

pub fn offer(sources: &[Source], dialect: &'static Dialect, last_inputs: &LastInputs) -> Option<Popup> {
    let first = sources.first()?;
    if first.is_whole_image() && first.text.is_empty() {
        let rows = browser::programs_on(&first.path);
        return (!rows.is_empty()).then(|| Popup::new(PopupKind::Offer, "Open a program on this disk", rows));
    }
    let row = |procedure: &Procedure| {
        let mut texts = sources.iter().filter_map(|source| source.text.get(procedure.range.clone()));
        let body = texts.find(|text| text.contains(&procedure.name)).unwrap_or_default();
        let required = procedure.inputs.iter().filter(|input| input.starts_with(':')).enumerate();
        let field = |(index, input): (usize, &String)| {
            let last = last_inputs.get(&procedure.name).and_then(|inputs| inputs.get(index));
            let guessed = guess(input, body);
            let guessed = if dialect.profile.printing.capitals { guessed.to_uppercase() } else { guessed.into() };
            (input.clone(), LineEditor::holding(last.unwrap_or(&guessed)))
        };
        Row {
            fields: required.map(field).collect(),
            ..Row::new(&procedure.name, Action::Start(procedure.name.clone(), Vec::new()))
        }
    };
    let rows: Vec<Row> = procedures_to_start(sources, dialect).iter().map(row).collect();
    (!rows.is_empty()).then(|| Popup::new(PopupKind::Offer, "Start a procedure", rows))
}

#[cfg(test)]
mod tests {
    use super::guess;

    #[test]
    fn an_input_is_guessed_from_its_use() {
        let body = "to f :size :Depth :turn :items\nfd :size rt :turn f :size / 2 (:depth-1) :turn bf :items\nend";
        let guesses = [":size", ":Depth", ":turn", ":items"].map(|input| guess(input, body));
        assert_eq!(guesses, ["80", "5", "60", "[ red green blue ]"]);
    }
}
