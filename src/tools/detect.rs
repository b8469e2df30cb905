//! Which dialect a program is written in. Its signs suggest one, and that is kept unless the program would fail in it.
//! The words are found by parsing, as `check` does, so comments and data are no evidence.

use super::outline::Outline;
use super::tree::{Call, Callee, Datum, Fault, FaultKind, Item, Node, Program, Statement};
use super::{Lines, STACK, check};
use crate::dialect::{self, DIALECTS, Definition, Dialect, Evidence, Weight};
use crate::source::Source;
use crate::value::Escapes;
use rustc_hash::FxHashSet;

/// Only so much of the start of a file is parsed.
const MOST_BYTES: usize = 512 << 10;

/// `companions` are the files that are loaded along with it.
pub fn detect(source: &Source, companions: &[&Source]) -> Evidence {
    let signs = source.signs();
    if signs.weight == Weight::Settled {
        return signs;
    }
    let votes: Vec<&Dialect> = source.choices.iter().take(40).map(|choice| detect(choice, &[]).dialect).collect();
    if let Some(dialect) = votes.iter().max_by_key(|&dialect| votes.iter().filter(|&vote| vote == dialect).count()) {
        return Evidence { dialect, why: "most of the programs in it are".into(), weight: Weight::Hint };
    }
    with_stack(|| Candidate::new(source, companions).judge(&signs)).unwrap_or(signs)
}

