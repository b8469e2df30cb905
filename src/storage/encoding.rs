//! Text as it is found and as it is written. Programs, data files and standard input are all decoded here.

use super::formats::{self, CharacterSet, Identity};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use oem_cp::code_table::{DECODING_TABLE_CP_MAP, ENCODING_TABLE_CP_MAP};
use std::borrow::Cow;
use std::io;

/// The Amiga's way to begin a console command, which is a quotation mark in Windows.
const CSI: u8 = 0x9B;
/// The most bytes that any encoding needs for a character.
const LONGEST_CHARACTER: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Encoding {
    /// UTF-8 where the bytes allow, and Latin-1 where they do not.
    #[default]
    Plain,
    Standard(&'static encoding_rs::Encoding),
    /// One of DOS's code pages, by its number.
    Dos(u16),
    /// A computer's own character set.
    Computer(&'static CharacterSet),
}

impl Encoding {
    /// The encoding that a user means by a name such as `koi8-r`, `cp437` or `850`.
    pub fn named(name: &str) -> Option<Encoding> {
        let name = name.trim().to_lowercase();
        if let Some(set) = formats::character_sets().find(|set| set.name == Some(&name)) {
            return Some(Encoding::Computer(set));
        }
        let number = ["cp", "ibm", "dos", "oem", ""]
            .iter()
            .find_map(|start| name.strip_prefix(start)?.trim_start_matches(['-', '_']).parse::<u16>().ok());
        let standard = |name: &str| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        let dos = number.filter(|number| DECODING_TABLE_CP_MAP.contains_key(number)).map(Encoding::Dos);
        let by_number = || standard(&format!("windows-{}", number?));
        standard(&name).map(Encoding::Standard).or(dos).or_else(|| by_number().map(Encoding::Standard))
    }

    pub fn name(self) -> String {
        match self {
            Encoding::Plain => "Latin-1".into(),
            Encoding::Standard(standard) => standard.name().into(),
            Encoding::Dos(number) => format!("cp{number}"),
            Encoding::Computer(set) => set.title.into(),
        }
    }

    /// The encoding of a text, and the length of its byte-order mark. The mark overrules what the user has `named`.
    pub fn of(bytes: &[u8], named: Option<Encoding>) -> (Encoding, usize) {
        match encoding_rs::Encoding::for_bom(bytes) {
            Some((marked, length)) => (Encoding::Standard(marked), length),
            None => (named.unwrap_or_else(|| guess(bytes)), 0),
        }
    }

    /// Like `of`, for a data file. One with control characters may hold a program's own codes, so no Western code page
    /// is guessed for it, and each byte stays the character of that number.
    pub fn of_data(bytes: &[u8], named: Option<Encoding>) -> (Encoding, usize) {
        match Encoding::of(bytes, named) {
            (guessed @ (Encoding::Standard(_) | Encoding::Dos(_)), 0)
                if named.is_none() && guessed.unit() == 1 && bytes.iter().any(|&byte| is_control(byte.into())) =>
            {
                (Encoding::Plain, 0)
            }
            found => found,
        }
    }

    pub fn character_set(self) -> Option<&'static CharacterSet> {
        if let Encoding::Computer(set) = self { Some(set) } else { None }
    }

    /// Whether it is known to be UTF-8 or UTF-16.
    pub fn is_unicode(self) -> bool {
        self == Encoding::Standard(UTF_8) || self.unit() > 1
    }

    /// The bytes that a line end takes.
    fn unit(self) -> usize {
        if [UTF_16LE, UTF_16BE].map(Encoding::Standard).contains(&self) { 2 } else { 1 }
    }

    /// The characters of some bytes, with their line ends as they are.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Encoding::Plain => with_strays(bytes, char::from),
            // A byte that does not belong was most likely typed in Windows.
            Encoding::Standard(standard) if standard == UTF_8 => with_strays(bytes, |byte| {
                Encoding::Standard(WINDOWS_1252).decode(&[byte]).chars().next().unwrap_or(byte.into())
            }),
            Encoding::Standard(standard) => standard.decode_without_bom_handling(bytes).0,
            Encoding::Dos(number) => DECODING_TABLE_CP_MAP[&number].decode_string_lossy(bytes).into(),
            Encoding::Computer(set) => bytes.iter().map(|&byte| (set.letter)(byte)).collect(),
        }
    }

    /// The first character of some bytes, and how many of them it takes.
    pub fn first_char(self, bytes: &[u8]) -> Option<(char, usize)> {
        if bytes.first()?.is_ascii() && self.unit() == 1 && self.character_set().is_none() {
            return Some((bytes[0].into(), 1));
        }
        let standard = match self {
            Encoding::Plain => Some(UTF_8),
            Encoding::Standard(standard) => Some(standard),
            Encoding::Dos(_) | Encoding::Computer(_) => None,
        };
        let is_whole = |&length: &usize| {
            standard
                .is_some_and(|it| it.decode_without_bom_handling_and_without_replacement(&bytes[..length]).is_some())
        };
        let length = (1..=bytes.len().min(LONGEST_CHARACTER)).find(is_whole).unwrap_or(self.unit().min(bytes.len()));
        Some((self.decode(&bytes[..length]).chars().next()?, length))
    }

    /// Like `first_char`; but if `joins_line_ends`, a carriage return and a line feed are one line feed.
    pub fn next_char(self, bytes: &[u8], joins_line_ends: bool) -> Option<(char, usize)> {
        let (letter, length) = self.first_char(bytes)?;
        let feed = (joins_line_ends && letter == '\r').then(|| self.first_char(&bytes[length..])).flatten();
        Some(feed.filter(|&(next, _)| next == '\n').map_or((letter, length), |(feed, more)| (feed, length + more)))
    }

    /// The first line of some bytes, and how many of them it takes with its line end. A DOS end-of-file byte ends the
    /// text.
    pub fn first_line(self, bytes: &[u8]) -> (String, usize) {
        let (unit, [feed, back]) = (self.unit(), [b'\n', b'\r'].map(|end| self.line_end(end)));
        let units = bytes.chunks(unit).position(|next| next == &feed[..unit] || next == &back[..unit]);
        let (line, rest) = bytes.split_at(units.map_or(bytes.len(), |units| units * unit));
        let is_pair = back != feed && rest.starts_with(&back[..unit]) && rest[unit..].starts_with(&feed[..unit]);
        let ending = if is_pair { 2 * unit } else { unit.min(rest.len()) };
        let mut text = self.decode(line).into_owned();
        text.truncate(text.find('\x1A').unwrap_or(text.len()));
        (text, line.len() + ending)
    }

    /// The bytes of a carriage return or a line feed, of which [`Encoding::unit`] count.
    fn line_end(self, end: u8) -> [u8; 2] {
        match self {
            Encoding::Computer(set) => [set.line_ends[usize::from(end == b'\r')], 0],
            _ if self == Encoding::Standard(UTF_16BE) => [0, end],
            _ => [end, 0],
        }
    }

    /// The bytes of a text, or the first letter that this encoding lacks. `latin1` is whether plain text prefers that.
    fn encode(self, text: &str, latin1: bool) -> Result<Vec<u8>, char> {
        let each = |byte_of: &dyn Fn(char) -> Option<u8>| text.chars().map(|it| byte_of(it).ok_or(it)).collect();
        match self {
            Encoding::Plain => Ok(encode(text, latin1)),
            Encoding::Standard(wide) if wide == UTF_16LE => {
                Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
            }
            Encoding::Standard(wide) if wide == UTF_16BE => {
                Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
            }
            Encoding::Standard(standard) => match standard.encode(text) {
                (bytes, _, false) => Ok(bytes.into()),
                _ => Err(text.chars().find(|letter| standard.encode(&letter.to_string()).2).unwrap_or_default()),
            },
            Encoding::Dos(number) => {
                each(&|letter| oem_cp::encode_char_checked(letter, ENCODING_TABLE_CP_MAP[&number]))
            }
            Encoding::Computer(set) => each(&set.code),
        }
    }

    /// The bytes of a whole file, which in UTF-16 begins with a byte-order mark.
    pub fn encode_file(self, text: &str) -> Result<Vec<u8>, char> {
        self.encode(&format!("{}{text}", if self.unit() > 1 { "\u{FEFF}" } else { "" }), false)
    }

    /// The bytes of a text, with a question mark for each letter that this encoding lacks.
    pub fn encode_lossily(self, text: &str, latin1: bool) -> Vec<u8> {
        let each = |letter: char| self.encode(&letter.to_string(), latin1).unwrap_or(vec![b'?']);
        self.encode(text, latin1).unwrap_or_else(|_| text.chars().flat_map(each).collect())
    }

    /// Fails if a text has a letter that this encoding lacks.
    pub fn check_letters(self, text: &str) -> io::Result<()> {
        match (self != Encoding::Plain && !text.is_ascii()).then(|| self.encode(text, false)) {
            Some(Err(letter)) => Err(io::Error::other(format!("{} has no {letter}", self.name()))),
            _ => Ok(()),
        }
    }
}

