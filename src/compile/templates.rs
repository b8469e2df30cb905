//! `map`, `filter` and the other tools that take a template. Each is always a loop in line; a literal template is
//! compiled into the loop, and any other is applied from it.

use super::emit::Branch;
use super::expressions::Slots;
use super::parse::{Call, Expr};
use super::{Callee, Compiler, Helper, Opcode, Target};
use crate::error::{Error, Kind};
use crate::value::{Heap, List, Value};
use crate::workspace::{Form, Slot};

/// The ways to write a template as a list.
pub enum TemplateShape {
    /// `[? * ?]`
    Questions,
    /// `[[x] :x * :x]`
    Lambda { names: List, body: List },
    /// `[[x] [output :x * :x]]`
    Text,
}

impl TemplateShape {
    pub fn of(heap: &Heap, template: List) -> TemplateShape {
        let body = heap.rest(template);
        match heap.first(template).as_list() {
            Some(_) if body.is_empty() => TemplateShape::Questions,
            Some(_) if heap.items(body).all(|line| line.as_list().is_some()) => TemplateShape::Text,
            Some(names) => TemplateShape::Lambda { names, body },
            None => TemplateShape::Questions,
        }
    }
}

enum Template {
    /// The data go into `slots`, which the loop binds, and then the body runs.
    Inline {
        slots: Vec<Slot>,
        body: List,
    },
    Named {
        callee: Callee,
        spelled: Value,
    },
    /// The slot holds the template.
    Applied(Slot),
}

