//! Standard output, standard error and the exit code.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::Renderer;
use anstream::{AutoStream, ColorChoice};

use crate::error::{Error, ErrorKind};
use crate::options::{Format, Length, Options, Unit};

/// The exit code. Of several outcomes, the greatest is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// There is no derivation, or a check failed.
    Failed = 1,
    Unusable = 2,
    Limit = 3,
}

/// Narrower than this, a terminal wraps the lines itself.
const NARROWEST: u16 = 40;

/// Fits text to the terminal that standard output is, if it is one.
pub fn adapt(options: &mut Options) -> Result<(), Error> {
    let stdout = io::stdout();
    options.colour = has_colour(&stdout) && options.format.is_plain();
    if !stdout.is_terminal() {
        return Ok(());
    }
    if options.format.is_binary() {
        return Err(Error::usage("PNG and PDF are not for a terminal").help("write to a file with `-o FILE`"));
    }
    if let (Format::Text, Some((columns, _))) = (options.format, terminal_size::terminal_size_of(stdout)) {
        options.width.get_or_insert(Length(Unit::Cells(columns.0.max(NARROWEST).into())));
    }
    Ok(())
}

/// Whether `stream` is a terminal whose user has not set `NO_COLOR`.
fn has_colour<S: anstream::stream::RawStream>(stream: &S) -> bool {
    stream.is_terminal() && AutoStream::choice(stream) != ColorChoice::Never
}

/// Writes a result. A reader that has gone, as `head` does, is no error.
pub fn print(bytes: &[u8]) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a message. If that fails, there is nowhere left to say so.
pub fn say(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(warning: &str) {
    say(&format!("warning: {warning}"));
}

/// Shows `error`, and gives the exit code for it.
pub fn report(error: &Error) -> Status {
    say(&error.render(&if has_colour(&io::stderr()) { Renderer::styled() } else { Renderer::plain() }));
    match error.kind() {
        ErrorKind::NoDerivation => Status::Failed,
        ErrorKind::Syntax | ErrorKind::Usage | ErrorKind::Io => Status::Unusable,
        ErrorKind::Limit => Status::Limit,
    }
}
