//! From tokens to the tree of one statement.

use super::{Callee, Compiler, Helper, MAX_NESTING};
use crate::dialect::{Arity, Entry, Profile};
use crate::error::{Error, Kind};
use crate::syntax::{Token, TokenKind};
use crate::value::{Escapes, List, Origin, Value, number};
use crate::workspace::{Fast, Flag, Form, Inline, Meaning, Slot, Space};

pub enum Expr {
    Constant(Value),
    /// A variable, or a temporary that holds a value.
    Variable(Slot),
    Call(Box<Call>),
    /// The output of running a literal list.
    List(List),
    Fail(Box<Error>),
}

pub struct Call {
    pub callee: Callee,
    pub spelled: Value,
    pub inputs: Vec<Expr>,
    pub origin: Origin,
    /// Whether evaluating it leaves all variables as they are.
    pure: bool,
}

impl Call {
    #[expect(clippy::new_ret_no_self, reason = "a call is only ever wanted as an expression")]
    pub fn new(callee: Callee, spelled: Value, inputs: Vec<Expr>, origin: Origin) -> Expr {
        let pure = matches!(callee.inline(), Inline::Pure | Inline::Fast(_)) && inputs.iter().all(Expr::is_pure);
        Expr::Call(Box::new(Call { callee, spelled, inputs, origin, pure }))
    }
}

impl Callee {
    pub fn inline(self) -> Inline {
        if let Callee::Builtin(builtin) = self { builtin.inline } else { Inline::No }
    }
}

impl Expr {
    pub fn is_pure(&self) -> bool {
        match self {
            Expr::Constant(_) | Expr::Variable(_) => true,
            Expr::Call(call) => call.pure,
            Expr::List(_) | Expr::Fail(_) => false,
        }
    }

    pub fn constant(&self) -> Option<Value> {
        if let Expr::Constant(value) = self { Some(*value) } else { None }
    }

    pub fn literal_list(&self) -> Option<List> {
        self.constant()?.as_list()
    }

    pub fn form(&self) -> Option<Form> {
        let Expr::Call(call) = self else { return None };
        match call.callee.inline() {
            Inline::Form(form) | Inline::Shortcut(form) => Some(form),
            _ => None,
        }
    }
}

pub(super) struct Statement {
    /// The index of its first token.
    pub token: usize,
    /// `None` if the statement has a word that is not yet known.
    pub expr: Option<Expr>,
    /// The procedures in variables whose arity the parse relied on.
    pub guards: Vec<(Slot, usize)>,
}

pub(super) enum Stuck {
    Unknown,
    Error(Error),
}

pub(super) type Parsed = Result<Expr, Stuck>;

fn error(kind: Kind, who: Value) -> Stuck {
    Stuck::Error(Error::new(kind).by(who))
}

pub(super) struct Parser<'p, 'a> {
    pub compiler: &'p mut Compiler<'a>,
    pub profile: &'static Profile,
    pub tokens: &'p [Token],
    pub at: usize,
    guards: Vec<(Slot, usize)>,
    /// The first unknown word, which explains any error after it.
    unknown: Option<Value>,
}

/// A word in the place of a procedure's name.
pub(super) struct Head {
    pub callee: Callee,
    pub spelled: Value,
    arity: Arity,
    entry: Option<&'static Entry>,
    /// An input that the word itself supplies, as `setx` does for `make "x`.
    given: Option<Value>,
    in_variable: bool,
}

