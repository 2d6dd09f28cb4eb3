//! JSON: flat, whole and unabbreviated, so that depth is no problem for a reader.

use std::io;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::spelling::json::Spelled;
use super::writer::Bounded;
use crate::derivation::{Derivation, Equation, Failure, Phrase, Pointed, Sequence, Sheet, StepId};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::notation::Printer;
use crate::notation::plain::Plain;

/// That of every kind of JSON that `derive` writes.
pub const VERSION: u32 = 1;

/// `value` with each item of its outermost lists on a line of its own.
pub fn written(value: &impl Serialize, limits: Limits) -> Result<Vec<u8>, Error> {
    let mut bytes = Bounded::new(limits);
    // Only the writer, or a phrase that knows itself too long, can make it fail.
    value
        .serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, Spacing::default()))
        .map_err(|_| limits.passed(Limit::Output))?;
    bytes.push(b"\n")?;
    Ok(bytes.into_bytes())
}

/// Several derivations, each as it would be alone.
pub fn derivations<'a>(all: &[Derivation<'a>], printer: &Printer<'a>) -> Result<Vec<u8>, Error> {
    let mut bytes = Bounded::new(printer.options.limits);
    bytes.push(format!("{{\"version\": {VERSION}, \"derivations\": [\n").as_bytes())?;
    for (nth, one) in all.iter().enumerate() {
        bytes.push(if nth == 0 { b"" } else { b"," })?;
        bytes.push(&derivation(one, printer)?)?;
    }
    bytes.push(b"]}\n")?;
    Ok(bytes.into_bytes())
}

pub fn derivation<'a>(derivation: &Derivation<'a>, printer: &Printer<'a>) -> Result<Vec<u8>, Error> {
    #[derive(Serialize)]
    struct Document<'r, 'a, Nodes, Environments> {
        version: u32,
        status: &'static str,
        value: Option<Spelled<'r, 'a>>,
        root: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        failure: Option<Failed>,
        /// The nodes that are still to be shown.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        assumed: Vec<usize>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        given: Vec<Spelled<'r, 'a>>,
        nodes: Nodes,
        environments: Environments,
        definitions: Vec<Definition<'r, 'a>>,
    }

    #[derive(Serialize)]
    struct Failed {
        node: Option<usize>,
        reason: String,
    }

    #[derive(Serialize)]
    struct Environment<'r, 'a> {
        name: Spelled<'r, 'a>,
        parent: Spelled<'r, 'a>,
        bindings: Vec<Binding<'r, 'a>>,
    }

    let (order, mut places) = (derivation.with_hidden().collect::<Vec<_>>(), vec![0; derivation.steps.len()]);
    order.iter().enumerate().for_each(|(place, id)| places[id.0 as usize] = place);
    let places = &places;
    let spelled = |phrase| Spelled::Phrase(printer, phrase);
    let environment = |&map: &&'a Phrase<'a>| {
        let extension = map.extension()?;
        let bindings = extension
            .bindings
            .iter()
            .map(|&(name, value)| Binding { name: spelled(name), value: value.map(spelled) });
        Some(Environment {
            name: spelled(map),
            parent: spelled(extension.parent),
            bindings: bindings.collect(),
        })
    };
    let failed = |failure: Failure<'a>| Failed {
        node: failure.step.map(|id| places[id.0 as usize]),
        reason: Plain::UNICODE.line(printer.tokens().line(|out| printer.phrase(failure.reason, out))),
    };
    let given = order
        .iter()
        .map(|&id| &derivation[id])
        .filter(|step| step.is_given)
        .map(|step| Spelled::Judgment(printer, &step.judgment));
    let assumed = Vec::from_iter(derivation.assumptions().into_iter().map(|id| places[id.0 as usize]));
    let document = Document {
        version: VERSION,
        status: if assumed.is_empty() || derivation.failure.is_some() {
            status(derivation.failure)
        } else {
            "conditional"
        },
        assumed,
        given: derivation.hypotheses.iter().copied().map(spelled).chain(given).collect(),
        value: derivation[derivation.root()].judgment.outputs().next().map(spelled),
        root: 0,
        failure: derivation.failure.map(failed),
        nodes: List(order.iter().map(|&id| Node { derivation, id, places, printer })),
        environments: List(derivation.maps.iter().filter_map(environment)),
        definitions: definitions(&derivation.definitions, printer),
    };
    written(&document, printer.options.limits)
}

pub fn sequence<'a>(sequence: &Sequence<'a>, printer: &Printer<'a>) -> Result<Vec<u8>, Error> {
    #[derive(Serialize)]
    struct Document<'r, 'a> {
        version: u32,
        status: &'static str,
        value: Option<Spelled<'r, 'a>>,
        start: Spelled<'r, 'a>,
        steps: Vec<Rewritten<'r, 'a>>,
        definitions: Vec<Definition<'r, 'a>>,
    }

    #[derive(Serialize)]
    struct Rewritten<'r, 'a> {
        expr: Spelled<'r, 'a>,
        substitution: Option<Binding<'r, 'a>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        rules: Vec<&'a str>,
    }

    let spelled = |phrase| Spelled::Phrase(printer, phrase);
    let steps = sequence.rewrites.iter().map(|rewrite| Rewritten {
        expr: spelled(rewrite.result),
        rules: rewrite.rules.iter().map(|rule| rule.name).collect(),
        substitution: rewrite
            .substitution
            .map(|(name, value)| Binding { name: spelled(name), value: Some(spelled(value)) }),
    });
    let document = Document {
        version: VERSION,
        status: status(sequence.end.err()),
        value: sequence.end.ok().map(spelled),
        start: spelled(sequence.start),
        steps: steps.collect(),
        definitions: definitions(&sequence.definitions, printer),
    };
    written(&document, printer.options.limits)
}