/// UTF-8, in which each byte that does not belong is a character of its own.
fn with_strays(bytes: &[u8], stray: impl Fn(u8) -> char) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map(Cow::from).unwrap_or_else(|_| {
        let chunks = bytes.utf8_chunks();
        chunks.flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| stray(byte)))).collect()
    })
}

/// Whether a character has no place in text, even in an old computer's.
fn is_control(letter: char) -> bool {
    letter.is_ascii_control() && !"\t\n\r\x0C\x1A\x1B".contains(letter)
}

/// The encoding of a text that has no mark.
fn guess(bytes: &[u8]) -> Encoding {
    if let Some(wide) = unmarked_utf16(bytes) {
        return Encoding::Standard(wide);
    }
    if std::str::from_utf8(bytes).is_ok() {
        return Encoding::Plain;
    }
    if let Some(set) = formats::character_sets().find(|set| (set.recognises)(bytes)) {
        return Encoding::Computer(set);
    }
    let letters = || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    // We write the characters from 128 to 159 as UTF-8, even among Latin-1, so that they are not taken for Windows's.
    if letters().any(|letter| ('\u{80}'..'\u{A0}').contains(&letter)) && letters().all(|letter| letter < '\u{100}') {
        return Encoding::Plain;
    }
    if is_mostly_utf8(bytes) {
        return Encoding::Standard(UTF_8);
    }
    // Another alphabet shows in whole words of bytes above 127, where accents come one or two at a time, and a rule or
    // a pattern repeats one.
    let runs = || bytes.split(u8::is_ascii);
    let is_word = |run: &&[u8]| run.len() > 3 && run.windows(2).filter(|two| two[0] != two[1]).count() > 2;
    if runs().filter(is_word).map(<[u8]>::len).sum::<usize>() * 2 > runs().map(<[u8]>::len).sum() {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        return Encoding::Standard(detector.guess(None, Utf8Detection::Deny));
    }
    // These are accented letters in DOS, and in Windows they are signs that do not stand inside a word.
    let is_dos_accent = |three: &[u8]| matches!(three, [before, 0x81..=0x84 | 0x87 | 0x88 | 0x94, after] if before.is_ascii_alphabetic() && after.is_ascii_lowercase());
    if bytes.windows(3).any(is_dos_accent) {
        return Encoding::Dos(850);
    }
    let has_windows_signs = bytes.iter().any(|byte| (0x80..0xA0).contains(byte)) && !bytes.contains(&CSI);
    if has_windows_signs { Encoding::Standard(WINDOWS_1252) } else { Encoding::Plain }
}

