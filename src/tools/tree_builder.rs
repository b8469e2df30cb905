//! From an outline's lists to trees, by the compiler's own parser. A list is taken for code only where it is sure to be
//! run.

use super::outline::{MOST_FILES, Outline, Part};
use super::tree::{Call, Callee, Code, Datum, Definition, Fault, FaultKind, Item, Node, Program, Statement};
use crate::compile::{self, Compiler, Expr, TemplateShape};
use crate::dialect::{Dialect, Entry, Special};
use crate::error::{Error, Kind};
use crate::value::{List, Value, View, marks};
use crate::workspace::{Builtin, Form, Inline, Meaning, Procedure, Slot};
use rustc_hash::FxHashSet;

const DEEPEST: usize = 500;
/// What the vocabulary calls the inputs that are run, beside those of the compiler's forms.
const RUN_INPUTS: [&str; 12] = [
    "instructions",
    "callback",
    "setup",
    "on.ready",
    "on.receive",
    "leftdown",
    "leftup",
    "rightdown",
    "rightup",
    "move",
    "down",
    "up",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Data,
    Code,
    /// It is run if it is a list.
    Test,
    /// It is a template that is given so many data.
    Template(usize),
}

fn role(builtin: Builtin, index: usize, count: usize, dialect: &Dialect) -> Role {
    let (is_last, entry): (_, &Entry) = (index + 1 == count, builtin.entry);
    let (test, operation) = (
        if dialect.profile.control.lists_as_tests { Role::Test } else { Role::Data },
        entry.operation.unwrap_or_default(),
    );
    let input = entry.inputs.split(' ').nth(index).unwrap_or_default().trim_matches(['[', ']']);
    match builtin.inline {
        Inline::Form(Form::If) if index == 0 => test,
        Inline::Form(Form::And | Form::Or | Form::Not) => test,
        Inline::Form(
            Form::If | Form::IfTrue | Form::IfFalse | Form::While | Form::Until | Form::DoWhile | Form::DoUntil,
        ) => Role::Code,
        Inline::Form(Form::Repeat | Form::Forever | Form::For) | Inline::Shortcut(Form::Run) if is_last => Role::Code,
        Inline::Form(Form::Foreach) if is_last => Role::Template(count - 1),
        Inline::Form(Form::Map | Form::MapSentence | Form::Filter | Form::Find) if index == 0 => {
            Role::Template(count - 1)
        }
        Inline::Form(Form::Reduce) if index == 0 => Role::Template(2),
        Inline::Form(Form::Cascade) if index == 0 => Role::Test,
        Inline::Form(Form::Cascade) if index % 2 == 1 => Role::Template((count - 1) / 2),
        _ if operation == "template.invoke" && index == 0 => Role::Template(count - 1),
        _ if operation == "template.apply" && index == 0 => Role::Template(0),
        _ if operation == "control.test" => test,
        _ if is_last
            && (operation.starts_with("demon.") || matches!(operation, "control.catch" | "control.run_result")) =>
        {
            Role::Code
        }
        _ if RUN_INPUTS.contains(&input) && !operation.starts_with("word.") && !operation.ends_with("scrunch") => {
            Role::Code
        }
        _ => Role::Data,
    }
}

pub struct TreeBuilder<'o, 'a> {
    outline: &'o mut Outline<'a>,
    runs: &'o FxHashSet<(String, usize)>,
    depth: usize,
    /// The byte at which the statement begins, which stands for whatever has no place of its own.
    at: usize,
}

impl<'o, 'a> TreeBuilder<'o, 'a> {
    pub fn new(outline: &'o mut Outline<'a>, runs: &'o FxHashSet<(String, usize)>) -> Self {
        TreeBuilder { outline, runs, depth: 0, at: 0 }
    }

    pub fn items(mut self) -> Vec<(Item, &'static Dialect)> {
        let (parts, mut items) = (std::mem::take(&mut self.outline.parts), Vec::new());
        for &(ref part, dialect) in &parts {
            self.outline.vm.dialect = dialect;
            match part {
                Part::Procedure(procedure, at, end) => {
                    items.push((Item::Definition(self.definition(procedure, *at, *end)), dialect))
                }
                Part::Line(line) => {
                    for (at, expr) in self.parse(*line) {
                        self.at = at;
                        let made = self
                            .made_procedure(&expr)
                            .map(|procedure| Item::Definition(self.definition(&procedure, at, at)));
                        items.push((
                            made.unwrap_or_else(|| Item::Instruction(Statement { at, node: self.node(&expr) })),
                            dialect,
                        ));
                    }
                }
            }
        }
        self.outline.parts = parts;
        items
    }

