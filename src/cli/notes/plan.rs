//! What one file of notes should hold, worked out before anything is written.

use std::path::{Path, PathBuf};

use super::directive::{Generated, Place};
use crate::cli::encoding::{self, Encoding};
use crate::cli::invocation::Invocation;
use crate::cli::{config, files, grammar};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::notes::{self, Host, Region, Slip, Surroundings};
use crate::options::Format;
use crate::source::{self, Sources, Span};

/// Fewer directives than this are not worth a thread.
const LEAST_PER_THREAD: usize = 8;

#[derive(Default)]
pub struct Plan {
    pub stale: Vec<Stale>,
    /// The notes as they were read and as they should be, if those differ.
    pub rewrite: Option<(Vec<u8>, Vec<u8>)>,
    pub figures: Vec<Figure>,
    pub warnings: Vec<String>,
}

/// The file of a directive's `-o`.
pub struct Figure {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub line: usize,
    /// The text of the rule files that it comes from.
    pub rules: Option<String>,
}

/// A region that does not hold what it should.
pub struct Stale {
    /// The first line of its body.
    pub line: usize,
    pub old: String,
    pub new: String,
}

type Directive<'d> = (&'d Region<'d>, &'d Surroundings);
type Ran = (Result<Generated, Error>, Vec<PathBuf>);