/// A file's own dialect, if that is evident and the one that is `spoken` would not do as well.
pub fn better_dialect(source: &Source, spoken: &'static Dialect) -> Option<&'static Dialect> {
    let own = Some(detect(source, &[])).filter(|own| own.weight > Weight::Nothing && own.dialect != spoken)?.dialect;
    let may_suit = !source.is_from_disk() && own.profile.is_kin_of(&spoken.profile);
    let suits = || {
        let candidate = Candidate::new(source, &[]);
        (candidate.faults(spoken).len() <= candidate.faults(own).len()).then_some(())
    };
    (!may_suit || with_stack(suits).is_none()).then_some(own)
}

/// A file's own dialect, if that is evidently of another family than the one that is `spoken`.
pub fn foreign_dialect(source: &Source, spoken: &'static Dialect) -> Option<&'static Dialect> {
    source.is_foreign_to(spoken).then(|| better_dialect(source, spoken))?
}

/// The dialect that a file seems to be in, if there is good reason to doubt the one that the user has `named`.
pub fn rival_of(named: &'static Dialect, source: &Source, own: &Evidence) -> Option<&'static Dialect> {
    let is_relative = own.dialect.profile.files.paths == named.profile.files.paths;
    let cannot_be_typed = named.profile.computer.only_capitals && source.text.contains(char::is_lowercase);
    let is_doubtful = match own.weight {
        Weight::Nothing => false,
        Weight::Hint => cannot_be_typed || source.is_foreign_to(named),
        Weight::Strong => !is_relative,
        Weight::Settled => true,
    };
    is_doubtful.then_some(own.dialect)
}

/// Does some parsing on a thread whose stack is deep enough for it.
pub(super) fn with_stack<T: Send>(work: impl FnOnce() -> Option<T> + Send) -> Option<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok()?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// A file that is to be tried in one dialect after another.
struct Candidate<'a> {
    source: Source,
    companions: &'a [&'a Source],
}

impl<'a> Candidate<'a> {
    fn new(source: &Source, companions: &'a [&'a Source]) -> Candidate<'a> {
        let end = match source.text.as_bytes().get(..MOST_BYTES) {
            Some(start) => start.iter().rposition(|&byte| byte == b'\n').unwrap_or(0),
            None => source.text.len(),
        };
        Candidate { source: source.with_text(&source.text[..end]), companions }
    }

    fn parse(&self, dialect: &'static Dialect) -> Program {
        let mut outline = Outline::read(&self.source, dialect, self.companions);
        // A word that some dialect has is more likely that dialect's than one that the program invents.
        outline.invents_names = false;
        outline.program(&Default::default())
    }

    /// What speaks against a dialect, each thing once and in the order of the text.
    fn faults(&self, dialect: &'static Dialect) -> Vec<Fault> {
        let (program, text) = (self.parse(dialect), &self.source.text);
        let mut faults = check::faults(&program, &Lines::of(text), dialect, None);
        for Statement { at, node } in program.items.iter().flat_map(|(item, _)| item.statements()) {
            node.visit(&mut |node| {
                let fault = |message| Fault { at: *at, kind: FaultKind::Syntax, word: String::new(), message };
                faults.extend(oddity(node, dialect, text).map(fault));
            });
        }
        faults.sort_by_key(|fault| fault.at);
        let mut seen = FxHashSet::default();
        faults.retain(|fault| seen.insert(key(fault)));
        faults
    }

    /// `None` if the dialect that the signs suggest is as good as any.
    fn judge(&self, signs: &Evidence) -> Option<Evidence> {
        let (likely, text) = (signs.dialect, &self.source.text);
        if let Some(evidence) = self.as_procedure_file(signs) {
            return Some(evidence);
        }
        let faults = Some(self.faults(likely)).filter(|faults| !faults.is_empty())?;
        let is_relative = |rival: &Dialect| rival.profile.files.paths == likely.profile.files.paths;
        let mut rivals: Vec<&Dialect> =
            DIALECTS.iter().map(Definition::dialect).filter(|&rival| rival != likely).collect();
        let is_in_capitals = dialect::is_in_capitals(text);
        rivals.sort_by_key(|&rival| {
            (
                rival.profile.reading.bare_branches && !is_in_capitals,
                !is_relative(rival),
                rival.profile.files.procedure_files,
                rival.profile.printing.capitals && !is_in_capitals,
            )
        });
        let (mut best, mut most_gained) = (None, 0);
        for rival in rivals {
            // A slip should be reported, and not excused by a more lenient dialect, unless the file looks like one of
            // its.
            let is_excused = (is_in_capitals && rival.profile.printing.capitals)
                || (rival.profile.reading.escapes == Escapes::Percents && text.lines().any(has_semicolon_in_list));
            let faults: Vec<Fault> = faults.iter().filter(|fault| is_excused || !fault.is_slip()).cloned().collect();
            if faults.is_empty() {
                continue;
            }
            let theirs = self.faults(rival);
            if theirs.is_empty() {
                return Some(self.evidence(rival, likely, &faults));
            }
            // A program may use procedures from elsewhere, or have a fault that is never reached.
            let is_eligible =
                (signs.weight < Weight::Strong || is_relative(rival)) && !self.source.is_foreign_to(rival);
            let gained = cured(&faults, &theirs, rival).saturating_sub(cured(&theirs, &faults, likely));
            if is_eligible && gained > most_gained {
                (best, most_gained) = (Some(rival), gained);
            }
        }
        best.map(|rival| self.evidence(rival, likely, &faults))
    }

    /// Why a `rival` is chosen, given the faults that the file has in the dialect that was `likely`.
    fn evidence(&self, rival: &'static Dialect, likely: &Dialect, faults: &[Fault]) -> Evidence {
        let is_theirs = |fault: &&Fault| fault.kind == FaultKind::UnknownWord && rival.entry(&fault.word).is_some();
        let words: Vec<String> = faults.iter().filter(is_theirs).take(5).map(key).collect();
        let why = if faults.iter().any(|fault| is_comment(fault, rival)) {
            "it has that dialect's comments".into()
        } else if !words.is_empty() {
            format!("it uses {}, which {} lacks", words.join(", "), likely.name)
        } else {
            let line = Lines::of(&self.source.text).line(faults[0].at);
            format!("line {line} is wrong in {}: {}", likely.name, faults[0].message.trim_end_matches('.'))
        };
        let weight = if words.is_empty() { Weight::Hint } else { Weight::Strong };
        Evidence { dialect: rival, why, weight }
    }

    /// A file that holds one procedure and is named after it belongs to the dialect that keeps procedures so. But that
    /// is weak evidence, so the procedure must be written as that dialect requires, and must mean the same there.
    fn as_procedure_file(&self, signs: &Evidence) -> Option<Evidence> {
        let (name, text) = (self.source.name.rsplit(['/', '\\', ':']).next()?, &self.source.text);
        let (stem, suffix) = name.split_at(name.rfind('.')?);
        let is_named_so = text.split_whitespace().nth(1) == Some(stem) && !dialect::is_in_capitals(text);
        let keeps_such = |profile: &dialect::Profile| {
            profile.files.procedure_files && profile.autoload_suffixes().next() == Some(suffix)
        };
        let dialect = (is_named_so && signs.weight == Weight::Hint).then(|| Dialect::with(keeps_such))??;
        let program = self.parse(dialect);
        let [(Item::Definition(only), _)] = &program.items[..] else { return None };
        let has_run_on = |statements: &[Statement]| {
            statements.windows(2).any(|two| text.get(two[0].at..two[1].at).is_none_or(|gap| !gap.contains([';', '\n'])))
        };
        let is_run_on = |node: &Node| matches!(node, Node::Code(code) if has_run_on(&code.statements));
        let fits = !has_run_on(&only.body)
            && !only.body.iter().any(|statement| statement.node.any(is_run_on))
            && check::faults(&program, &Lines::of(text), dialect, Some(signs.dialect)).is_empty();
        let why = format!("it holds only {stem}, and is named after it");
        fits.then_some(Evidence { dialect, why, weight: Weight::Hint })
    }
}