    fn parse(&mut self, list: List) -> Vec<(usize, Expr)> {
        let vm = &mut self.outline.vm;
        let (scope, getters) = (vm.scope(), vm.is_on(Special::AllowGetSet));
        let statements = Compiler::new(&mut vm.heap, &mut vm.workspace, scope, getters).survey(list);
        statements.into_iter().map(|(origin, expr)| (origin.offset().unwrap_or(self.at), expr)).collect()
    }

    fn spelling(&self, name: Slot) -> String {
        self.outline.vm.workspace.spelling(name).into()
    }

    /// The procedure that `make "name [ procedure ... ]` makes, where it makes one.
    fn made_procedure(&mut self, expr: &Expr) -> Option<Procedure> {
        let (Expr::Call(call), vm) = (expr, &mut self.outline.vm) else { return None };
        let [Expr::Constant(name), Expr::Constant(list)] = call.inputs[..] else { return None };
        let list = Procedure::list_in(&vm.heap, list).filter(|_| expr.form() == Some(Form::Make))?;
        let scope = Some(vm.scope()).filter(|scope| scope.dialect.profile.workspace.procedures_are_variables)?;
        Procedure::from_list(&mut vm.heap, &mut vm.workspace, name, list, scope).ok()
    }

    pub fn definition(&mut self, procedure: &Procedure, at: usize, end: usize) -> Definition {
        let (signature, mut body) = (&procedure.signature, Vec::new());
        self.at = at;
        for &line in &procedure.lines {
            let at = self.outline.vm.heap.origin(line).offset().unwrap_or(at);
            let (label, rest) =
                crate::syntax::labelled(&mut self.outline.vm.heap, line, &procedure.scope.dialect.profile);
            let tag = |label| Statement { at, node: Node::operation("control.tag", vec![Node::Literal(label)], at) };
            body.extend(label.and_then(|label| self.datum(label, 0)).map(tag));
            body.extend(self.code(rest).statements);
        }
        Definition {
            name: self.outline.vm.name(procedure.name).map_or(String::new(), |name| self.spelling(name)),
            at,
            end,
            required: signature.required.iter().map(|&name| self.spelling(name)).collect(),
            optional: signature
                .optional
                .iter()
                .map(|&(name, default)| (self.spelling(name), self.code(default)))
                .collect(),
            rest: signature.rest.map(|name| self.spelling(name)),
            locals: signature.locals.iter().map(|&name| self.spelling(name)).collect(),
            arity: signature.arity,
            is_macro: procedure.is_macro,
            body,
        }
    }

    fn code(&mut self, list: List) -> Code {
        let outer = self.at;
        let parsed = self.parse(list).into_iter();
        let statements = parsed
            .map(|(at, expr)| {
                self.at = at;
                Statement { at, node: self.node(&expr) }
            })
            .collect();
        self.at = outer;
        Code { names: Vec::new(), statements }
    }

    fn too_deep(&self) -> Node {
        Node::Fault(self.outline.fault(self.at, &Error::new(Kind::StackOverflow)))
    }

    fn node(&mut self, expr: &Expr) -> Node {
        if self.depth > DEEPEST {
            return self.too_deep();
        }
        self.depth += 1;
        let node = match expr {
            Expr::Constant(value) => self.datum(*value, 0).map_or_else(|| self.too_deep(), Node::Literal),
            Expr::Variable(name) => Node::Variable(self.spelling(*name)),
            Expr::List(list) => Node::Code(self.code(*list)),
            Expr::Fail(error) => Node::Fault(self.outline.fault(self.at, error)),
            Expr::Call(call) if matches!(call.callee, compile::Callee::Helper(_)) => self.node(&call.inputs[0]),
            Expr::Call(call) => self.call(call, expr),
        };
        self.depth -= 1;
        node
    }

    /// `None` if it is too deep to be worked on.
    fn datum(&self, value: Value, depth: usize) -> Option<Datum> {
        let heap = &self.outline.vm.heap;
        let all =
            |items: Vec<Value>| items.into_iter().map(|item| self.datum(item, depth + 1)).collect::<Option<Vec<_>>>();
        Some(match value.view() {
            _ if depth > 100_000 => return None,
            View::Number(number) => Datum::Number(number, number.fract() != 0.0),
            // The shortest digits that read as the decimal are the ones that were written.
            View::Decimal(number, _) => Datum::Number(number.to_string().parse().ok()?, true),
            View::List(list) => Datum::List(all(heap.to_vec(list))?),
            View::Array(array) => Datum::Array(all(heap.array_items(array).to_vec())?, heap.array_origin(array)),
            _ => Datum::Word(marks::plain_text(&heap.text(value)?).into()),
        })
    }