/// The plan for the notes at `path`, which were found under the folder `given`. Every file that the plan
/// depends on is added to `read`.
pub fn plan(
    outer: &Invocation,
    path: &Path,
    given: &Path,
    read: &mut Vec<PathBuf>,
) -> Result<Plan, Vec<Error>> {
    let notes = Notes::read(outer, path, read).map_err(|error| vec![error])?;
    let sources = Sources::of(&notes.name, &notes.text);
    let regions = notes::regions(&notes.text, notes.host);
    let regions =
        regions.map_err(|errors| Vec::from_iter(errors.into_iter().map(|error| error.locate(&sources))))?;

    let (folder, is_ascii_only) = (files::folder_of(path), notes.encoding.is_unknown());
    // A linked folder that lies elsewhere is a course of its own.
    let real = folder.canonicalize().unwrap_or_default();
    let tops = folder.ancestors().take_while(|top| top.starts_with(given)).chain([given]);
    let top = tops.filter_map(|top| top.canonicalize().ok()).filter(|top| real.starts_with(top)).last();
    let course = notes.config.folder.clone().or(top).unwrap_or_default();
    let place =
        Place { host: notes.host, folder, course: &course, config: &notes.config, outer, is_ascii_only };
    let (mut plan, mut errors, mut filled) = (Plan::default(), Vec::new(), Vec::new());
    plan.warnings.extend(notes::slips(&notes.text, Some(notes.host)).into_iter().map(|(line, slip)| {
        let form = notes.host.end_marker().replace("end", "…");
        match slip {
            Slip::Misspelled => format!("{}:{line}: this is no directive: write `{form}` on a line of its own", notes.name),
            Slip::InCode => format!(
                "{}:{line}: this directive is not run, because it is read as code: check the fence or indentation above it",
                notes.name
            ),
        }
    }));
    let surroundings =
        Surroundings::at(regions.iter().map(|region| region.span.start), &notes.text, notes.host);
    let directives: Vec<_> = regions.iter().zip(&surroundings).collect();
    for (region, (generated, used)) in regions.iter().zip(run_all(&place, &directives, notes.limits)) {
        read.extend(used);
        match generated {
            Ok(Generated { body, file, warnings, rules }) => {
                let (old, line) = (&notes.text[region.body.clone()], region.line);
                if !region.holds(old, &body) {
                    let foreign = notes::foreign_line(
                        old,
                        notes::Expected { current: &body, rules: rules.as_deref() },
                        notes.host,
                    );
                    errors.extend(foreign.map(|index| authors_line(region, old, index).locate(&sources)));
                    plan.stale.push(Stale { line, old: old.to_owned(), new: region.filled(&body) });
                    filled.push((region.clone(), body));
                }
                plan.figures.extend(file.map(|(path, bytes)| Figure { path, bytes, line: line - 1, rules }));
                plan.warnings
                    .extend(warnings.iter().map(|warning| format!("{}:{}: {warning}", notes.name, line - 1)));
            }
            Err(error) => errors.push(error.within(&sources, region.span, "in this directive")),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    if !plan.stale.is_empty() {
        let new = notes.rewritten(&regions, &filled).map_err(|error| vec![error])?;
        plan.rewrite = Some((notes.encoding.encode(&notes.text), new));
    }
    Ok(plan)
}

/// The refusal to replace `body`, whose line at `index` is not generated.
fn authors_line(region: &Region, body: &str, index: usize) -> Error {
    let (offset, line) = source::lines(body).nth(index).unwrap_or_default();
    let start = region.body.start + offset;
    let span =
        Span { start: start + line.len() - line.trim_start().len(), end: start + line.trim_end().len() };
    Error::syntax("this does not look generated, so it will not be replaced")
        .at(span, "")
        .at(region.span, "it stands between this directive and an end marker")
        .help("move your text below the end marker, or remove an end marker that is left over")
        .help("if it is generated after all, delete the lines between the markers")
}

struct Notes {
    name: String,
    host: Host,
    text: String,
    encoding: Encoding,
    config: config::Config,
    limits: Limits,
}

impl Notes {
    fn read(outer: &Invocation, path: &Path, read: &mut Vec<PathBuf>) -> Result<Self, Error> {
        let (name, folder) = (files::shown(path), files::folder_of(path));
        read.push(path.to_owned());
        read.extend(config::candidates(folder));
        let host = Host::of(path).ok_or_else(|| {
            let unreadable = std::fs::metadata(path).err().map(|cause| files::failed("read", path, &cause));
            unreadable.unwrap_or_else(|| {
                Error::usage(format!("{name} is not named as notes are")).help(Host::EXTENSIONS)
            })
        })?;
        let config = outer.config(folder)?;
        let limits = outer.set(config.options(Format::Text))?.limits;
        let bytes = files::read(path, limits.output, || limits.passed(Limit::Document))?;
        let (text, encoding) = encoding::decode_or_keep(bytes, &name)?;
        Ok(Self { name, host, text, encoding, config, limits })
    }

    fn rewritten(&self, regions: &[Region], filled: &[(Region, String)]) -> Result<Vec<u8>, Error> {
        let text = notes::spliced(&self.text, filled);
        // The next run must find the same regions, or it could take the author's text for its own.
        let mut bodies = filled.iter().peekable();
        let holds = |(region, before): (&Region, &Region)| {
            let kept = &self.text[before.body.clone()];
            let body = bodies
                .next_if(|(changed, _)| changed.span == before.span)
                .map(|(_, body)| region.filled(body));
            region.command == before.command && text[region.body.clone()] == *body.as_deref().unwrap_or(kept)
        };
        let again = notes::regions(&text, self.host).unwrap_or_default();
        if again.len() != regions.len() || !again.iter().zip(regions).all(holds) {
            let error = Error::usage(format!("{} would not read back once it is filled in", self.name));
            return Err(error.help(
                "a directive must stand on a line of its own, outside any code, with blank lines around it",
            ));
        }
        Some(self.encoding.encode(&text))
            .filter(|bytes| bytes.len() <= self.limits.output)
            .ok_or_else(|| self.limits.passed(Limit::Output))
    }
}

/// The outcome of each directive, in order. Past the limit on output, a thread stops with that error.
fn run_all(place: &Place, regions: &[Directive], limits: Limits) -> Vec<Ran> {
    let run = |regions: &[Directive]| {
        let (mut grammar, mut outcomes, mut total) = (grammar::command(), Vec::new(), 0);
        for (region, around) in regions {
            let mut read = Vec::new();
            if total > limits.output {
                outcomes.push((Err(limits.passed(Limit::Output)), read));
                break;
            }
            let generated = place.run(region, around, &mut grammar, &mut read);
            total += generated.as_ref().map_or(0, |generated| {
                generated.body.len() + generated.file.as_ref().map_or(0, |(_, bytes)| bytes.len())
            });
            outcomes.push((generated, read));
        }
        outcomes
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut shares = regions.chunks(regions.len().div_ceil(threads).max(LEAST_PER_THREAD));
    let own = shares.next().unwrap_or_default();
    std::thread::scope(|scope| {
        let others: Vec<_> = shares
            .map(|share| (share, std::thread::Builder::new().spawn_scoped(scope, || run(share))))
            .collect();
        let (mut outcomes, mut expected) = (run(own), own.len());
        for (share, thread) in others {
            let more = thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| run(share));
            if outcomes.len() == expected {
                outcomes.extend(more);
            }
            expected += share.len();
        }
        outcomes
    })
}
