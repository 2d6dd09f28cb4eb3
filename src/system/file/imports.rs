//! Gathers a rule file and those that it imports. The caller does the reading.

use std::io;
use std::path::{Component, Path, PathBuf};

use super::sections::{Import, Sections};
use super::shipped::SHIPPED;
use crate::error::{Error, ErrorKind};
use crate::options::{RuleFile, Semantics, System};
use crate::source::Sources;

/// Links can lead from one file to the same by ever longer paths.
const MOST_FILES: usize = 64;

impl System {
    /// One of the systems that come with `derive`, such as `rcfae`.
    ///
    /// # Errors
    ///
    /// If none has that name.
    pub fn shipped(name: &str) -> Result<Self, Error> {
        Gatherer::gather(Origin::Shipped(name.to_owned()), &mut |_| Err(no_files()))
    }

    /// The one that states the built-in language under these `semantics`.
    pub(crate) fn built_in(semantics: Semantics) -> Result<Self, Error> {
        Self::shipped(if semantics == Semantics::Env { "rcfae" } else { "eager" })
    }

    /// The system in `text`, which may import those that come with `derive`. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// As for [`System::load`].
    pub fn from_text(name: &str, text: &str) -> Result<Self, Error> {
        let mut text = Some(text.to_owned());
        Self::read(Path::new(name), |_| text.take().ok_or_else(no_files))
    }

    /// The system in the file at `path`. `read` gives the text of that file and of each that it imports.
    ///
    /// ```no_run
    /// let system = bigstep::System::load("stlc.rules", |path| std::fs::read_to_string(path))?;
    /// # Ok::<(), bigstep::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a file cannot be read or split into its sections. Other mistakes show when the system is used.
    pub fn load(
        path: impl AsRef<Path>,
        mut read: impl FnMut(&Path) -> io::Result<String>,
    ) -> Result<Self, Error> {
        Self::read(path.as_ref(), |path| {
            read(path).map_err(|cause| {
                Error::new(ErrorKind::Io, format!("cannot read {}: {cause}", path.display()))
            })
        })
    }

    pub(crate) fn read(
        path: &Path,
        mut read: impl FnMut(&Path) -> Result<String, Error>,
    ) -> Result<Self, Error> {
        Gatherer::gather(Origin::File(path.to_owned()), &mut read)
    }
}

#[derive(Clone)]
enum Origin {
    Shipped(String),
    File(PathBuf),
}

type Reader<'r> = &'r mut dyn FnMut(&Path) -> Result<String, Error>;

struct Gatherer<'r> {
    read: Reader<'r>,
    files: Vec<RuleFile>,
    /// The names of the files whose imports are being gathered.
    open: Vec<String>,
}

impl<'r> Gatherer<'r> {
    fn gather(origin: Origin, read: Reader<'r>) -> Result<System, Error> {
        let mut gatherer = Self { read, files: Vec::new(), open: Vec::new() };
        let text = gatherer.text(&origin)?;
        gatherer.add(&origin, text)?;
        Ok(System { files: gatherer.files.into(), parses: Default::default() })
    }

    fn text(&mut self, origin: &Origin) -> Result<String, Error> {
        let name = match origin {
            Origin::File(path) => return Ok((self.read)(path)?.trim_start_matches('\u{FEFF}').to_owned()),
            Origin::Shipped(name) => name,
        };
        let names = || SHIPPED.iter().map(|shipped| shipped.name);
        SHIPPED.iter().find(|shipped| shipped.name == name).map(|shipped| shipped.text.to_owned()).ok_or_else(
            || {
                Error::usage(format!("no system is called `{name}`"))
                    .suggest(name, names())
                    .note(format!("these come with `derive`: {}", names().collect::<Vec<_>>().join(", ")))
            },
        )
    }

    fn add(&mut self, origin: &Origin, text: String) -> Result<(), Error> {
        let (name, mut sources) = (origin.name(), Sources::default());
        let sections = Sections::read(sources.add(&name, &text)).map_err(|error| error.locate(&sources))?;
        self.open.push(name.clone());
        for import in sections.imports {
            let (imported, place) = match (import, origin) {
                (Import::Shipped(name), _) => (Origin::Shipped(name.text.to_owned()), name),
                (Import::Path(path), Origin::File(importer)) => {
                    (Origin::File(importer.with_file_name(path.text)), path)
                }
                (Import::Path(path), Origin::Shipped(_)) => (Origin::File(path.text.into()), path),
            };
            if self.files.iter().all(|file| file.name != imported.name()) {
                let text = self.check(&imported).and_then(|()| self.text(&imported));
                self.add(&imported, text.map_err(|error| error.at(place.span(), "").locate(&sources))?)?;
            }
        }
        self.open.pop();
        self.files.push(RuleFile { name, text });
        Ok(())
    }

    fn check(&self, imported: &Origin) -> Result<(), Error> {
        match self.open.iter().position(|open| *open == imported.name()) {
            Some(first) => {
                let circle = [&self.open[first..], &[imported.name()]].concat().join(" imports ");
                Err(Error::syntax("this import goes round in a circle").note(circle))
            }
            None if self.open.len() + self.files.len() >= MOST_FILES => {
                Err(Error::syntax(format!("a system has at most {MOST_FILES} files")))
            }
            None => Ok(()),
        }
    }
}

impl Origin {
    /// The same for `a.rules`, `./a.rules` and `b/../a.rules`.
    fn name(&self) -> String {
        let path = match self {
            Self::Shipped(name) => return format!("<{name}>"),
            Self::File(path) => path,
        };
        let mut plain = PathBuf::new();
        for part in path.components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
                _ => plain.push(part),
            }
        }
        plain.display().to_string()
    }
}

fn no_files() -> Error {
    Error::new(ErrorKind::Io, "there are no other files to import here")
}