/// UTF-16 that is mostly ASCII shows by the zero in each pair of bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let start = Some(&bytes[..bytes.len().min(256)]).filter(|start| start.len() >= 8 && start.contains(&0))?;
    let fits = |high: usize| {
        let narrow = || start.chunks_exact(2).filter(|pair| pair[high] == 0).map(|pair| char::from(pair[1 - high]));
        narrow().count() * 4 > start.len() && !narrow().any(is_control)
    };
    fits(1).then_some(UTF_16LE).or_else(|| fits(0).then_some(UTF_16BE))
}

/// Whether there are at least as many characters that are surely UTF-8 as bytes that are not. A capital with an accent
/// and a quotation mark after it make a character by chance, so one of those that stands alone does not count.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let is_sure = |run: &&str| run.len() > 2 || run.chars().all(|letter| letter < '\u{180}');
    let runs = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().split(|letter: char| letter.is_ascii()));
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    runs.filter(is_sure).map(|run| run.chars().count()).sum::<usize>() >= strays
}

/// The text of a whole file, with `\n` ending its lines. A DOS end-of-file byte ends it, and so does a zero after a
/// line.
pub fn decode_file(bytes: &[u8], named: Option<Encoding>) -> String {
    let (mut text, is_marked) = match Encoding::of(bytes, named) {
        (encoding @ Encoding::Computer(set), _) if set.ends_at_zero => {
            return encoding.decode(until_zero(bytes)).into();
        }
        (encoding, mark) => (encoding.decode(&bytes[mark..]).into_owned(), mark > 0),
    };
    // A file with a byte-order mark is not from DOS, and within its lines the end-of-file byte is part of a saved word.
    let after_lines = if is_marked { text.rfind('\n').unwrap_or(0) } else { 0 };
    let ends = [
        text[after_lines..].find('\x1A').map(|at| after_lines + at),
        text.find("\r\0").map(|at| at + 1),
        text.find("\n\0").map(|at| at + 1),
        text.find("END\0").map(|at| at + 3),
    ];
    text.truncate(ends.into_iter().flatten().min().unwrap_or(text.len()));
    if text.contains('\r') { with_line_feeds(&text) } else { text }
}

