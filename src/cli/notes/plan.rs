//! What one file of notes should hold, worked out before anything is written.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::diff::diff;
use super::directive::{Generated, Place};
use super::figure::Figure;
use super::rewrite::Rewrite;
use crate::cli::encoding::{self, Encoding};
use crate::cli::invocation::Invocation;
use crate::cli::{config, files, grammar};
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::notes::{self, Author, End, Host, Region, Slip, Surroundings};
use crate::options::Format;
use crate::source::{self, Sources, Span};

#[derive(Default)]
pub struct Plan {
    pub stale: Vec<Stale>,
    pub rewrite: Option<Rewrite>,
    pub figures: Vec<Figure>,
    pub warnings: Vec<String>,
}

/// A region that does not hold what it should.
pub struct Stale {
    /// That of its directive.
    pub line: usize,
    pub old: String,
    pub new: String,
}

/// The plan for the notes at `path`, which were found under the folder `given`. Every file that the plan
/// depends on is added to `read`. With `force`, it replaces what a person wrote in a region too.
pub fn plan(
    outer: &Invocation,
    path: &Path,
    given: &Path,
    force: bool,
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
    let (mut plan, mut errors, mut fillings, mut needs_copy) =
        (Plan::default(), Vec::new(), Vec::new(), false);
    plan.warnings.extend(notes::slips(&notes.text, Some(notes.host)).into_iter().map(|(line, slip)| {
        let form = notes.host.marker("…");
        match slip {
            Slip::Misspelled => format!("{}:{line}: this is no directive: write `{form}` on a line of its own", notes.name),
            Slip::InCode => format!(
                "{}:{line}: this directive is not run, because it is read as code: check the fence or indentation above it",
                notes.name
            ),
        }
    }));
    let preamble = place.config.preamble().filter(|_| notes.host == Host::Latex);
    let text =
        preamble.and_then(|preamble| super::fitting::without_preamble(&notes.text, place.folder, preamble));
    let places = regions.iter().map(|region| region.span.start);
    let surroundings = Surroundings::at(places, text.as_ref().unwrap_or(&notes.text), notes.host);
    let (mut unread_places, mut grammar, mut total) = (BTreeSet::new(), grammar::command(), 0);
    for (region, around) in regions.iter().zip(&surroundings) {
        if let Err(error) = notes.limits.check_output(total) {
            errors.push(error.within(&sources, region.span, "in this directive"));
            break;
        }
        let Generated { body, figure, seal, warnings, unread } =
            match place.run(region, around, &mut grammar, read) {
                Ok(generated) => generated,
                Err(error) => {
                    errors.push(error.within(&sources, region.span, "in this directive"));
                    continue;
                }
            };
        total += body.len() + figure.as_ref().map_or(0, |figure| figure.bytes.len());
        let (old, new, line) = (&notes.text[region.owned.clone()], region.filled(&body, seal), region.line);
        let is_current = region.is_current(&body, seal);
        if !is_current {
            let author = region.author(seal.body);
            needs_copy |= author != Author::Derive;
            if let Some(refusal) = refusal(region, author).filter(|_| !force) {
                let changes = diff(&notes.name, line, old, &new);
                let refusal = refusal.note(format!("a refresh would change this:\n{}", changes.trim_end()));
                let forced = "`derive notes --force` replaces it, and saves the old notes beside them";
                errors.push(refusal.help(forced).locate(&sources));
            }
            plan.stale.push(Stale { line, old: old.to_owned(), new: new.clone() });
        }
        // If the file is written anyway, a current region of version 1 gains its digest.
        fillings.push(if is_current && region.end != End::Bare { old.to_owned() } else { new });
        plan.figures.extend(figure);
        plan.warnings.extend(warnings.iter().map(|warning| format!("{}:{line}: {warning}", notes.name)));
        unread_places.extend(unread);
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    plan.warnings.extend(notes.warnings_of_page(&unread_places));
    if !plan.stale.is_empty() {
        let new = notes.rewritten(&regions, &fillings).map_err(|error| vec![error])?;
        let old = Some(notes.encoding.encode(&notes.text));
        plan.rewrite = Some(Rewrite { path: path.to_owned(), old, new, needs_copy });
    }
    Ok(plan)
}

/// Why `region` is not replaced, if a person had a hand in it.
fn refusal(region: &Region, author: Author) -> Option<Error> {
    match author {
        Author::Derive | Author::Unsure => None,
        Author::Editor => Some(
            Error::syntax("the text under this directive has been edited, so it will not be replaced")
                .at(region.span, "")
                .help("move your text below the end marker, and delete the lines between the markers"),
        ),
        Author::PersonAt(index) => {
            let (offset, line) = source::lines(region.body).nth(index).unwrap_or_default();
            let start = region.body_start() + offset;
            let span = Span {
                start: start + line.len() - line.trim_start().len(),
                end: start + line.trim_end().len(),
            };
            let error = Error::syntax("this does not look generated, so it will not be replaced")
                .at(span, "")
                .at(region.span, "it stands between this directive and an end marker");
            Some(error.help("move your text below the end marker, or remove an end marker that is left over"))
        }
    }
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

    /// One for each line that has any of the offsets of `unread`.
    fn warnings_of_page(&self, unread: &BTreeSet<usize>) -> impl Iterator<Item = String> {
        let lines = source::lines(&self.text).zip(1..);
        lines.filter(|((start, line), _)| unread.range(*start..start + line.len()).next().is_some()).map(
            |(_, line)| {
                format!(
                    "{}:{line}: cannot tell how wide this makes a line, so a tree may not fit: \
                 give `--width` in the directive, or the page's `width` in derive.toml",
                    self.name
                )
            },
        )
    }

    fn rewritten(&self, regions: &[Region], fillings: &[String]) -> Result<Vec<u8>, Error> {
        let text = notes::spliced(&self.text, regions, fillings);
        // The next run must find the same regions, or it could take the author's text for its own.
        let holds = |((region, before), filling): ((&Region, &Region), &String)| {
            region.command == before.command && text[region.owned.clone()] == *filling
        };
        let again = notes::regions(&text, self.host).unwrap_or_default();
        if again.len() != regions.len() || !again.iter().zip(regions).zip(fillings).all(holds) {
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
