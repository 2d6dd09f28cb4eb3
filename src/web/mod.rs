//! All that the web page asks of the library: a request in JSON, and a reply in JSON.

mod catalog;
mod practice;
mod protocol;

use base64::Engine;
use protocol::{Grade, Job, Place, Remark, Reply, Request, units};

use crate::check::{self, Checker, Task};
use crate::error::{Error, ErrorKind};
use crate::limits::Limits;
use crate::options::{Choice, Format, Length, Options, System, Unit};
use crate::output::Output;
use crate::slides::{Aspect, DeckOptions};
use crate::source::{self, Input, Sources};
use crate::system::file::Sections;
use crate::{pipeline, stack};

/// The page's editors. Messages call each text by these names.
const PROGRAM: &str = "program";
const RULES: &str = "rules";
const DERIVATION: &str = "derivation";
/// Below this width in ems, slides are 4:3.
const LEAST_WIDE: f32 = 36.0;

/// The reply to `request`.
pub fn answer(request: &[u8]) -> Vec<u8> {
    let reply = match serde_json::from_slice::<Request>(request) {
        Ok(request) => stack::grow(|| request.reply()),
        Err(cause) => {
            Reply { message: Some(format!("error: the request cannot be read: {cause}")), ..Reply::default() }
        }
    };
    serde_json::to_vec(&reply).unwrap_or_default()
}

impl Request {
    fn reply(&self) -> Reply {
        let reply = self.work().unwrap_or_else(|error| self.failed(Reply::default(), &error));
        Reply { rules: self.rule_names(), ..reply }
    }

    fn work(&self) -> Result<Reply, Error> {
        if let Job::Catalog = self.job {
            return Ok(Reply { catalog: Some(catalog::catalog()?), ..Reply::default() });
        }
        let (input, plain) = (
            Input { name: PROGRAM, text: &self.program },
            Options { system: self.system()?, limits: self.limits(), ..Options::default() },
        );
        let width = Some(Length(Unit::Ems(self.width.clamp(12.0, 200.0))));
        let shown = Options { format: Format::Html, is_part_of_page: true, width, ..plain.clone() };
        match &self.job {
            Job::Catalog | Job::Tree => Ok(self.showing(&pipeline::derive(input, &shown)?)),
            Job::Steps => {
                let deck = DeckOptions {
                    aspect: (self.width < LEAST_WIDE).then_some(Aspect::Classic),
                    ..DeckOptions::default()
                };
                Ok(self.showing(&pipeline::slides(
                    &[input],
                    &deck,
                    &Options { format: Format::Html, ..plain },
                )?))
            }
            Job::Export { format } => {
                let format = Format::from_word(format)
                    .ok_or_else(|| Error::usage(format!("there is no format `{format}`")))?;
                let output = pipeline::derive(input, &Options { format, ..plain })?;
                Ok(Reply {
                    file: Some(base64::engine::general_purpose::STANDARD.encode(output.bytes())),
                    ..Reply::default()
                })
            }
            Job::Practise { exercise, answers } => practice::practise(input, exercise, answers, &shown),
            Job::Check { derivation, .. } if derivation.trim().is_empty() => {
                Ok(Reply { html: Some(String::new()), ..Reply::default() })
            }
            Job::Check { derivation, against } => {
                self.checked(derivation, *against, &Options { names: false, ..shown })
            }
        }
    }

    fn system(&self) -> Result<Option<System>, Error> {
        match &self.rules {
            Some(rules) => System::from_text(RULES, rules).map(Some),
            None if self.system == System::BUILT_IN => Ok(None),
            None => System::shipped(&self.system).map(Some),
        }
    }

    /// Lower than the command line's, since a page must answer as one types. Each overflow halves what bounds depth.
    fn limits(&self) -> Limits {
        let halved = |limit: usize| (limit >> self.overflows.min(16)).max(1);
        Limits {
            input: halved(100_000),
            nesting: halved(1000),
            nodes: halved(20_000),
            digits: 10_000,
            output: 8_000_000,
            ..Limits::default()
        }
    }