/// In a file that has line feeds, a lone carriage return after a backslash is part of a saved word, and stays.
fn with_line_feeds(text: &str) -> String {
    if !text.contains('\n') {
        return text.replace('\r', "\n");
    }
    text.replace("\r\n", "\n").split("\\\r").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\\\r")
}

/// Decodes text for which the user has named no encoding.
pub fn decode(bytes: &[u8]) -> String {
    decode_file(bytes, None)
}

/// The text of a program, without any `#!` line. A file that is not text is refused, with a message that says what it
/// is.
pub fn decode_program(bytes: &[u8], named: Option<Encoding>) -> io::Result<String> {
    let refuse = |why: String| Err(io::Error::new(io::ErrorKind::InvalidData, why));
    match formats::identify(bytes) {
        Some(Identity::Disk(format)) => {
            let (title, suffix) = (format.title, format.suffixes[0]);
            return refuse(format!(
                "it is {title}, which is opened from the command line by a name that ends in .{suffix}"
            ));
        }
        Some(Identity::Other(title)) => return refuse(format!("it is {title}, not a Logo program")),
        None => {}
    }
    let bytes = formats::of_computers().find_map(|formats| (formats.strip_header)(bytes)).unwrap_or(bytes);
    let mut text = decode_file(bytes, named);
    let start = || text.chars().take(1024);
    let controls = start().filter(|&letter| is_control(letter)).count();
    let is_cut_at_once = text.len() < 64 && bytes.len() > 1024 && controls > 0;
    // A saved word may hold any characters.
    let begins_with = |word: &&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let is_workspace = ["to ", "make \"", "pprop \""].iter().any(begins_with);
    if !is_workspace && ((controls > 2 && controls * 16 > start().count()) || is_cut_at_once) {
        return refuse("it is a binary file, not a Logo program".into());
    }
    if text.starts_with("#!") {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    }
    Ok(text)
}

