//! What sorts of value an expression may have. All variables of one name count as one, wherever they are set.

use crate::tools::tree::{Call, Callee, Datum, Definition, Node, Program, Statement};
use rustc_hash::FxHashMap;

pub const WHOLE: u8 = 1;
/// A number that may have a point; or a word that has been made of one.
pub const FRACTION: u8 = 2;
pub const TRUTH: u8 = 4;
pub const WORD: u8 = 8;
pub const LIST: u8 = 16;
/// A fraction that has come from a turtle, which rounds it as its dialect has it.
pub const MEASURE: u8 = 32;
/// A number in the millions or more that the program spells out, or has worked out from such a one.
pub const LARGE: u8 = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Kind {
    pub own: u8,
    /// The sorts that the items of a list may have, however deep.
    pub inside: u8,
}

impl Kind {
    const fn plain(own: u8) -> Kind {
        Kind { own, inside: 0 }
    }

    /// What comes from outside the program.
    const READ: Kind = Kind { own: WHOLE | WORD | LIST, inside: WHOLE | WORD | LIST };

    pub fn has(self, sorts: u8) -> bool {
        (self.own | self.inside) & sorts != 0
    }

    /// Whether it is sure to be a number with a point.
    pub fn is_fraction(self) -> bool {
        self.own & !(MEASURE | LARGE) == FRACTION
    }

    fn or(self, other: Kind) -> Kind {
        Kind { own: self.own | other.own, inside: self.inside | other.inside }
    }

    fn listed(self) -> Kind {
        Kind { own: LIST, inside: self.own | self.inside }
    }

    /// A word that is made of this, or is a part of it.
    fn spelled(self) -> Kind {
        Kind::plain(if self.own & !LIST == 0 { 0 } else { WHOLE | WORD | self.own & (FRACTION | TRUTH | MEASURE) })
    }

    fn member(self) -> Kind {
        Kind { own: self.inside, inside: if self.inside & LIST == 0 { 0 } else { self.inside } }.or(self.spelled())
    }

    fn part(self) -> Kind {
        Kind { own: self.own & LIST, ..self }.or(self.spelled())
    }

