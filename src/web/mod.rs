//! All that the web page asks of the library: a request in JSON, and a reply in JSON.

mod building;
mod catalog;
mod messages;
mod pointing;
mod practice;
mod protocol;
mod rule_files;

use base64::Engine;
use messages::{DERIVATION, PROGRAM, RULES};
use protocol::{Grade, Job, Place, Remark, Reply, Request, units};

use crate::check::{self, Checker, Task};
use crate::error::Error;
use crate::limits::Limits;
use crate::options::{Choice, Format, Length, Options, System, Unit};
use crate::output::Output;
use crate::pipeline::Reduced;
use crate::slides::DeckOptions;
use crate::source::{self, Input};
use crate::{pipeline, stack};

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
        let system = match self.system() {
            Ok(system) => system,
            Err(error) => return messages::failed(Reply::default(), &error, self, None),
        };
        let reply = self
            .work(&system)
            .unwrap_or_else(|error| messages::failed(Reply::default(), &error, self, Some(&system)));
        Reply {
            rules: Some(rule_files::rules(&system)),
            signs: Some(rule_files::signs(&system, self.is_built_in())),
            ..reply
        }
    }

    fn work(&self, system: &System) -> Result<Reply, Error> {
        let plain = Options {
            system: (!self.is_built_in()).then(|| system.clone()),
            limits: self.limits(),
            ..Options::default()
        };
        let width = Some(Length(Unit::Ems(self.width.clamp(12.0, 200.0))));
        let shown = Options { format: Format::Html, is_part_of_page: true, width, ..plain.clone() };
        // A student who works on a term must see it, and an answer must mean the same at every width.
        let unabbreviated = Options { names: false, ..shown.clone() };
        let (output, reply) = match &self.job {
            Job::Catalog => return Ok(Reply { catalog: Some(catalog::catalog()?), ..Reply::default() }),
            Job::Export { format, of } => {
                let format = Format::from_word(format)
                    .ok_or_else(|| Error::usage(format!("there is no format `{format}`")))?;
                // Nothing waits for a file as one types, and each pixel of a picture counts as a byte.
                let limits = Limits { output: Limits::default().output, ..plain.limits };
                let (output, _) = self.made(of, system, &Options { format, limits, ..plain })?;
                let file = Some(base64::engine::general_purpose::STANDARD.encode(output.bytes()));
                return Ok(Reply { file, ..Reply::default() });
            }
            Job::Tree(_) | Job::Reduce => self.made(&self.job, system, &shown)?,
            // It is the same deck at every width, so that the number of a step means the same to everyone.
            Job::Steps => self.made(&self.job, system, &Options { format: Format::Html, ..plain })?,
            Job::Check { derivation, .. } if derivation.trim().is_empty() => {
                (Output::new(Vec::new()), Reply::default())
            }
            // In pieces, a proof would have its open goals far from the buttons.
            Job::Build(_) => self.made(&self.job, system, &Options { cut: false, ..unabbreviated })?,
            job => self.made(job, system, &unabbreviated)?,
        };
        let warnings = output.warnings().iter().filter_map(|warning| messages::reworded(warning));
        let mut reply = Reply { html: output.text().map(str::to_owned), ..reply };
        reply.remarks.extend(warnings.map(|warning| Remark::new(Grade::Note, format!("warning: {warning}"))));
        Ok(output
            .failure()
            .into_iter()
            .fold(reply, |reply, failure| messages::failed(reply, failure, self, Some(system))))
    }

    /// The document of a view, and what goes with it.
    fn made(&self, job: &Job, system: &System, options: &Options) -> Result<(Output, Reply), Error> {
        let input = Input { name: PROGRAM, text: &self.program };
        let output = match job {
            Job::Tree(pointed) => return pointing::tree(input, pointed, options),
            Job::Build(moves) => return building::build(input, moves, system, options),
            Job::Practise { exercise, answers } => {
                return practice::practise(input, exercise, answers, options);
            }
            Job::Check { derivation, against } => return self.checked(derivation, *against, options),
            Job::Steps => {
                pipeline::slides(pipeline::Shape::Tree, &[input], &DeckOptions::default(), options)?
            }
            Job::Reduce => pipeline::reduce(input, Reduced::Steps, options)?,
            Job::Catalog | Job::Export { .. } => return Err(Error::usage("that job has no document")),
        };
        Ok((output, Reply::default()))
    }

    fn is_built_in(&self) -> bool {
        self.rules.is_none() && self.system == System::BUILT_IN
    }

    /// The one whose file is in the editor. `rcfae` states the built-in language.
    fn system(&self) -> Result<System, Error> {
        match &self.rules {
            Some(rules) => System::from_text(RULES, rules),
            None => System::shipped(if self.is_built_in() { "rcfae" } else { &self.system }),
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

    fn checked(&self, text: &str, is_set: bool, options: &Options) -> Result<(Output, Reply), Error> {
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
        let remarks = vec![Remark::new(grade, marks.summary())];
        Ok((output, Reply { places: places.collect(), remarks, ..Reply::default() }))
    }
}