    fn call(&mut self, call: &compile::Call, expr: &Expr) -> Node {
        let (name, at) = (self.outline.vm.phrase(call.spelled), call.origin.offset().unwrap_or(self.at));
        let (slot, vm) = (self.outline.vm.name(call.spelled).ok(), &self.outline.vm);
        let is_open = slot.is_some_and(|slot| self.outline.open.contains(&slot));
        let may_hold_one = vm.dialect.profile.workspace.procedures_are_variables
            && slot.is_some_and(|slot| vm.workspace.entry(slot).declared);
        let mut made = Call { name, callee: Callee::Unknown, inputs: Vec::new(), at, runs: Vec::new(), outputs: false };
        let (dialect, count) = (vm.dialect, call.inputs.len());
        let roles: Vec<Role> = match call.callee {
            compile::Callee::Builtin(builtin) => {
                made.callee = Callee::Operation(builtin.entry.operation.unwrap_or_default());
                made.outputs = matches!(builtin.inline, Inline::Pure | Inline::Fast(_))
                    && !matches!(
                        made.operation(),
                        "control.ignore" | "array.set_item" | "array.set_item_unchecked" | "array.mdset_item"
                    );
                let sets_startup = |index| {
                    index == 1
                        && made.operation() == "variable.make"
                        && dialect.profile.control.special_variables.has(Special::Startup)
                        && call.inputs[0].constant().is_some_and(|name| vm.heap.is_keyword(name, "startup"))
                };
                (0..count)
                    .map(|index| if sets_startup(index) { Role::Code } else { role(builtin, index, count, dialect) })
                    .collect()
            }
            compile::Callee::Named(name) => {
                let is_ours = self.outline.is_ours(name);
                made.callee = if is_open {
                    Callee::Open
                } else if is_ours {
                    Callee::Library
                } else {
                    Callee::Own
                };
                let key = self.spelling(name);
                (0..count)
                    .map(|index| if self.runs.contains(&(key.clone(), index)) { Role::Code } else { Role::Data })
                    .collect()
            }
            _ => {
                if is_open
                    || may_hold_one
                    || slot.is_some_and(|slot| self.outline.asked.contains(&slot))
                    || self.outline.invents_names
                {
                    made.callee = Callee::Open;
                }
                vec![Role::Data; count]
            }
        };
        made.runs = (0..count).filter(|&index| matches!(roles[index], Role::Code | Role::Template(_))).collect();
        if let Some(procedure) = self.made_procedure(expr) {
            let body = Code { names: Vec::new(), statements: self.definition(&procedure, at, at).body };
            return Node::operation("procedure.define", vec![self.node(&call.inputs[0]), Node::Code(body)], at);
        }
        made.inputs = call.inputs.iter().zip(roles).map(|(input, role)| self.input(input, role)).collect();
        self.take_apart(&mut made, call, expr.form());
        let defines = expr.form() == Some(Form::Make)
            && !dialect.profile.workspace.procedures_are_variables
            && call.inputs[1].constant().is_some_and(|list| Procedure::list_in(&self.outline.vm.heap, list).is_some());
        if defines
            && matches!(&made.inputs[1], Node::Literal(Datum::List(items)) if matches!(items.get(1), Some(Datum::List(_))))
        {
            let message =
                format!("{} has no procedures that are lists in variables: they go between TO and END.", dialect.name);
            return Node::Fault(Fault { at, kind: FaultKind::Syntax, word: made.name, message });
        }
        Node::Call(made)
    }

    fn input(&mut self, input: &Expr, role: Role) -> Node {
        match (role, input.literal_list(), input.constant()) {
            (Role::Code | Role::Test, Some(list), _) => Node::Code(self.code(list)),
            (Role::Template(_), Some(list), _) => match TemplateShape::of(&self.outline.vm.heap, list) {
                TemplateShape::Questions => Node::Code(self.code(list)),
                TemplateShape::Lambda { names, body } => {
                    let vm = &mut self.outline.vm;
                    let slots: Vec<Slot> =
                        vm.heap.to_vec(names).into_iter().filter_map(|word| vm.name(word).ok()).collect();
                    slots.iter().for_each(|&name| vm.workspace.entry_mut(name).declared = true);
                    Code { names: slots.into_iter().map(|name| self.spelling(name)).collect(), ..self.code(body) }
                        .into()
                }
                TemplateShape::Text => self.node(input),
            },
            // A procedure's name is a template that calls it.
            (Role::Template(count @ 1..=2), None, Some(name)) if name.is_word() => {
                let heap = &mut self.outline.vm.heap;
                let data =
                    [&["?"][..], &["?1", "?2"]][count - 1].iter().map(|datum| heap.word(datum)).collect::<Vec<_>>();
                let list = heap.prepend(&[&['('.into(), name][..], &data, &[')'.into()]].concat(), List::EMPTY);
                Node::Code(self.code(list))
            }
            _ => self.node(input),
        }
    }

