//! Splits a directive into words, as a shell would.

use crate::error::Error;
use crate::language::syntax::lexer;

pub fn split(command: &str) -> Result<Vec<String>, Error> {
    const ADVICE: &str =
        "put a program with a `'` in double quotes, as in \"(\\x'.x') 1\", or in a file for `-f`";
    let words =
        shlex::split(command).ok_or_else(|| Error::usage("a quotation in this directive is not closed"));
    match words {
        Ok(_) if drops_a_prime(command) => {
            Err(Error::usage("a `'` inside this program would be taken for a quotation mark, and dropped")
                .help(ADVICE))
        }
        words => words.map_err(|error| error.help(ADVICE)),
    }
}

/// Primes end a quotation and open another in turn, so the second of them opens one directly after a name.
fn drops_a_prime(command: &str) -> bool {
    let (mut quote, mut is_escaped, mut word) = (None, false, 0);
    for (at, c) in command.char_indices() {
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (None | Some('"'), '\\') => is_escaped = true,
            (None, '\'') => {
                let before = &command[word..at];
                let is_shell_idiom = matches!(before, "-f" | "-o") || before.ends_with("\\'");
                if before.ends_with(lexer::continues_name) && !is_shell_idiom {
                    return true;
                }
                quote = Some(c);
            }
            (None, '"') => quote = Some(c),
            (None, _) if c.is_whitespace() => word = at + c.len_utf8(),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
    }
    false
}