impl Compiler<'_> {
    /// Parses statements until the tokens end, or until one whose end cannot be known.
    pub(super) fn parse(&mut self, tokens: &[Token], from: usize) -> Vec<Statement> {
        let mut statements = Vec::new();
        let profile = &self.scope.dialect.profile;
        let recast: Option<Vec<Token>> =
            profile.reading.infix_is_procedures.then(|| tokens.iter().map(|&token| self.by_procedure(token)).collect());
        let tokens = recast.as_deref().unwrap_or(tokens);
        let mut parser = Parser { compiler: self, profile, tokens, at: from, guards: Vec::new(), unknown: None };
        if !profile.reading.loose_parentheses && has_stray_parenthesis(&tokens[from..]) {
            let expr = Expr::Fail(Box::new(Error::new(Kind::UnexpectedParenthesis)));
            return vec![Statement { token: from, expr: Some(expr), guards: Vec::new() }];
        }
        while parser.at < tokens.len() {
            if parser.peek() == Some(TokenKind::Separator) {
                parser.at += 1;
                continue;
            }
            let (token, nesting) = (parser.at, parser.compiler.nesting);
            let parsed = match parser.peek() {
                Some(TokenKind::Close) => Err(error(Kind::UnexpectedParenthesis, Value::NOTHING)),
                _ => parser.expression(0, Value::NOTHING),
            };
            (parser.compiler.nesting, parser.compiler.imminent) = (nesting, false);
            let expr = match (parsed, parser.unknown.take()) {
                (Ok(expr), _) => Some(expr),
                (Err(stuck), unknown) => {
                    parser.at = tokens.len();
                    match (stuck, unknown) {
                        (Stuck::Unknown, _) => None,
                        (_, Some(word)) if parser.compiler.surveys => {
                            let origin = tokens
                                .iter()
                                .find(|token| token.value == word)
                                .map_or(Origin::UNKNOWN, |token| token.origin);
                            Some(Call::new(Callee::None, word, Vec::new(), origin))
                        }
                        (_, Some(word)) => Some(unknown_procedure(word)),
                        (Stuck::Error(error), None) => Some(Expr::Fail(Box::new(error))),
                    }
                }
            };
            statements.push(Statement { token, expr, guards: std::mem::take(&mut parser.guards) });
        }
        statements
    }

    /// Makes a name infix if its procedure is, and an infix sign a name if it has been given another procedure.
    fn by_procedure(&mut self, token: Token) -> Token {
        if !matches!(token.kind, TokenKind::Name | TokenKind::Infix(_)) {
            return token;
        }
        let sign = match self.callee(token.value) {
            Some((_, Meaning::Builtin(builtin))) => builtin.entry.names().next(),
            _ => None,
        };
        let precedence = sign.and_then(|sign| self.scope.dialect.profile.reading.infix.get(sign));
        Token { kind: precedence.map_or(TokenKind::Name, |&level| TokenKind::Infix(level)), ..token }
    }

    /// How to call a name, if it has a meaning.
    pub(super) fn callee(&mut self, word: Value) -> Option<(Callee, Meaning)> {
        let mut name = self.name(word)?;
        // A startup file calls its own procedures, whatever a program has done with their names.
        name = self.workspace.offered(name).filter(|_| self.scope.library).unwrap_or(name);
        if self.workspace.meaning(self.heap, name, self.scope).is_none() {
            name = self.workspace.namesake(self.heap, name, self.scope)?;
            self.depend_on(name);
        }
        let meaning = self.workspace.meaning(self.heap, name, self.scope)?;
        let callee = match meaning {
            Meaning::Builtin(builtin) if !self.optimises && !matches!(builtin.inline, Inline::Form(_)) => {
                Callee::Named(name)
            }
            Meaning::Builtin(builtin) if !self.workspace.is(name, Space::Procedure, Flag::Traced) => {
                Callee::Builtin(builtin)
            }
            _ => Callee::Named(name),
        };
        Some((callee, meaning))
    }
}

fn has_stray_parenthesis(tokens: &[Token]) -> bool {
    let step = |open: usize, token: &Token| match token.kind {
        TokenKind::Open => Some(open + 1),
        TokenKind::Close => open.checked_sub(1),
        _ => Some(open),
    };
    tokens.iter().try_fold(0, step).is_none()
}

