//! Splits a directive into words, as a shell would.

use crate::error::Error;
use crate::language::syntax::lexer;

pub fn split(command: &str) -> Result<Vec<String>, Error> {
    const ADVICE: &str =
        "put a program with a `'` in double quotes, as in \"(\\x'.x') 1\", or in a file for `-f`";
    let words =
        shlex::split(command).ok_or_else(|| Error::usage("a quotation in this directive is not closed"));
    match words {
        Ok(words) => match dropped(command) {
            Some('\'') => Err(Error::usage(
                "a `'` inside this program would be taken for a quotation mark, and dropped",
            )
            .help(ADVICE)),
            Some(_) => Err(Error::usage("a `\\` outside quotes would be dropped")
                .help("in a path write `/`, also on Windows, and put a program in quotes")),
            None => Ok(words),
        },
        Err(error) => Err(error.help(ADVICE)),
    }
}

/// A sign that was meant as itself, and that splitting drops: a prime, or a backslash with nothing to escape.
///
/// Primes end a quotation and open another in turn, so the second of them opens one directly after a name.
fn dropped(command: &str) -> Option<char> {
    let (mut quote, mut is_escaped, mut word) = (None, false, 0);
    for (at, c) in command.char_indices() {
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (None, '\\')
                if command[at + 1..].starts_with(|c: char| c.is_alphanumeric() || "._".contains(c)) =>
            {
                return Some(c);
            }
            (None | Some('"'), '\\') => is_escaped = true,
            (None, '\'') => {
                let before = &command[word..at];
                let is_shell_idiom = matches!(before, "-f" | "-o") || before.ends_with("\\'");
                if before.ends_with(lexer::continues_name) && !is_shell_idiom {
                    return Some(c);
                }
                quote = Some(c);
            }
            (None, '"') => quote = Some(c),
            (None, _) if c.is_whitespace() => word = at + c.len_utf8(),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
    }
    None
}