/// What is the same for two faults of one cause.
fn key(fault: &Fault) -> String {
    if fault.kind == FaultKind::UnknownWord { &fault.word } else { &fault.message }.to_lowercase()
}

/// Whether a line has a semicolon inside a list that it closes, which makes sense only where that parts instructions.
fn has_semicolon_in_list(line: &str) -> bool {
    let depth = |part: &str| part.matches('[').count() as isize - part.matches(']').count() as isize;
    line.split_once(';').is_some_and(|(before, after)| depth(before) > 0 && depth(after) < 0)
}

fn is_comment(fault: &Fault, dialect: &Dialect) -> bool {
    dialect.profile.reading.escapes == Escapes::Percents && fault.word.starts_with('!')
}

/// How many of some faults a dialect is rid of, by having the word or the syntax. `remaining` are those that it has.
fn cured(faults: &[Fault], remaining: &[Fault], dialect: &Dialect) -> usize {
    let places: FxHashSet<usize> = remaining.iter().map(|fault| fault.at).collect();
    let remaining: FxHashSet<String> = remaining.iter().map(key).collect();
    let is_cured = |fault: &&Fault| match fault.kind {
        _ if remaining.contains(&key(fault)) => false,
        FaultKind::UnknownWord => dialect.entry(&fault.word).is_some() || is_comment(fault, dialect),
        kind => kind == FaultKind::Syntax && !places.contains(&fault.at),
    };
    faults.iter().filter(is_cured).count()
}

/// What is wrong with something that a dialect can parse, but that nobody would write in it.
fn oddity(node: &Node, dialect: &Dialect, text: &str) -> Option<String> {
    let is_word_with = |item: &Datum, sign: char| matches!(item, Datum::Word(word) if word.starts_with(sign));
    let exceeds = |item: &Datum, most: usize| matches!(item, Datum::Number(number, _) if *number > most as f64);
    match node {
        Node::Literal(Datum::Array(items, _)) => {
            let begins_call = matches!(items.first(), Some(Datum::Word(word)) if dialect.entry(word).is_some());
            let is_input = |item| is_word_with(item, ':') || (begins_call && is_word_with(item, '"'));
            items.iter().any(is_input).then(|| "braces make an array, and do not group".into())
        }
        Node::Variable(name)
            if dialect.profile.reading.infix.is_empty() && name.contains(['+', '-', '*', '/', '=', '<', '>']) =>
        {
            let is_only_read = !text.contains(&format!("\"{name}")) && !text.contains("procedure");
            is_only_read.then(|| format!(":{name} is one name, and not arithmetic"))
        }
        Node::Call(call) if matches!(call.callee, Callee::Operation(_)) => {
            let is_refused = match (call.operation(), &call.inputs[..]) {
                ("canvas.set_pen_colour" | "canvas.set_background", [Node::Literal(Datum::List(parts))]) => {
                    parts.iter().any(|part| exceeds(part, 100))
                }
                ("hires.set_pen_colour" | "hires.set_background", [Node::Literal(colour)]) => {
                    matches!(colour, Datum::List(_)) || exceeds(colour, dialect.profile.turtle.colours.len() + 1)
                }
                // With one input, as other dialects have it, it would take the next command for its colour.
                ("atari.set_pen_colour", [pen, colour]) => {
                    let is_command = |call: &Call| !call.outputs && call.operation().starts_with("turtle.");
                    matches!(pen, Node::Literal(pen) if matches!(pen, Datum::List(_)) || exceeds(pen, 2))
                        || matches!(colour, Node::Call(call) if is_command(call))
                }
                _ => false,
            };
            is_refused.then(|| format!("{} has no such colour", call.name))
        }
        _ => None,
    }
}
