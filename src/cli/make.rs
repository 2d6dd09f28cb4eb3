//! The commands that make a document: from an invocation to its output.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::config::{self, Config};
use super::invocation::{Invocation, Origin, Product};
use super::questions::{self, Class};
use super::terminal::{self, Status};
use super::{files, grammar, system, target};
use crate::error::Error;
use crate::limits::Limit;
use crate::notes::Host;
use crate::options::{Format, Options};
use crate::output::Output;
use crate::pipeline::Reduced;
use crate::source::Input;
use crate::{pipeline, slides};

/// A program's text, and what messages call it.
pub struct Loaded {
    name: String,
    text: String,
}

/// Makes `product` as the command line asks, and delivers it.
pub fn run(invocation: &Invocation, product: &Product) -> Result<Status, Error> {
    let file = invocation
        .programs
        .iter()
        .find_map(|origin| if let Origin::File(path) = origin { Some(path) } else { None });
    let config = invocation.config(file.map_or(Path::new("."), |path| files::folder_of(path)))?;
    let options = invocation.set(config.options(format(invocation, product, &config)))?;
    let mut read = Vec::new();
    let mut options = system::load_noting(options, invocation, &config, &mut read)?;
    read.extend(options.macros.preamble.clone());
    config::load_from(invocation.output.as_deref().map_or(Path::new("."), files::folder_of), &mut options)?;
    if invocation.output.is_none() && !product.is_bare_text() {
        terminal::adapt(&mut options)?;
    }
    if let Some((list, pattern)) = invocation.questions.as_deref().zip(invocation.output.as_deref()) {
        read.push(list.to_owned());
        return make_for_each(list, pattern, invocation, &read, product, &options);
    }
    if let Product::Goals(Class::Students(list), _) = product {
        read.push(list.clone());
    }
    let standard_input = [Origin::File(files::STANDARD.into())];
    let origins = match &invocation.programs[..] {
        [] if matches!(
            product,
            Product::Rules(_) | Product::Source | Product::Systems | Product::Test(_) | Product::Goals(..)
        ) =>
        {
            &[][..]
        }
        [] if std::io::stdin().is_terminal() => {
            return Err(no_program().help("`derive --help` lists the commands"));
        }
        [] => &standard_input,
        given => given,
    };
    invocation.output.iter().try_for_each(|path| target::check(path, invocation, origins, &read))?;
    let programs = load(origins, &options, |path| Ok(path.to_owned()))?;
    let output = product.make(&programs, &options)?;
    match &invocation.output {
        Some(_) if output.bytes.is_empty() => {}
        Some(path) => files::write(path, &output.bytes)?,
        None => terminal::print(&output.bytes)?,
    }
    output.warnings.iter().for_each(|warning| terminal::warn(warning));
    Ok(output
        .failure
        .filter(|_| !invocation.allow_stuck)
        .map_or(Status::Done, |failure| terminal::report(&failure)))
}

/// Makes `product` of each student's question. No file is written unless all can be.
fn make_for_each(
    list: &Path,
    pattern: &Path,
    invocation: &Invocation,
    read: &[PathBuf],
    product: &Product,
    options: &Options,
) -> Result<Status, Error> {
    if !pattern.to_string_lossy().contains(questions::NAME) {
        return Err(
            Error::usage("each student needs a file of their own").help("write `-o 'sheets/{name}.pdf'`")
        );
    }
    let mut made = Vec::new();
    for question in questions::read(list, options)? {
        let path = question.path(pattern);
        target::check(&path, invocation, &[], read)?;
        let options = &Options { student: Some(question.student), ..options.clone() };
        let output =
            product.make(&[Loaded { name: question.place.clone(), text: question.goal }], options)?;
        output.failure.filter(|_| !invocation.allow_stuck).map_or(Ok(()), Err)?;
        output.warnings.iter().for_each(|warning| terminal::warn(&format!("{}: {warning}", question.place)));
        made.push((path, output.bytes));
    }
    for (path, bytes) in made {
        let folder = files::folder_of(&path);
        std::fs::create_dir_all(folder).map_err(|cause| files::failed("make", folder, &cause))?;
        files::write(&path, &bytes)?;
    }
    Ok(Status::Done)
}