fn unknown_procedure(word: Value) -> Expr {
    Expr::Fail(Box::new(Error::about(Kind::UnknownProcedure, word)))
}

impl Parser<'_, '_> {
    pub(super) fn peek(&self) -> Option<TokenKind> {
        self.tokens.get(self.at).map(|token| token.kind)
    }

    fn at_end(&self) -> bool {
        matches!(self.peek(), None | Some(TokenKind::Close | TokenKind::Separator))
    }

    fn deeper(&mut self) -> Result<(), Stuck> {
        self.compiler.nesting += 1;
        if self.compiler.nesting > MAX_NESTING { Err(error(Kind::StackOverflow, Value::NOTHING)) } else { Ok(()) }
    }

    /// An operand, and the operators after it that bind more tightly than `level`.
    fn expression(&mut self, level: u8, consumer: Value) -> Parsed {
        let nesting = self.compiler.nesting;
        self.deeper()?;
        let first = self.operand(consumer)?;
        self.operators(first, level).inspect(|_| self.compiler.nesting = nesting)
    }

    fn operators(&mut self, mut left: Expr, level: u8) -> Parsed {
        while let Some(TokenKind::Infix(precedence)) = self.peek()
            && precedence > level
        {
            let operator = self.tokens[self.at];
            self.at += 1;
            self.deeper()?;
            let right = self.expression(precedence, operator.value)?;
            left = self.infix(operator, left, right);
        }
        Ok(left)
    }

    fn infix(&mut self, operator: Token, left: Expr, right: Expr) -> Expr {
        match self.compiler.callee(operator.value) {
            Some((callee, _)) => Call::new(callee, operator.value, vec![left, right], operator.origin),
            None => unknown_procedure(operator.value),
        }
    }

    fn operand(&mut self, consumer: Value) -> Parsed {
        if self.at_end() {
            let missing = Error::new(Kind::NotEnoughInputs).by(consumer);
            let is_late = self.profile.reading.misses_inputs_late && !self.compiler.surveys;
            return if is_late { Ok(Expr::Fail(Box::new(missing))) } else { Err(Stuck::Error(missing)) };
        }
        let token = self.tokens[self.at];
        self.at += 1;
        match token.kind {
            // Each evaluation of a literal array starts from what is written, however the last one was changed.
            TokenKind::Literal if token.value.as_array().is_some() => {
                let array = vec![Expr::Constant(token.value)];
                Ok(Call::new(Callee::Helper(Helper::FreshArray), token.value, array, token.origin))
            }
            TokenKind::Literal | TokenKind::Quoted => Ok(Expr::Constant(token.value)),
            TokenKind::Variable => Ok(Expr::Variable(self.compiler.name(token.value).unwrap_or(Slot::NOTHING))),
            TokenKind::Open => self.parenthesized(),
            TokenKind::Name if !consumer.is_nothing() && self.begins_branches(token) => {
                Err(Stuck::Error(Error::about(Kind::NoOutput, consumer).by(token.value)))
            }
            TokenKind::Name if crate::syntax::is_label(self.compiler.heap, token.value, self.profile) => {
                Err(error(if self.at == 1 { Kind::LabelOutsideProcedure } else { Kind::ColonOutOfPlace }, token.value))
            }
            TokenKind::Name => self.call(token, false),
            TokenKind::Infix(_) if self.profile.reading.infix_is_procedures => self.call(token, false),
            _ if token.value == '-'.into() => Ok(match self.expression(u8::MAX, token.value)? {
                Expr::Constant(value) if value.is_number() => Expr::Constant((0.0 - value.as_float()).into()),
                Expr::Constant(value) if value.widened().is_finite() => {
                    Expr::Constant(self.profile.reading.numbers.result(-value.widened(), false).unwrap_or(value))
                }
                operand => self.infix(token, Expr::Constant(0.into()), operand),
            }),
            _ if token.value == '+'.into() && self.profile.reading.escapes == Escapes::Apostrophes => self
                .expression(u8::MAX, token.value)
                .map(|operand| self.infix(token, Expr::Constant(0.into()), operand)),
            _ => Err(Stuck::Error(
                Error::new(Kind::NotEnoughInputs)
                    .by(consumer.present().unwrap_or(token.value))
                    .or_finer(Kind::NothingBeforeSign, token.value),
            )),
        }
    }