/// What the user should be told about a program that is in UTF-8 but for some of its bytes.
pub fn warning_about(name: &str, bytes: &[u8], named: Option<Encoding>) -> Option<String> {
    let at = std::str::from_utf8(bytes).err()?.valid_up_to();
    let (encoding, before) = (Encoding::of(bytes, named).0, &bytes[..at]);
    (encoding == Encoding::Standard(UTF_8) && !before.contains(&0x1A) && !before.contains(&0)).then(|| {
        let (line, letter) = (decode(before).matches('\n').count() + 1, encoding.decode(&bytes[at..=at]));
        format!(
            "{name}:{line}: warning: the byte {:02X} is not UTF-8 as the rest is, and is read as {letter}",
            bytes[at]
        )
    })
}

/// Latin-1, if that is wanted and would be decoded as the same text; otherwise UTF-8.
pub fn encode(text: &str, latin1: bool) -> Vec<u8> {
    let narrow = || text.chars().map(|letter| u8::try_from(letter).ok()).collect::<Option<Vec<u8>>>();
    let reads_back =
        |bytes: &Vec<u8>| Encoding::of(bytes, None).0 == Encoding::Plain && Encoding::Plain.decode(bytes) == text;
    (latin1 && !text.is_ascii()).then(narrow).flatten().filter(reads_back).unwrap_or_else(|| text.into())
}

/// Decodes bytes that arrive a few at a time, as those of standard input do.
#[derive(Default)]
pub struct Decoder {
    /// The encoding, once a mark, the user or whole words have settled it.
    settled: Option<Encoding>,
    has_begun: bool,
    /// The start of a character, or of a byte-order mark, whose rest is yet to come.
    pending: Vec<u8>,
}

impl Decoder {
    /// The characters that some more bytes complete. No bytes mean that there will be no more.
    pub fn feed(&mut self, more: &[u8], named: Option<Encoding>) -> String {
        let mut bytes = [&std::mem::take(&mut self.pending), more].concat();
        if !self.has_begun && !more.is_empty() && matches!(bytes[..], [0xFE | 0xFF] | [0xEF] | [0xEF, 0xBB]) {
            self.pending = bytes;
            return String::new();
        }
        if !std::mem::replace(&mut self.has_begun, true) {
            let (encoding, mark) = Encoding::of_data(&bytes, named);
            self.settled = (mark > 0 || named.is_some() || encoding.unit() > 1).then_some(encoding);
            bytes.drain(..mark);
        }
        if !more.is_empty() {
            self.pending = bytes.split_off(whole_characters(self.settled.unwrap_or_default(), &bytes));
        }
        let encoding = self.settled.unwrap_or_else(|| Encoding::of_data(&bytes, None).0);
        if ![Encoding::Plain, Encoding::Standard(UTF_8), Encoding::Standard(WINDOWS_1252)].contains(&encoding) {
            self.settled = Some(encoding);
        }
        encoding.decode(&bytes).into()
    }
}

/// How many of some bytes are left without the unfinished character that they may end in.
fn whole_characters(encoding: Encoding, bytes: &[u8]) -> usize {
    let standard = match encoding {
        Encoding::Plain => UTF_8,
        Encoding::Standard(standard) => standard,
        Encoding::Dos(_) | Encoding::Computer(_) => return bytes.len(),
    };
    // Only the last line is looked at, where a line end shows that a character begins.
    let line = bytes.iter().rposition(|&byte| byte == b'\n').filter(|_| encoding.unit() == 1).map_or(0, |end| end + 1);
    let mut at = line;
    while let Some((_, length)) = encoding.first_char(&bytes[at..]) {
        let rest = &bytes[at..];
        if rest.len() < LONGEST_CHARACTER {
            let mut decoder = standard.new_decoder_without_bom_handling();
            let (result, _, written) = decoder.decode_to_utf8_without_replacement(rest, &mut [0; 32], false);
            if result == encoding_rs::DecoderResult::InputEmpty && written == 0 {
                break;
            }
        }
        at += length;
    }
    at
}

/// The bytes before the first zero.
pub fn until_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}