    fn of(datum: &Datum) -> Kind {
        match datum {
            Datum::Word(word) if word.contains('.') && word.parse::<f64>().is_ok() => Kind::plain(WORD | FRACTION),
            Datum::Word(_) => Kind::plain(WORD),
            Datum::Number(number, is_decimal) => {
                Kind::plain(if *is_decimal { FRACTION } else { WHOLE } | if number.abs() >= 1e6 { LARGE } else { 0 })
            }
            Datum::List(items) | Datum::Array(items, _) => {
                items.iter().map(Kind::of).fold(Kind::default(), Kind::or).listed()
            }
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Kinds {
    variables: FxHashMap<String, Kind>,
    outputs: FxHashMap<String, Kind>,
    /// The sorts that the data of templates may have.
    data: Kind,
    /// The sorts of what is kept in properties and arrays, and under names that are worked out.
    stored: Kind,
}

impl Kinds {
    /// `key` gives the name that a word spells.
    pub fn infer<'a>(program: &'a Program, library: &'a [Definition], key: &impl Fn(&str) -> String) -> Kinds {
        let definitions: FxHashMap<&str, &Definition> =
            program.definitions().chain(library).map(|definition| (&*definition.name, definition)).collect();
        let bodies = program.definitions().chain(library).map(|definition| (&*definition.name, &definition.body[..]));
        let bodies: Vec<(&str, &[Statement])> =
            bodies.chain(program.items.iter().map(|(item, _)| ("", item.statements()))).collect();
        let mut kinds = Kinds::default();
        for definition in definitions.values() {
            let unset = definition.locals.iter().filter(|name| !super::names::is_set_first(&definition.body, name));
            unset
                .chain(definition.optional.iter().map(|(name, _)| name))
                .for_each(|name| kinds.set(name, Kind::plain(LIST)));
        }
        loop {
            let before = kinds.clone();
            for &(name, body) in &bodies {
                crate::tools::tree::calls(body).into_iter().for_each(|call| kinds.learn(call, name, &definitions, key));
            }
            if kinds == before {
                return kinds;
            }
        }
    }

    fn set(&mut self, variable: &str, kind: Kind) {
        let known = self.variables.entry(variable.into()).or_default();
        *known = known.or(kind);
    }

    fn learn(
        &mut self,
        call: &Call,
        within: &str,
        definitions: &FxHashMap<&str, &Definition>,
        key: &impl Fn(&str) -> String,
    ) {
        let inputs: Vec<Kind> = call.inputs.iter().map(|input| self.of(input, key)).collect();
        let (last, all) =
            (inputs.last().copied().unwrap_or_default(), inputs.iter().copied().fold(Kind::default(), Kind::or));
        let mut assign = |name: &Node, kind: Kind| match name.as_word() {
            Some(name) => self.set(&key(name), kind),
            None => self.stored = self.stored.or(kind),
        };
        match call.operation() {
            "variable.make" | "variable.local_make" => assign(&call.inputs[0], last),
            "variable.name" => assign(&call.inputs[1], inputs[0]),
            "variable.push" | "variable.queue" => assign(&call.inputs[0], last.listed()),
            "control.for" => assign(
                &call.inputs[0],
                Kind::plain(
                    WHOLE | inputs[1..inputs.len() - 1].iter().fold(0, |sorts, kind| sorts | kind.own & FRACTION),
                ),
            ),
            "control.output" | "control.maybe_output" => {
                let known = self.outputs.entry(within.into()).or_default();
                *known = known.or(last);
            }
            name if name.starts_with("property.put")
                || name.contains("set_item")
                || name.starts_with("list.replace") =>
            {
                self.stored = self.stored.or(last)
            }
            name if name.starts_with("template.") => {
                let data = (0..inputs.len())
                    .filter(|index| !call.runs.contains(index))
                    .fold(Kind::default(), |kind, index| kind.or(inputs[index].member()));
                let data = if matches!(name, "template.cascade" | "template.invoke" | "template.reduce") {
                    data.or(all)
                } else {
                    data
                };
                self.data = self.data.or(data);
                let templates = call
                    .inputs
                    .iter()
                    .filter_map(|input| if let Node::Code(code) = input { Some(&code.names) } else { None });
                templates.flatten().for_each(|name| self.set(name, data));
            }
            _ => {
                let Some(definition) = definitions.get(&*key(&call.name)).filter(|_| call.operation().is_empty())
                else {
                    return;
                };
                let optional = definition.optional.iter().map(|(name, _)| name);
                definition.required.iter().chain(optional).zip(inputs).for_each(|(name, kind)| self.set(name, kind));
                definition.rest.iter().for_each(|name| self.set(name, all.listed()));
            }
        }
    }

    pub fn of(&self, node: &Node, key: &impl Fn(&str) -> String) -> Kind {
        match node {
            Node::Literal(datum) => Kind::of(datum),
            // One that is never set may be an input that is typed at the prompt.
            Node::Variable(name) => self.variables.get(name).copied().unwrap_or(Kind::plain(WHOLE)).or(self.stored),
            Node::Code(code) => code.statements.last().map(|last| self.of(&last.node, key)).unwrap_or_default(),
            Node::Call(call) => match call.callee {
                Callee::Operation(name) => {
                    let inputs: Vec<Kind> = call.inputs.iter().map(|input| self.of(input, key)).collect();
                    let kind = self.of_operation(name, call, &inputs, key);
                    let is_measured = name.starts_with("math.")
                        && kind.has(FRACTION)
                        && inputs.iter().any(|input| input.has(MEASURE));
                    let keeps_size = matches!(
                        name,
                        "math.sum"
                            | "math.difference"
                            | "math.product"
                            | "math.negate"
                            | "math.quotient"
                            | "math.abs"
                            | "math.int"
                            | "math.round"
                    );
                    let size = inputs.iter().filter(|_| keeps_size).fold(0, |size, input| size | input.own & LARGE);
                    kind.or(Kind::plain(size | if is_measured { MEASURE } else { 0 }))
                }
                Callee::Own | Callee::Library => self.outputs.get(&key(&call.name)).copied().unwrap_or_default(),
                Callee::Open | Callee::Unknown => Kind::READ,
            },
            Node::Fault(_) => Kind::default(),
        }
    }

    fn of_operation(&self, name: &str, call: &Call, inputs: &[Kind], key: &impl Fn(&str) -> String) -> Kind {
        let any = |kinds: &[Kind]| kinds.iter().copied().fold(Kind::default(), Kind::or);
        let (all, first, last) =
            (any(inputs), any(&inputs[..inputs.len().min(1)]), inputs.last().copied().unwrap_or_default());
        let (subject, verb) = name.split_once('.').unwrap_or_default();
        let is_test = ["is_", "has_", "less", "greater", "equal", "not", "holds", "before", "exists"]
            .iter()
            .any(|start| verb.starts_with(start))
            || [
                "and",
                "or",
                "exor",
                "zero",
                "negative",
                "positive",
                "between",
                "within",
                "same",
                "identical",
                "alphabetical",
                "at_end",
            ]
            .contains(&verb);
        match (subject, verb) {
            ("system", "nothing") => Kind::default(),
            _ if is_test => Kind::plain(TRUTH),
            (
                "math",
                "sum" | "difference" | "product" | "negate" | "abs" | "remainder" | "modulo" | "maximum" | "minimum"
                | "typed_quotient",
            ) => Kind::plain(if all.own & FRACTION == 0 {
                WHOLE
            } else if inputs.iter().any(|kind| kind.is_fraction()) {
                FRACTION
            } else {
                WHOLE | FRACTION
            }),
            ("math", "power") if matches!(call.inputs[1], Node::Literal(Datum::Number(0.0.., false))) => {
                Kind::plain(WHOLE | all.own & FRACTION)
            }
            (
                "math",
                "int" | "round" | "whole_quotient" | "whole_remainder" | "random" | "sign" | "ashift" | "lshift",
            )
            | (_, "count" | "count_of_list" | "repcount" | "code" | "first_code" | "which") => Kind::plain(WHOLE),
            ("math", _) if verb.starts_with("bit") => Kind::plain(WHOLE),
            ("math", "form") => Kind::plain(WORD),
            ("math", "iseq") => all.listed(),
            ("turtle" | "perspective", "position" | "xyz") => Kind::plain(FRACTION | MEASURE).listed(),
            ("turtle" | "perspective", _) => Kind::plain(FRACTION | MEASURE),
            ("math", "rseq") => Kind::plain(FRACTION).listed(),
            ("math", _) | (_, "scrunch" | "amiga_seconds") => Kind::plain(FRACTION),
            ("list", "list") => all.listed(),
            ("list", "sentence" | "fresh_sentence") => Kind { own: LIST, inside: all.inside | all.own & !LIST },
            ("list", "fput" | "lput" | "fput_on_list" | "lput_on_list" | "combine") => first.listed().or(last.part()),
            ("list", "first" | "last" | "item" | "item_of_list" | "pick") => {
                last.member().or(if last.has(LIST) { self.stored } else { Kind::default() })
            }
            ("list", _) => last.part(),
            ("word", "word" | "lowercase" | "uppercase" | "quoted") => all.spelled(),
            ("word", "char" | "byte" | "gensym") => Kind::plain(WORD),
            ("control", "if") => any(&inputs[1..]),
            ("control", "cond" | "cond_pairs") => {
                inputs.iter().skip(1).step_by(2).copied().fold(Kind::default(), Kind::or)
            }
            ("control", "case") => inputs.iter().skip(2).step_by(2).copied().fold(Kind::default(), Kind::or),
            ("control", "run" | "catch" | "if_true" | "if_false") | ("numbered_turtles", "ask") => last,
            ("control", "run_result") => last.listed(),
            ("control", _) => Kind::default(),
            ("template", "question") => self.data,
            ("template", "map") => first.listed().or(if last.own == LIST { Kind::default() } else { first.spelled() }),
            ("template", "map_sentence") => Kind { own: LIST, inside: first.inside | first.own & !LIST },
            ("template", "filter") => last.part(),
            ("template", "find") => last.member().or(Kind::plain(LIST)),
            ("template", _) => first.or(last.member()),
            ("variable", "thing" | "pop") => {
                let held = call.inputs[0]
                    .as_word()
                    .map_or(any(&self.variables.values().copied().collect::<Vec<_>>()), |name| {
                        self.of(&Node::Variable(key(name)), key)
                    });
                if verb == "pop" { held.member() } else { held.or(self.stored) }
            }
            ("property", _) => self.stored.or(Kind::plain(LIST)),
            _ => Kind::READ,
        }
    }
}