    fn parenthesized(&mut self) -> Parsed {
        let expr = match self.peek() {
            None => return Err(error(Kind::MissingParenthesis, Value::NOTHING)),
            Some(TokenKind::Close) => {
                let error = Error::new(Kind::UnexpectedParenthesis).or_finer(Kind::EmptyParentheses, Value::NOTHING);
                return Err(Stuck::Error(error));
            }
            Some(kind) if self.begins_call(kind) => {
                self.at += 1;
                let call = self.call(self.tokens[self.at - 1], true)?;
                self.operators(call, 0)?
            }
            _ => self.expression(0, Value::NOTHING)?,
        };
        match self.peek() {
            Some(TokenKind::Close) => self.at += 1,
            Some(_) => return Err(error(Kind::TooMuchInParentheses, Value::NOTHING)),
            None if self.profile.reading.loose_parentheses => {}
            None => return Err(error(Kind::MissingParenthesis, Value::NOTHING)),
        }
        Ok(expr)
    }

    /// Whether the token after a `(` is a procedure that takes all the inputs up to the `)`.
    fn begins_call(&mut self, kind: TokenKind) -> bool {
        match kind {
            TokenKind::Name => !self.is_operand_of_infix(),
            TokenKind::Infix(_) => self.profile.reading.infix_is_procedures,
            _ => false,
        }
    }

    /// Whether the name here begins something like `(xcor + 1)`, and so is not given the inputs that follow.
    fn is_operand_of_infix(&mut self) -> bool {
        matches!(self.tokens.get(self.at + 1), Some(Token { kind: TokenKind::Infix(_), .. }))
            && self.head(self.tokens[self.at].value).is_none_or(|head| head.arity.default == 0)
    }

    pub(super) fn head(&mut self, word: Value) -> Option<Head> {
        let (callee, meaning) = self.compiler.callee(word)?;
        let arity = meaning.arity(self.compiler.heap);
        let entry = if let Meaning::Builtin(builtin) = &meaning { Some(builtin.entry) } else { None };
        Some(Head {
            callee,
            spelled: word,
            arity,
            entry,
            given: None,
            in_variable: matches!(meaning, Meaning::List(_)),
        })
    }

    /// The variable that a word names, if one exists and getters are allowed.
    fn variable(&mut self, word: Value) -> Option<Slot> {
        let name = self.compiler.name(word).filter(|_| self.compiler.getters)?;
        let workspace = &self.compiler.workspace;
        (workspace.exists(name, Space::Variable) || workspace.entry(name).declared).then_some(name)
    }

    /// `setx`, where `x` is a variable.
    fn setter(&mut self, word: Value) -> Option<Head> {
        let text = self.compiler.heap.text(word)?;
        let range = text.get(..3).filter(|set| set.eq_ignore_ascii_case("set")).map(|_| 3..text.len())?;
        let variable = self.compiler.heap.slice(word, range);
        self.variable(variable)?;
        let make = self.compiler.heap.word("make");
        Some(Head { spelled: word, given: Some(variable), ..self.head(make)? })
    }

    /// `fd100`, where `fd` is a procedure.
    fn run_together(&mut self, word: Value) -> Option<Head> {
        let text = self.compiler.heap.text(word)?;
        let split = text.trim_end_matches(|letter: char| letter.is_ascii_digit()).len();
        let input =
            number::parse(&text[split..]).filter(|_| self.compiler.scope.dialect.profile.reading.guesses_spaces)?;
        let name = self.compiler.heap.slice(word, 0..split);
        let head = self.head(name).filter(|head| head.arity.default > 0)?;
        let warning = Error::about(Kind::AssumingSpace, word).by(name).because(number::to_string(input));
        self.compiler.code.warnings.push((warning, self.compiler.line));
        Some(Head { given: Some(input.into()), ..head })
    }