pub fn rules<'a>(sheet: &Sheet<'a>, printer: &Printer<'a>) -> Result<Vec<u8>, Error> {
    #[derive(Serialize)]
    struct Document<'r, 'a> {
        version: u32,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        syntax: Vec<Sort<'r, 'a>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        functions: Vec<Vec<Clause<'r, 'a>>>,
        rules: Vec<Stated<'r, 'a>>,
    }

    #[derive(Serialize)]
    struct Sort<'r, 'a> {
        names: Spelled<'r, 'a>,
        productions: Vec<Spelled<'r, 'a>>,
    }

    #[derive(Serialize)]
    struct Clause<'r, 'a> {
        left: Spelled<'r, 'a>,
        right: Spelled<'r, 'a>,
        condition: Option<Spelled<'r, 'a>>,
    }

    #[derive(Serialize)]
    struct Stated<'r, 'a> {
        rule: &'a str,
        above: Vec<Spelled<'r, 'a>>,
        conclusion: Spelled<'r, 'a>,
    }

    let (spelled, style) = (|phrase| Spelled::Phrase(printer, phrase), printer.options.style);
    let syntax = sheet.syntax.iter().map(|sort| Sort {
        names: spelled(sort.names),
        productions: sort.alternatives.iter().copied().map(spelled).collect(),
    });
    let rules = sheet.schemas.iter().map(|schema| Stated {
        rule: schema.rule.name,
        above: schema
            .above
            .iter()
            .filter(|above| above.is_said_in(style))
            .map(|above| spelled(above.phrase))
            .collect(),
        conclusion: spelled(schema.conclusion),
    });
    let clause = |it: &Equation<'a>| Clause {
        left: spelled(it.left),
        right: spelled(it.right),
        condition: it.condition.map(spelled),
    };
    let functions = sheet.functions.iter().map(|clauses| clauses.iter().map(clause).collect()).collect();
    written(
        &Document { version: VERSION, syntax: syntax.collect(), functions, rules: rules.collect() },
        printer.options.limits,
    )
}

fn status(failure: Option<Failure>) -> &'static str {
    failure.map_or("derived", |failure| if failure.diverges { "diverges" } else { "stuck" })
}

#[derive(Serialize)]
struct Binding<'r, 'a> {
    name: Spelled<'r, 'a>,
    value: Option<Spelled<'r, 'a>>,
}

#[derive(Serialize)]
struct Definition<'r, 'a> {
    name: Spelled<'r, 'a>,
    expr: Spelled<'r, 'a>,
}

fn definitions<'r, 'a>(named: &[&'a Phrase<'a>], printer: &'r Printer<'a>) -> Vec<Definition<'r, 'a>> {
    let definition = |&phrase| Definition {
        name: Spelled::Phrase(printer, phrase),
        expr: Spelled::Meaning(printer, phrase),
    };
    named.iter().map(definition).collect()
}

/// A step, with a field for each slot of its judgment.
struct Node<'r, 'a> {
    derivation: &'r Derivation<'a>,
    id: StepId,
    /// The place of each step in the list of nodes.
    places: &'r [usize],
    printer: &'r Printer<'a>,
}

impl Serialize for Node<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (step, spelled) = (&self.derivation[self.id], |phrase| Spelled::Phrase(self.printer, phrase));
        let mut node = serializer.serialize_map(None)?;
        node.serialize_entry("rule", step.rule.name)?;
        for (slot, phrase) in step.judgment.form.slots.iter().zip(&step.judgment.phrases) {
            slot.field.iter().try_for_each(|field| node.serialize_entry(field, &phrase.map(spelled)))?;
        }
        node.serialize_entry(
            "premises",
            &Vec::from_iter(step.premises().map(|id| self.places[id.0 as usize])),
        )?;
        node.serialize_entry(
            "conditions",
            &Vec::from_iter(step.conditions().map(|condition| spelled(condition.phrase))),
        )?;
        node.serialize_entry("judgment", &Spelled::Judgment(self.printer, &step.judgment))?;
        let Pointed { is_folded, is_cut, is_highlighted, note } = step.pointed;
        let flags = [("folded", is_folded), ("cut", is_cut), ("highlighted", is_highlighted)];
        flags
            .iter()
            .filter(|(_, is_set)| *is_set)
            .try_for_each(|(field, _)| node.serialize_entry(field, &true))?;
        note.iter().try_for_each(|note| node.serialize_entry("note", note))?;
        node.end()
    }
}

/// A list that is made as it is written.
struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

#[derive(Default)]
struct Spacing {
    /// How many lists are open.
    lists: usize,
    has_closed_list: bool,
}

impl serde_json::ser::Formatter for Spacing {
    fn begin_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.lists += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.lists -= 1;
        self.has_closed_list = true;
        out.write_all(b"]")
    }

    fn begin_array_value<W: ?Sized + io::Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        out.write_all(match (self.lists, is_first) {
            (1, true) => b"\n  ",
            (1, false) => b",\n  ",
            (_, true) => b"",
            (_, false) => b", ",
        })
    }

    fn begin_object_key<W: ?Sized + io::Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        out.write_all(match (is_first, self.lists == 0 && self.has_closed_list) {
            (true, _) => b"",
            (false, true) => b",\n ",
            (false, false) => b", ",
        })
    }

    fn begin_object_value<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
