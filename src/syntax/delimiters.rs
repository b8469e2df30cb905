//! Where words and comments end, which joining lines and reading them must agree on.

/// The first word of text in which only white space delimits, backslashes and all, and the text after it.
pub(super) fn next_spaced_word(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start_matches(|letter: char| letter.is_ascii_whitespace());
    (!text.is_empty()).then(|| text.split_at(end_of_word(text, |letter| letter.is_ascii_whitespace())))
}

/// Where the first delimiter is that no backslash protects.
pub(super) fn end_of_word(text: &str, delimits: impl Fn(char) -> bool) -> usize {
    let mut escaped = false;
    let end = text.find(|letter: char| {
        let ends = !escaped && delimits(letter);
        escaped = !escaped && letter == '\\';
        ends
    });
    end.unwrap_or(text.len())
}

/// Where `%` is a space: whether a letter leaves us in a quoted word.
pub(super) fn is_quoted_after(was_quoted: bool, letter: char) -> bool {
    letter == '"' || (was_quoted && !letter.is_ascii_whitespace() && !"[](){};".contains(letter))
}

/// The character that a comment ends with, unless a backslash protects it.
pub(super) fn unprotected_end(comment: &str) -> Option<char> {
    let mut letters = comment.chars().rev();
    let last = letters.next()?;
    (letters.take_while(|&letter| letter == '\\').count() % 2 == 0).then_some(last)
}