    fn call(&mut self, token: Token, parenthesized: bool) -> Parsed {
        let word = token.value;
        let mut head = self.head(word).or_else(|| self.setter(word));
        if head.is_none() {
            if let Some(name) = self.variable(word) {
                return Ok(Expr::Variable(name));
            }
            if self.compiler.surveys {
                head = self.run_together(word);
            }
            if self.compiler.surveys && head.is_none() {
                let unknown = Head {
                    callee: Callee::None,
                    spelled: word,
                    arity: Arity { least: 0, default: 0, most: usize::MAX },
                    entry: None,
                    given: None,
                    in_variable: false,
                };
                let inputs = if parenthesized { self.all_inputs(&unknown)? } else { Vec::new() };
                self.unknown.get_or_insert(word);
                return Ok(Call::new(Callee::None, word, inputs, token.origin));
            }
            if !self.compiler.imminent && !self.compiler.surveys {
                return Err(Stuck::Unknown);
            }
            self.compiler.code.unknown.get_or_insert(word);
            head = self.run_together(word);
        }
        let Some(head) = head else {
            self.unknown.get_or_insert(word);
            return Ok(unknown_procedure(word));
        };
        if let Inline::Form(Form::Define | Form::DefineMacro) = head.callee.inline() {
            if self.compiler.surveys {
                return Err(error(Kind::DefinitionInProcedure, word));
            }
            let title = crate::syntax::as_items(self.compiler.heap, &self.tokens[self.at - 1..]);
            self.at = self.tokens.len();
            return Ok(Call::new(Callee::Helper(Helper::Define), word, vec![Expr::Constant(title)], token.origin));
        }
        if self.begins_branches(token) {
            return self.branches(&head, token);
        }
        let inputs = match parenthesized {
            _ if head.entry.is_some_and(|entry| entry.bare) => self.bare_input(&head)?,
            true => self.all_inputs(&head)?,
            false => self.usual_inputs(&head)?,
        };
        Ok(if self.compiler.surveys {
            Call::new(head.callee, head.spelled, inputs, token.origin)
        } else {
            simplify(head, inputs, token.origin)
        })
    }

    pub(super) fn input(&mut self, head: &Head) -> Parsed {
        let is_whole = head.entry.is_some_and(|entry| entry.whole);
        self.expression(self.profile.end_of_input(is_whole).unwrap_or(0), head.spelled)
    }

    /// A name that stands for itself, as in `ERASE SQUARE`.
    fn bare_input(&mut self, head: &Head) -> Result<Vec<Expr>, Stuck> {
        match self.tokens.get(self.at) {
            _ if self.at_end() && head.arity.least == 0 => Ok(Vec::new()),
            Some(token) if token.kind == TokenKind::Quoted => {
                let quoted = self.compiler.heap.join(&['"'.into(), token.value]).unwrap_or(token.value);
                Err(Stuck::Error(Error::about(Kind::BadInput, quoted).by(head.spelled)))
            }
            Some(token) if token.kind == TokenKind::Name => {
                self.at += 1;
                Ok(vec![Expr::Constant(token.value)])
            }
            _ => Ok(vec![self.input(head)?]),
        }
    }

    /// Whether a token begins something that could not be a command.
    fn surely_outputs(&mut self, token: Token) -> bool {
        let is_operation = |head: Head| {
            head.arity.least + head.arity.default > 0 && matches!(head.callee.inline(), Inline::Pure | Inline::Fast(_))
        };
        token.kind == TokenKind::Variable
            || (token.kind == TokenKind::Name && self.head(token.value).is_some_and(is_operation))
    }