    fn showing(&self, output: &Output) -> Reply {
        let remarks =
            output.warnings().iter().map(|warning| Remark::new(Grade::Note, format!("warning: {warning}")));
        let reply =
            Reply { html: output.text().map(str::to_owned), remarks: remarks.collect(), ..Reply::default() };
        output.failure().into_iter().fold(reply, |reply, failure| self.failed(reply, failure))
    }

    fn checked(&self, text: &str, is_set: bool, options: &Options) -> Result<Reply, Error> {
        let (arenas, task) =
            (check::Arenas::default(), Task { program: is_set.then_some(&self.program), ..Task::default() });
        let (marks, output) = Checker::new(&arenas, task, options)?
            .hand_back(Input { name: DERIVATION, text }, check::Folder::default())?;
        let lines = Vec::from_iter(source::lines(text));
        let places = marks.findings().iter().filter(|finding| finding.is_wrong()).filter_map(|finding| {
            let &(start, line) = lines.get(finding.line() - 1)?;
            let column =
                finding.column().and_then(|column| line.char_indices().nth(column - 1)).map(|(at, _)| at);
            let from = column.unwrap_or(line.len() - line.trim_start().len());
            // In a drawn tree, another step may follow in the same line.
            let step =
                column.and_then(|_| line[from..].split("   ").next()).unwrap_or(&line[from..]).trim_end();
            let (from, to) = (units(text, start + from), units(text, start + from + step.len()));
            Some(Place { editor: DERIVATION, from, to, message: finding.to_string() })
        });
        let grade = if marks.is_correct() {
            Grade::Right
        } else if marks.wrong() > 0 {
            Grade::Wrong
        } else {
            Grade::Note
        };
        Ok(Reply {
            places: places.collect(),
            remarks: vec![Remark::new(grade, marks.summary())],
            ..self.showing(&output)
        })
    }

    fn failed(&self, reply: Reply, error: &Error) -> Reply {
        let place = |place: crate::error::Place| {
            let (editor, text) = match (place.file, &self.job) {
                (PROGRAM | "--against", _) => (PROGRAM, &*self.program),
                (DERIVATION, Job::Check { derivation, .. }) => (DERIVATION, &**derivation),
                (file, _) => (RULES, self.source().filter(|(name, _)| name == file)?.1),
            };
            let message = if place.label.is_empty() { error.title() } else { place.label }.to_owned();
            Some(Place {
                editor,
                from: units(text, place.range.start),
                to: units(text, place.range.end),
                message,
            })
        };
        let error = match error.kind() {
            ErrorKind::Limit => error
                .clone()
                .note("that flag is the command line's, whose limits are higher than this page's"),
            _ => error.clone(),
        };
        Reply {
            places: error.places().filter_map(place).collect(),
            message: Some(error.to_string()),
            ..reply
        }
    }

    /// The name and the text of the rule file that the page shows.
    fn source(&self) -> Option<(String, &str)> {
        let name = if self.system == System::BUILT_IN { "rcfae" } else { &self.system };
        let shipped = || {
            crate::system::SHIPPED
                .iter()
                .find(|own| own.name == name)
                .map(|own| (format!("<{name}>"), own.text))
        };
        self.rules.as_deref().map(|rules| (RULES.to_owned(), rules)).or_else(shipped)
    }

    fn rule_names(&self) -> Option<Vec<(String, usize)>> {
        let (_, text) = self.source()?;
        let sections = Sections::read(Sources::default().add(RULES, text)).ok()?;
        Some(
            sections
                .rules
                .iter()
                .take(1000)
                .map(|rule| (rule.name.text.to_owned(), units(text, rule.name.span().start)))
                .collect(),
        )
    }
}
