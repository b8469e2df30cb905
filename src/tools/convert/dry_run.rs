//! The last test of a translation. What no reading can show, such as a number that outgrows the other dialect's
//! integers, shows when both programs are run. They run where they can touch no file, device or network.

use crate::dialect::Dialect;
use crate::engine::{self, Error};
use std::time::Duration;

/// A program that takes longer is judged by what it has printed until then.
const PATIENCE: Duration = Duration::from_secs(1);
const LONGEST_QUOTATION: usize = 60;

/// How the translation, given no input, does otherwise than the original. Each comes with its dialect.
pub fn difference(original: (&'static Dialect, &str), translation: (&'static Dialect, &str)) -> Option<String> {
    let ((wanted, old_ending), (got, new_ending)) = std::thread::scope(|scope| {
        let old = scope.spawn(|| engine::dry_run(original.0, original.1, PATIENCE));
        let new = engine::dry_run(translation.0, translation.1, PATIENCE);
        (old.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), new)
    });
    // A space at the end of a line cannot be seen, and one dialect's `print` always adds one.
    let adds_spaces = [original.0, translation.0].iter().any(|dialect| dialect.profile.printing.space_follows_inputs);
    let trimmed = |text: String| text.split('\n').map(|line| line.trim_end_matches(' ')).collect::<Vec<_>>().join("\n");
    let [wanted, got] = [wanted, got].map(|text| if adds_spaces { trimmed(text) } else { text });
    if let (Ok(()), Err(Error::Logo(message))) = (&old_ending, &new_ending) {
        let message = message.lines().next().unwrap_or_default();
        return Some(format!("when it is run, the translation stops with an error: {message}"));
    }
    // A program that was cut short might have gone on to print the rest.
    let is_cut_short = |ending: &Result<(), Error>| *ending == Err(Error::TimedOut);
    if wanted == got
        || (old_ending.is_err() && got.starts_with(&wanted))
        || (is_cut_short(&new_ending) && wanted.starts_with(&got))
    {
        return None;
    }
    let agreeing = wanted.split('\n').zip(got.split('\n')).take_while(|(old, new)| old == new).count();
    let quoted = |text: &str| match text.lines().nth(agreeing) {
        Some(line) => format!("{:?}", line.chars().take(LONGEST_QUOTATION).collect::<String>()),
        None => "nothing".into(),
    };
    Some(format!(
        "when it is run, the translation prints {} where the original prints {}",
        quoted(&got),
        quoted(&wanted)
    ))
}
