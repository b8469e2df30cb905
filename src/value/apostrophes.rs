//! MIT Logo's way of putting spaces and brackets in a word: `"'A B'`, in which two apostrophes stand for one.

/// A line end in a word would end the line, so these signs stand for them. The original had no way.
const LINE_ENDS: [(char, char); 2] = [('\r', '␍'), ('\n', '␊')];

fn delimits(letter: char) -> bool {
    letter.is_ascii_whitespace() || letter == '[' || letter == ']'
}

/// The quotes, colons and parentheses that a word begins with, and the rest of it.
fn parts(text: &str) -> (&str, &str) {
    text.split_at(text.find(|letter| !"\":(".contains(letter)).unwrap_or(text.len()))
}

/// The word that a text begins with, and how many bytes it takes, if it is between apostrophes. Where they protect
/// nothing and follow no quote, they are letters, as in `[TYPE 'Y' OR 'N']`.
fn read_protected(text: &str) -> Option<(String, usize)> {
    let (signs, rest) = parts(text);
    let (mut body, mut letters) = (String::new(), rest.strip_prefix('\'')?.chars());
    loop {
        match letters.next().filter(|&letter| letter != '\n')? {
            '\'' if letters.as_str().starts_with('\'') => body.extend(letters.next()),
            '\'' => break,
            letter => body.push(LINE_ENDS.iter().find(|(_, sign)| *sign == letter).map_or(letter, |(end, _)| *end)),
        }
    }
    let is_needed = body.is_empty() || body.contains(delimits) || body.starts_with('\'');
    let is_whole = letters.as_str().chars().next().is_none_or(|next| delimits(next) || next == ')');
    (is_whole && (is_needed || signs.contains('"')))
        .then(|| (format!("{signs}{body}"), text.len() - letters.as_str().len()))
}

/// The word that a text begins with, and how many bytes it takes.
pub fn read(text: &str) -> (String, usize) {
    read_protected(text).unwrap_or_else(|| {
        let length = text.find(delimits).unwrap_or(text.len());
        (text[..length].into(), length)
    })
}

/// Writes a word so that it reads back the same, whatever follows it.
pub fn write(out: &mut String, word: &str) {
    let (signs, body) = parts(word);
    let is_left_open = body.starts_with('\'') && (body.matches('\'').count() != 2 || !body.ends_with('\''));
    if !word.is_empty() && !word.contains(delimits) && !is_left_open && read_protected(word).is_none() {
        return out.push_str(word);
    }
    let body =
        LINE_ENDS.iter().fold(body.replace('\'', "''"), |body, (end, sign)| body.replace(*end, &sign.to_string()));
    out.extend([signs, "'", &body, "'"]);
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_short_word_reads_back() {
        let letters = ["", "A", " ", "'", "\"", "[", ")", "\r"];
        for number in 0..letters.len().pow(5) {
            let word: String = (0..5).map(|place| letters[number / letters.len().pow(place) % letters.len()]).collect();
            let mut text = String::new();
            super::write(&mut text, &word);
            assert_eq!(super::read(&format!("{text} B' C")), (word, text.len()), "{text}");
        }
    }
}