impl Compiler<'_> {
    /// Evaluates an input that is a template for `count` data.
    fn template(&mut self, input: &Expr, count: usize, call: &Call) -> Template {
        let known = input.constant().and_then(|value| match value.as_list() {
            Some(list) => self.inline_template(list, count),
            None => {
                let (callee, meaning) = self.callee(value)?;
                let arity = meaning.arity(self.heap);
                (arity.least..=arity.most).contains(&count).then_some(Template::Named { callee, spelled: value })
            }
        });
        known.unwrap_or_else(|| Template::Applied(self.stable(input, call.spelled)))
    }

    fn inline_template(&mut self, list: List, count: usize) -> Option<Template> {
        match TemplateShape::of(self.heap, list) {
            TemplateShape::Questions if count <= 2 => Some(Template::Inline {
                slots: [Slot::QUESTION[0], Slot::QUESTION[1], Slot::MORE_QUESTIONS].into(),
                body: list,
            }),
            TemplateShape::Lambda { names, body } => {
                self.structure(list);
                let words = self.structure(names);
                let slots = words.into_iter().map(|word| self.name(word)).collect::<Option<Vec<_>>>()?;
                (slots.len() == count).then_some(Template::Inline { slots, body })
            }
            _ => None,
        }
    }

    /// Binds what a loop and its templates need, compiles the loop, and unbinds it all.
    fn with_templates(&mut self, templates: &[&Template], data: Slot, compile: impl FnOnce(&mut Self)) {
        self.bind(Slot::REST, data, true);
        self.bind(Slot::POSITION, Slot::ZERO, false);
        for template in templates {
            if let Template::Inline { slots, .. } = template {
                slots.iter().for_each(|&slot| self.bind(slot, Slot::NOTHING, false));
            }
        }
        self.bindings += 1;
        // `break` must not jump over the unbinding.
        let loops = std::mem::take(&mut self.loops);
        compile(self);
        self.loops = loops;
        self.bindings -= 1;
        self.unbind(Slot::REST);
    }

    /// Fills a template's slots, and gives the expression that evaluates it.
    fn fill(&mut self, template: &Template, data: &[Slot], call: &Call) -> Expr {
        let inputs = data.iter().map(|&slot| Expr::Variable(slot));
        match *template {
            Template::Inline { ref slots, body } => {
                slots.iter().zip(data).for_each(|(&slot, &datum)| self.copy(slot, datum));
                Expr::List(body)
            }
            Template::Named { callee, spelled } => Call::new(callee, spelled, inputs.collect(), call.origin),
            Template::Applied(slot) => {
                let inputs = std::iter::once(Expr::Variable(slot)).chain(inputs).collect();
                Call::new(Callee::Helper(Helper::Apply), call.spelled, inputs, call.origin)
            }
        }
    }

    /// Runs `body` for each item of [`Slot::REST`], which it finds in `item`.
    fn each(&mut self, item: Slot, call: &Call, body: impl FnOnce(&mut Self)) {
        let next = self.label();
        self.jump(next);
        let top = self.label_here();
        body(self);
        self.place(next);
        let site = self.site(Callee::None, call.spelled, &[], Target::NOTHING);
        let instruction = self.emit_jump(Opcode::Next, top, Slot::REST, item);
        (instruction.flag, instruction.site) = (true, site);
    }

    /// Takes the next item of a data input that must have one.
    fn take_item(&mut self, cursor: Slot, item: Slot, call: &Call) {
        let (taken, site) = (self.label(), self.site(Callee::None, call.spelled, &[], Target::NOTHING));
        self.emit_jump(Opcode::Next, taken, cursor, item).site = site;
        self.fail(Error::about(Kind::OutOfRange, Value::EMPTY_LIST).by(call.spelled), Target::NOTHING);
        self.place(taken);
    }

    /// `foreach`, `map`, `map.se`, `filter` and `find`.
    pub(super) fn walk(&mut self, form: Form, call: &Call, target: Target) {
        let count = call.inputs.len() - 1;
        let data_of = |compiler: &mut Self, inputs: &[Expr]| -> Slots {
            inputs.iter().map(|input| compiler.temporary_for(input, call.spelled)).collect()
        };
        let (template, data) = if form == Form::Foreach {
            let data = data_of(self, &call.inputs[..count]);
            (self.template(&call.inputs[count], count, call), data)
        } else {
            (self.template(&call.inputs[0], count, call), data_of(self, &call.inputs[1..]))
        };
        let items: Slots = data.iter().map(|_| self.take_temporary()).collect();
        let [head, last] = [(); 2].map(|()| self.temporary_for(&Expr::Constant(Value::EMPTY_LIST), call.spelled));
        self.with_templates(&[&template], data[0], |compiler| {
            let found = compiler.label();
            if count > 1 {
                compiler.bind(Slot::MORE_RESTS, Slot::NOTHING, false);
            }
            compiler.each(items[0], call, |compiler| {
                if count > 1 {
                    (1..count).for_each(|index| compiler.take_item(data[index], items[index], call));
                    compiler.helper(
                        Helper::List,
                        call.spelled,
                        &data[1..],
                        Target::value(Slot::MORE_RESTS, call.spelled),
                    );
                }
                let body = compiler.fill(&template, &items, call);
                match form {
                    Form::Foreach => compiler.expression(&body, Target::NOTHING),
                    Form::Map | Form::MapSentence => {
                        let result = compiler.next_temporary();
                        compiler.expression(&body, Target::value(result, call.spelled));
                        compiler.emit(Opcode::Collect, result, head, last).flag = form == Form::MapSentence;
                    }
                    _ => {
                        let skip = compiler.label();
                        compiler.branch(&body, Branch { when: false, label: skip, consumer: call.spelled });
                        if form == Form::Filter {
                            compiler.emit(Opcode::Collect, items[0], head, last);
                        } else {
                            compiler.copy(head, items[0]);
                            compiler.jump(found);
                        }
                        compiler.place(skip);
                    }
                }
            });
            compiler.place(found);
        });
        match form {
            Form::Foreach => self.no_result(call.spelled, target),
            Form::Map | Form::Filter => self.helper(Helper::SameSort, call.spelled, &[head, data[0]], target),
            _ => self.result(head, target),
        }
    }

    pub(super) fn reduce(&mut self, call: &Call, target: Target) {
        let template = self.template(&call.inputs[0], 2, call);
        let data = self.temporary_for(&call.inputs[1], call.spelled);
        self.helper(Helper::Reversed, call.spelled, &[data], Target::value(data, call.spelled));
        let [item, total] = [(); 2].map(|()| self.take_temporary());
        self.with_templates(&[&template], data, |compiler| {
            compiler.take_item(Slot::REST, total, call);
            compiler.each(item, call, |compiler| {
                let body = compiler.fill(&template, &[item, total], call);
                compiler.expression(&body, Target::value(total, call.spelled));
            });
        });
        self.result(total, target);
    }

    /// The inputs are a count or an end test, pairs of a template and its start, and perhaps a final template.
    pub(super) fn cascade(&mut self, call: &Call, target: Target) {
        let count = (call.inputs.len() - 1) / 2;
        let end = self.stable(&call.inputs[0], call.spelled);
        let inline_end = call.inputs[0].literal_list().and_then(|list| self.inline_template(list, count));
        let end_test = inline_end.unwrap_or(Template::Applied(end));
        let (mut templates, mut values) = (Vec::new(), Slots::new());
        for pair in call.inputs[1..].chunks(2) {
            templates.push(self.template(&pair[0], count, call));
            values.extend(pair.get(1).map(|start| self.temporary_for(start, call.spelled)));
        }
        let counted = self.converted(Helper::IsNumber, vec![Expr::Variable(end)], call);
        let rounds = self.take_temporary();
        let results: Slots = values.iter().map(|_| self.take_temporary()).collect();
        let all: Vec<&Template> = templates.iter().chain([&end_test]).collect();
        self.with_templates(&all, Slot::EMPTY_LIST, |compiler| {
            let [tested, round, done] = [(); 3].map(|()| compiler.label());
            let top = compiler.label_here();
            compiler.emit(Opcode::Add, Slot::POSITION, Slot::POSITION, Slot::ONE);
            compiler.test(counted, Branch { when: false, label: tested, consumer: call.spelled });
            compiler.helper(Helper::Rounds, call.spelled, &[end], Target::value(rounds, call.spelled));
            compiler.emit_jump(Opcode::IfLess, done, rounds, Slot::POSITION).flag = true;
            compiler.jump(round);
            compiler.place(tested);
            let test = compiler.fill(&end_test, &values, call);
            compiler.branch(&test, Branch { when: true, label: done, consumer: call.spelled });
            compiler.place(round);
            for (template, &result) in templates.iter().zip(&results) {
                let body = compiler.fill(template, &values, call);
                compiler.expression(&body, Target::value(result, call.spelled));
            }
            values.iter().zip(&results).for_each(|(&value, &result)| compiler.copy(value, result));
            compiler.jump(top);
            compiler.place(done);
            if let Some(last) = templates.get(count) {
                let body = compiler.fill(last, &values, call);
                compiler.expression(&body, Target::value(values[0], call.spelled));
            }
        });
        self.result(values[0], target);
    }
}