fn format(invocation: &Invocation, product: &Product, config: &Config) -> Format {
    let is_deck = matches!(product, Product::Slides(..));
    let fallback =
        if is_deck && !slides::FORMATS.contains(&config.format()) { Format::Latex } else { config.format() };
    invocation.format().unwrap_or(fallback)
}

/// The texts of `origins`. `locate` says where a file really is, or why it may not be read.
pub fn load(
    origins: &[Origin],
    options: &Options,
    mut locate: impl FnMut(&Path) -> Result<PathBuf, Error>,
) -> Result<Vec<Loaded>, Error> {
    let limits = options.limits;
    let load = |origin: &Origin| match origin {
        Origin::Argument(text) => Ok(Loaded { name: Input::program("").name.to_owned(), text: text.clone() }),
        Origin::File(path) => {
            let (name, text) =
                files::read_named(&locate(path)?, limits.input, || limits.passed(Limit::Input))?;
            Ok(Loaded { name, text })
        }
    };
    origins.iter().map(load).collect()
}

fn no_program() -> Error {
    Error::usage("there is no program")
        .help("give one in quotes, as in `derive '(λx.x + 1) 2'`, or a file with `-f`")
}

impl Product {
    /// Whether it is plain text whatever the format.
    pub fn is_bare_text(&self) -> bool {
        matches!(
            self,
            Self::Value
                | Self::Reduction(Reduced::Value)
                | Self::Statistics
                | Self::Source
                | Self::Systems
                | Self::Goals(..)
        )
    }

    pub fn make(&self, programs: &[Loaded], options: &Options) -> Result<Output, Error> {
        if !matches!(self, Self::Derivation | Self::Slides(..) | Self::Exercise(..)) {
            options.refuse_pointers()?;
        }
        let inputs: Vec<_> = programs.iter().map(|Loaded { name, text }| Input { name, text }).collect();
        let output = match (self, &inputs[..]) {
            (Self::Rules(named), []) => pipeline::rules(named, options),
            (Self::Systems, _) => pipeline::systems(options),
            (Self::Source, _) => pipeline::source(options),
            (Self::Test(trial), _) => pipeline::claims::test(trial, options),
            (Self::Goals(class, order), _) => questions::generate(class, order, options),
            (_, []) => Err(no_program()),
            (Self::Slides(shape, deck), _) => pipeline::slides(*shape, &inputs, deck, options),
            (_, [_, _, ..]) => Err(Error::usage(format!("expected one program, found {}", inputs.len()))
                .help("put the whole program in single quotes: `derive '1 + 2'`")),
            (Self::Rules(_), &[input]) => pipeline::rules_used(input, options),
            (Self::Derivation, &[input]) => pipeline::derive(input, options),
            (Self::Value, &[input]) => pipeline::value(input, options),
            (Self::Statistics, &[input]) => pipeline::statistics(input, options),
            (Self::Reduction(shown), &[input]) => pipeline::reduce(input, *shown, options),
            (Self::Exercise(shape, exercise), &[input]) => {
                pipeline::exercise(input, *shape, exercise, options)
            }
        };
        let output = output.map(|mut output| {
            output.warnings.extend(config::misplaced(&options.notation).filter(|_| options.system.is_none()));
            output
        });
        output.map_err(|error| match &inputs[..] {
            [only] if only.text.contains('.') && Path::new(only.text).is_file() => {
                error.help(match Host::of(Path::new(only.text)) {
                    Some(_) => format!("to refresh those notes, write `derive notes {}`", only.text),
                    None => format!("to read that file, write `-f {}`", only.text),
                })
            }
            [first, _, ..] if matches!(self, Self::Derivation) => {
                error.suggest(first.text, grammar::command().get_subcommands().map(clap::Command::get_name))
            }
            _ => error,
        })
    }
}
