//! Runs one directive: a command line whose paths stay inside the course's folder.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use super::figure::Figure;
use super::{fitting, words};
use crate::cli::config::{self, Config};
use crate::cli::invocation::{self, Command, ConfigChoice, Invocation, Origin, Product};
use crate::cli::questions::Class;
use crate::cli::{files, make, system};
use crate::error::Error;
use crate::notes::{Digest, Host, Region, Seal, Surroundings};
use crate::options::{Choice, Format, Options};

/// The notes that a directive stands in.
pub struct Place<'p> {
    pub host: Host,
    /// What its paths are relative to.
    pub folder: &'p Path,
    /// What they cannot leave, with links followed.
    pub course: &'p Path,
    pub config: &'p Config,
    /// The `derive notes` command, whose flags apply too.
    pub outer: &'p Invocation,
    /// Whether the notes' encoding is unknown, so that only ASCII is certain in it.
    pub is_ascii_only: bool,
}

pub struct Generated {
    pub body: String,
    pub figure: Option<Figure>,
    pub seal: Seal,
    pub warnings: Vec<String>,
    /// The offset of what may set up the page, if that could not be read and no width makes up for it.
    pub unread: Option<usize>,
}

impl Place<'_> {
    /// What `region` should hold. Each file that it reads is added to `read`, even if it then fails.
    pub fn run(
        &self,
        region: &Region,
        around: &Surroundings,
        grammar: &mut clap::Command,
        read: &mut Vec<PathBuf>,
    ) -> Result<Generated, Error> {
        let mut invocation = self.parse(region.command, grammar)?;
        if let (Command::Make(Product::Slides(_, deck)), None) = (&mut invocation.command, &invocation.output)
        {
            let own =
                around.page.slide.filter(|(aspect, _)| deck.aspect.is_none_or(|asked| asked == *aspect));
            (deck.fragment, deck.room) = (true, own.map(|(_, room)| room));
            deck.aspect = deck.aspect.or(own.map(|(aspect, _)| aspect));
        }
        let mut locate_in =
            |folder: &Path, path: &Path| self.confined(folder, path).inspect(|path| read.push(path.clone()));
        let here = Path::new("");
        if let Command::Make(Product::Goals(Class::Students(list), _)) = &mut invocation.command {
            *list = locate_in(here, list)?;
        }
        let (Command::Make(product), None) = (&invocation.command, &invocation.questions) else {
            return Err(Error::usage(
                "a directive can derive, or run `rules`, `reduce`, `slides`, `exercise`, `test` or `generate`, for one output",
            ));
        };
        let config = match &invocation.config {
            ConfigChoice::Nearest => self.config.clone(),
            ConfigChoice::File(path) => Config::read(&locate_in(here, path)?)?,
            ConfigChoice::None => Config::default(),
        };
        let mut options =
            system::load(self.options(&invocation, product, &config)?, &invocation, &config, &mut locate_in)?;
        let document = invocation.output.as_ref().map(|path| self.target(path)).transpose()?;
        config::load_from(document.as_deref().map_or(self.folder, files::folder_of), &mut options)?;
        let programs = make::load(&invocation.programs, &options, |path| locate_in(here, path))?;
        let make = |options: &Options| product.make(&programs, options);
        let output = match invocation.output.is_some() || matches!(product, Product::Slides(..)) {
            true => make(&options)?,
            false => fitting::fitted(make, &options, &invocation, around, self.host)?,
        };
        if let Some(failure) = output.failure.clone().filter(|_| !invocation.allow_stuck) {
            return Err(failure.help("if it is stuck on purpose, add `--allow-stuck`"));
        }
        let (body, figure) = match (&invocation.output, output.text()) {
            (Some(path), _) => (
                self.host.figure(&path.to_string_lossy(), options.format, &output.description),
                Some(Figure {
                    path: self.target(path)?,
                    bytes: output.bytes,
                    format: options.format,
                    line: region.line,
                    end: region.end,
                }),
            ),
            (None, Some(text)) if !matches!(options.format, Format::Svg | Format::Html) => {
                (self.host.body(text, options.format, region.fence), None)
            }
            _ => {
                let error = Error::usage(format!("{} cannot stand inside notes", options.format.word()));
                return Err(
                    error.help(format!("keep it in a file with `-o figure.{}`", options.format.word()))
                );
            }
        };
        if self.is_ascii_only && !body.is_ascii() {
            return Err(unknown_encoding());
        }
        let file = figure.as_ref().map(|figure| Digest::of_file(&figure.bytes));
        let seal = Seal { body: Digest::of_text(&body, 0), file };
        let is_fitted = figure.is_none() && !product.is_bare_text();
        let unread = fitting::unread(&options, &invocation, around, self.host).filter(|_| is_fitted);
        Ok(Generated { body, figure, seal, warnings: output.warnings, unread })
    }

    fn parse(&self, command: &str, grammar: &mut clap::Command) -> Result<Invocation, Error> {
        if self.is_ascii_only && !command.is_ascii() {
            return Err(unknown_encoding());
        }
        let words = words::split(command)?;
        let words = std::iter::once("derive".to_owned()).chain(words).map(OsString::from);
        let invocation = Invocation::parse(grammar, words).map_err(|error| {
            let text = invocation::unescaped(&error.to_string());
            let mut paragraphs = text.split("\n\n").map(str::trim);
            let title = paragraphs.next().and_then(|first| first.strip_prefix("error: "));
            let error = Error::usage(title.unwrap_or("a directive cannot ask for help or the version"));
            paragraphs.filter_map(|tip| tip.strip_prefix("tip: ")?.lines().next()).fold(error, Error::help)
        })?;
        match invocation
            .programs
            .iter()
            .any(|origin| matches!(origin, Origin::File(path) if path == files::STANDARD))
        {
            true => Err(Error::usage("a directive has no standard input")),
            false => Ok(invocation),
        }
    }

    fn options(&self, invocation: &Invocation, product: &Product, config: &Config) -> Result<Options, Error> {
        let format = match (product, invocation.format()) {
            _ if product.is_bare_text() => Format::Text,
            (_, Some(format)) => format,
            (Product::Slides(..), None) => Format::Latex,
            (_, None) => self.host.format(),
        };
        let mut options = invocation.set(self.outer.set(config.options(format))?)?;
        if invocation.output.is_none() {
            options.standalone &= format != self.host.format();
            // pdflatex has no `⊢` in a verbatim environment.
            options.ascii |= self.host == Host::Latex || self.is_ascii_only;
        } else if self.is_ascii_only && !format.is_plain() {
            // For the picture's description.
            options.ascii = true;
        }
        Ok(options)
    }

    /// Where `path` leads from `folder`, if that is inside the course's folder.
    fn confined(&self, folder: &Path, path: &Path) -> Result<PathBuf, Error> {
        let joined = self.folder.join(folder).join(path);
        if cfg!(not(windows)) && path.to_string_lossy().contains('\\') && !joined.exists() {
            let error = Error::usage(format!("`{}` is a path for Windows only", path.display()));
            return Err(error.help("write `/` between folders, which works everywhere"));
        }
        // Folders that are yet to be made cannot be links, and need not be resolved.
        let mut existing = joined.as_path();
        while !files::folder_of(existing).exists()
            && matches!(existing.components().next_back(), Some(Component::Normal(_)))
        {
            existing = files::folder_of(existing);
        }
        let real = files::resolved(existing).map_err(|cause| files::failed("find", &joined, &cause))?;
        let real: PathBuf = real
            .components()
            .chain(joined.strip_prefix(existing).into_iter().flat_map(Path::components))
            .collect();
        if !real.starts_with(self.course) || path.is_absolute() {
            let error = Error::usage(format!(
                "`{}` is not a relative path inside the course's folder",
                path.display()
            ));
            return Err(error
                .note(format!("that folder is {}", self.course.display()))
                .help("a `derive.toml` marks the top of a course"));
        }
        match real.exists() && !real.is_file() {
            true => Err(Error::usage(format!("`{}` is not an ordinary file", path.display()))),
            false => Ok(real),
        }
    }

    /// Where `-o path` writes. Notes from elsewhere must not be able to overwrite a script or a setting.
    fn target(&self, path: &Path) -> Result<PathBuf, Error> {
        let real = self.confined(Path::new(""), path)?;
        let inside = real.strip_prefix(self.course).unwrap_or(&real);
        let is_hidden = inside.components().any(|part| part.as_os_str().to_string_lossy().starts_with('.'));
        match Format::of(&real) {
            Some(_) if !is_hidden => Ok(real),
            _ => Err(Error::usage(format!("a directive cannot write `{}`", path.display()))
                .help("the name must end as a format's does, such as .svg or .tex, and not be hidden")),
        }
    }
}

fn unknown_encoding() -> Error {
    Error::usage("these notes are not in UTF-8 or UTF-16, so in their encoding only ASCII is certain")
        .help("save them as UTF-8, or keep the directive and its output to ASCII")
}
