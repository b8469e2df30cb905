//! Errors as data. A dialect puts them into words.

use crate::value::{Fault, Value};
use serde::Deserialize;
use std::io;

/// Each kind that a dialect's words can cause has an entry in its `errors.toml`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    OutOfMemory,
    StackOverflow,
    CircularList,
    OutOfBounds,
    /// An input of the wrong sort, which `erract` may replace.
    BadInput,
    /// An input of the right sort that will not do: a zero divisor, an index past the end.
    OutOfRange,
    NoOutput,
    NotEnoughInputs,
    TooManyInputs,
    TooMuchInParentheses,
    UnusedValue,
    /// An unused value that came back through a tail call.
    UnusedResult,
    SeveralExpressions,
    MissingParenthesis,
    UnexpectedParenthesis,
    UnexpectedBracket,
    UnexpectedBrace,
    UnfinishedText,
    NoValue,
    UnknownProcedure,
    /// A name given as an input, where a procedure's was needed.
    NotAProcedure,
    BadDefinition,
    NoCatch,
    AlreadyDefined,
    IsPrimitive,
    IsBuried,
    Stopped,
    Thrown,
    UserMessage,
    DefinitionInProcedure,
    EndInsideInstruction,
    NoTest,
    MacroOutput,
    OutsideProcedure,
    OutsideLoop,
    ExitInsideRunResult,
    AlreadyDribbling,
    FileSystem,
    CannotOpen,
    AlreadyOpen,
    NotOpen,
    NotAllowed,
    /// Something that this computer, or this way of running, cannot do.
    Unavailable,
    NoTurtle,
    AssumingIfElse,
    AssumingSpace,
    Shadowed,
    NoSuchWindow,
    WindowExists,
    /// A port, a sound or a connection that has failed, or is not open.
    Device,
    // Finer kinds, which only some dialects tell apart.
    NotTruth,
    TooFewItems,
    /// Too few inputs before a closing parenthesis.
    TooFewInParentheses,
    DivisionByZero,
    NumberTooBig,
    NoLabel,
    OnlyInProcedure,
    FileNotFound,
    FileExists,
    FileLocked,
    WrongFileType,
    DiskFull,
    WrongVolume,
    /// A word has given up, and says why; MSWLogo showed a box, and stopped.
    Abandoned,
    WrongState,
    LibraryUnloadable,
    LibraryNotLoaded,
    GifUnread,
    GifUnwritten,
    BitmapUnopened,
    NotABitmap,
    MidiOpen,
    MidiNotOpen,
    NoSuchTimer,
    NoFileSelected,
    NotAFileName,
    /// Sizes or indices that are no list, or something to index that is no array.
    NotDimensions,
    /// A title line with the name of a primitive.
    PrimitiveInTitle,
    /// An infix sign with no value on its left.
    NothingBeforeSign,
    EmptyParentheses,
    /// A result that is no number, such as the root of a negative one.
    UndefinedNumber,
    /// Words that only mean something in certain places.
    OutOfPlace,
    ColonOutOfPlace,
    LabelOutsideProcedure,
    EndOutsideDefinition,
    OnlyAsInput,
    CursorOffScreen,
    NothingToSave,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: Kind,
    /// The procedure that complains, as the program spelled it. The evaluator fills this in if it is left out.
    pub who: Value,
    /// What the complaint is about.
    pub what: Value,
    pub detail: String,
    /// The kind and the subject for a dialect that has words for that kind.
    pub finer: Option<(Kind, Value)>,
}

impl Error {
    pub fn new(kind: Kind) -> Error {
        Error { kind, who: Value::NOTHING, what: Value::NOTHING, detail: String::new(), finer: None }
    }

    pub fn about(kind: Kind, what: Value) -> Error {
        Error { what, ..Error::new(kind) }
    }

    pub fn by(self, who: Value) -> Error {
        Error { who, ..self }
    }

    pub fn or_finer(self, kind: Kind, what: Value) -> Error {
        Error { finer: Some((kind, what)), ..self }
    }

    /// The error for a file that the operating system has refused.
    pub fn of_file(kind: Kind, file: Value, error: &io::Error) -> Error {
        let finer = match error.kind() {
            io::ErrorKind::NotFound => Kind::FileNotFound,
            io::ErrorKind::AlreadyExists => Kind::FileExists,
            io::ErrorKind::PermissionDenied => Kind::FileLocked,
            io::ErrorKind::IsADirectory | io::ErrorKind::NotADirectory => Kind::WrongFileType,
            io::ErrorKind::StorageFull => Kind::DiskFull,
            _ => kind,
        };
        Error::about(kind, file).or_finer(finer, file).because(crate::storage::reason(error))
    }

    pub fn because(self, detail: impl ToString) -> Error {
        Error { detail: detail.to_string(), ..self }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error::new(match fault {
            Fault::Circular => Kind::CircularList,
            Fault::TooBig => Kind::OutOfMemory,
            Fault::Interrupted => Kind::Stopped,
        })
    }
}