    fn all_inputs(&mut self, head: &Head) -> Result<Vec<Expr>, Stuck> {
        let mut inputs: Vec<Expr> = head.given.map(Expr::Constant).into_iter().collect();
        while !self.at_end() && (inputs.is_empty() || !matches!(self.peek(), Some(TokenKind::Infix(_)))) {
            inputs.push(self.input(head)?);
        }
        // The procedure in a variable may be another by the time it is called, and the call checks for itself.
        match inputs.len() {
            _ if head.in_variable => Ok(inputs),
            _ if self.peek().is_none() && !self.profile.reading.loose_parentheses => {
                Err(error(Kind::MissingParenthesis, Value::NOTHING))
            }
            count if count < head.arity.least => {
                let error = Error::new(Kind::NotEnoughInputs).by(head.spelled);
                let is_closed = self.peek() == Some(TokenKind::Close);
                Err(Stuck::Error(if is_closed {
                    error.or_finer(Kind::TooFewInParentheses, Value::NOTHING)
                } else {
                    error
                }))
            }
            count if count > head.arity.most => Err(error(Kind::TooManyInputs, head.spelled)),
            _ => Ok(inputs),
        }
    }

    fn usual_inputs(&mut self, head: &Head) -> Result<Vec<Expr>, Stuck> {
        let mut inputs = Vec::with_capacity(head.arity.default.min(8));
        inputs.extend(head.given.map(Expr::Constant));
        match head.callee {
            Callee::Named(name) if head.in_variable && !self.guards.contains(&(name, head.arity.default)) => {
                self.guards.push((name, head.arity.default));
            }
            _ if head.entry.is_some_and(|entry| entry.alone) && self.at_end() => return Ok(inputs),
            _ => {}
        }
        let loose = self.profile.reading.loose_input_counts;
        let fewest = head.arity.least.max((head.arity.most == usize::MAX).into());
        while inputs.len() < if loose && self.at_end() { fewest } else { head.arity.default } {
            inputs.push(self.input(head)?);
        }
        if head.callee.inline() == Inline::Form(Form::If) && self.profile.reading.if_takes_any_third_input {
            inputs.extend((!self.at_end()).then(|| self.input(head)).transpose()?);
            return Ok(inputs);
        }
        // An `if` that could take a third input is given one, if a list follows.
        if head.callee.inline() == Inline::Form(Form::If)
            && inputs.len() < head.arity.most
            && let Some(&next) = self.tokens.get(self.at)
            && (next.value.as_list().is_some() || (loose && self.surely_outputs(next)))
        {
            inputs.push(self.operand(head.spelled)?);
            self.compiler
                .code
                .warnings
                .extend((!loose).then(|| (Error::new(Kind::AssumingIfElse), self.compiler.line)));
        }
        Ok(inputs)
    }
}

/// Words that only read a slot become that slot, and a short sum of many inputs becomes sums of two.
fn simplify(head: Head, inputs: Vec<Expr>, origin: Origin) -> Expr {
    let call = |inputs| Call::new(head.callee, head.spelled, inputs, origin);
    match (head.callee.inline(), inputs.as_slice()) {
        (Inline::Shortcut(Form::Repcount), _) => Expr::Variable(Slot::REPCOUNT),
        (Inline::Shortcut(Form::Question), []) => Expr::Variable(Slot::QUESTION[0]),
        (Inline::Shortcut(Form::Question), &[Expr::Constant(index)]) if index == 1.into() || index == 2.into() => {
            Expr::Variable(Slot::QUESTION[index.as_float() as usize - 1])
        }
        (Inline::Fast(Fast::Add | Fast::Subtract | Fast::Multiply), [_, _, more @ ..])
            if more.len() < 8 && inputs.iter().all(Expr::is_pure) =>
        {
            inputs.into_iter().reduce(|left, right| call(vec![left, right])).expect("two inputs or more")
        }
        _ => call(inputs),
    }
}