    fn expression(&mut self, item: Value) -> Node {
        let list = item.as_list().unwrap_or_else(|| self.outline.vm.heap.cons(item, List::EMPTY));
        Node::Code(self.code(list))
    }

    /// See [`Call`]. A list that is not literal, or has the wrong shape, is left as something that is run.
    fn take_apart(&mut self, made: &mut Call, call: &compile::Call, form: Option<Form>) {
        let Some(form @ (Form::For | Form::Cond | Form::CondPairs | Form::Case)) = form else { return };
        let index = usize::from(form == Form::Case);
        let items = call.inputs[index].literal_list().map(|list| self.outline.vm.heap.to_vec(list));
        let parts = items.and_then(|items| match (form, &items[..]) {
            (Form::For, [name, numbers @ ..]) if (2..=3).contains(&numbers.len()) => {
                let name = self.outline.vm.name(*name).ok().map(|name| Node::word(&self.spelling(name)))?;
                Some(std::iter::once(name).chain(numbers.iter().map(|&number| self.expression(number))).collect())
            }
            (Form::For, _) => None,
            (Form::CondPairs, _) => {
                items.iter().map(|&part| (items.len() % 2 == 0).then(|| self.expression(part))).collect()
            }
            _ => items
                .iter()
                .map(|clause| self.clause(clause.as_cell()?, form))
                .collect::<Option<Vec<_>>>()
                .map(|pairs| pairs.concat()),
        });
        match parts {
            Some(parts) => {
                made.inputs.splice(index..=index, parts);
                made.runs = (1..made.inputs.len()).filter(|_| form == Form::For).collect();
            }
            None => made.runs.push(index),
        }
    }

    fn clause(&mut self, clause: List, form: Form) -> Option<[Node; 2]> {
        let heap = &self.outline.vm.heap;
        let (test, body) = (heap.first(clause), heap.rest(clause));
        let test = match heap.truth(test).or(heap.is_keyword(test, "else").then_some(true)) {
            Some(truth) => Node::word(if truth { "true" } else { "false" }),
            None if form == Form::Case => Node::Literal(self.datum(test, 0)?),
            None => self.expression(test),
        };
        Some([test, Node::Code(self.code(body))])
    }
}

impl From<Code> for Node {
    fn from(code: Code) -> Node {
        Node::Code(code)
    }
}

impl Outline<'_> {
    /// `runs` are the inputs of the program's own procedures that are lists to be run.
    pub fn program(&mut self, runs: &FxHashSet<(String, usize)>) -> Program {
        loop {
            let items = TreeBuilder::new(self, runs).items();
            let program = Program {
                items,
                faults: self.faults.clone(),
                comments: self.comments.clone(),
                names: self.vm.procedure_names(),
            };
            let unknown: FxHashSet<String> = program
                .calls()
                .iter()
                .filter(|call| call.callee == Callee::Unknown)
                .map(|call| call.name.to_lowercase())
                .collect();
            let profile = &self.vm.spoken.profile;
            let files = unknown
                .iter()
                .take(MOST_FILES)
                .flat_map(|name| profile.autoload_suffixes().map(move |suffix| format!("{name}{suffix}")));
            if files.filter(|file| self.include(file)).count() == 0 {
                return program;
            }
        }
    }

    /// A procedure that comes with the dialect, as if it all stood at one place.
    pub fn library_definition(&mut self, name: &str, at: usize) -> Option<Definition> {
        let (word, scope) = (self.vm.heap.word(name), self.vm.scope());
        let procedure = match self.vm.workspace.meaning_of(&mut self.vm.heap, word, scope.dialect)? {
            Meaning::Procedure(procedure) => procedure,
            Meaning::List(list) => {
                Procedure::from_list(&mut self.vm.heap, &mut self.vm.workspace, word, list, scope).ok()?.into()
            }
            Meaning::Builtin(_) => return None,
        };
        Some(TreeBuilder::new(self, &Default::default()).definition(&procedure, at, at))
    }

    /// Whether a name stands for a procedure that comes with the dialect.
    fn is_ours(&self, name: Slot) -> bool {
        let vm = &self.vm;
        match vm.workspace.meaning(&vm.heap, name, vm.scope()) {
            Some(Meaning::Procedure(procedure)) => {
                procedure.lines.iter().all(|&line| !vm.heap.origin(line).is_known()) && procedure.source.len() > 1
            }
            Some(Meaning::List(list)) => !vm.heap.origin(list).is_known(),
            _ => false,
        }
    }
}
