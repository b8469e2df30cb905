//! `words`, `doc`, `manpage` and `completions`.

use super::{Options, Refusal, Status};
use crate::dialect::{DIALECTS, Dialect};
use clap_mangen::Man;
use std::io::Write;

/// A reader that stops early, as `head` does, is no failure.
pub fn print(text: &str) -> Status {
    let _ = std::io::stdout().write_all(text.as_bytes());
    Status::Done
}

pub fn words(options: &Options) -> Status {
    print(&(options.dialect.unwrap_or_else(Dialect::usual).names().join("\n") + "\n"))
}

pub fn explain(options: &Options, word: &str) -> Result<Status, Refusal> {
    let knowing: Vec<&Dialect> = DIALECTS
        .iter()
        .map(|definition| definition.dialect())
        .filter(|dialect| dialect.entry(word).is_some())
        .collect();
    let names = knowing.iter().map(|dialect| dialect.name).collect::<Vec<_>>().join(", ");
    let dialect = options.dialect.or(knowing.first().copied()).ok_or(format!("no dialect has the word {word}"))?;
    let elsewhere = if knowing.is_empty() { String::new() } else { format!("; it is in {names}") };
    let entry = dialect.entry(word).ok_or(format!("{} has no word {word}{elsewhere}", dialect.name))?;
    Ok(print(&format!("{}\nShown for {}. Dialects that have it: {names}.\n", entry.describe(), dialect.name)))
}

/// One page, with a section for each command.
pub fn manpage(mut command: clap::Command) -> Status {
    let mut page = Vec::new();
    let man = Man::new(command.clone());
    let sections =
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_options_section];
    // Writing to memory cannot fail.
    sections.iter().for_each(|section| _ = section(&man, &mut page));
    let mut page = String::from_utf8_lossy(&page).into_owned() + ".SH COMMANDS\n";
    for command in command.get_subcommands_mut() {
        let help = command
            .clone()
            .help_template("{about}\n\n{usage}\n\n{all-args}")
            .disable_help_flag(true)
            .render_long_help();
        page += &format!(".SS {}\n.nf\n{}.fi\n", command.get_name(), help.to_string().replace('-', "\\-"));
    }
    print(&page)
}

pub fn completions(mut command: clap::Command, shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "powerlogo", &mut script);
    print(&String::from_utf8_lossy(&script))
}
