//! The `[latex]` table of `derive.toml`.

use std::path::{Component, Path};

use super::{TomlValue, span, table};
use crate::cli::{files, settings};
use crate::error::Error;
use crate::options::{Format, Macros, Notation, Options};
use crate::system::grammar::signs::typeset;

const KEYS: [&str; 5] = ["preamble", "keyword", "name", "rule", "signs"];
pub const MACROS_GO: &str = r#"a macro goes under `[latex.signs]`, as in `"⇒" = '\evalsto'`"#;

/// Reads the table of a file in `folder`.
pub fn read(macros: &mut Macros, value: &TomlValue, folder: &Path) -> Result<(), Error> {
    for (key, value) in table(value)? {
        match key.get_ref().as_ref() {
            "preamble" => {
                let name = text(value)?;
                let path = folder.join(name);
                if !path.is_file() {
                    let error = Error::usage(format!("there is no file `{name}`")).at(span(value.span()), "");
                    return Err(
                        error.help("give its path from the folder of derive.toml, with its extension")
                    );
                }
                macros.preamble = Some(path);
            }
            "keyword" => macros.keyword = Some(command(value)?),
            "name" => macros.name = Some(command(value)?),
            "rule" => macros.rule = Some(command(value)?),
            "signs" => {
                for (sign, value) in table(value)? {
                    let (sign, tex) = (sign.get_ref().to_string(), markup(value)?);
                    macros.typeset_signs.extend(typeset(&sign).map(|sign| (sign, tex.clone())));
                    macros.signs.insert(sign, tex);
                }
            }
            name => {
                let error =
                    Error::usage(format!("unknown key `{name}` under `[latex]`")).at(span(key.span()), "");
                return Err(match settings::named(name) {
                    Some(_) => error.help("an option goes above the first `[…]` heading"),
                    None => error.suggest(name, KEYS).note(format!("the keys are {}", KEYS.join(", "))),
                });
            }
        }
    }
    Ok(())
}

/// Has a document in `folder` load the course's preamble. The path is relative, so that the course can be moved.
pub fn load_from(folder: &Path, options: &mut Options) -> Result<(), Error> {
    let Some(preamble) = options.macros.preamble.as_ref().filter(|_| options.format == Format::Latex) else {
        return Ok(());
    };
    let real = |folder: &Path| folder.canonicalize().or_else(|_| std::path::absolute(folder));
    let real = |folder| real(folder).map_err(|cause| files::failed("find", folder, &cause));
    let (from, to) = (real(folder)?, real(files::folder_of(preamble))?);
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let parts = up.chain(to.components().skip(shared)).map(Component::as_os_str).chain(preamble.file_name());
    let path = Vec::from_iter(parts.map(|part| part.to_string_lossy())).join("/");
    if let Some(sign) = path.chars().find(|&c| "%#{}\\\"^".contains(c) || c.is_control()) {
        return Err(Error::usage(format!(
            "TeX cannot load the preamble `{path}`, whose path has a `{sign}`"
        )));
    }
    options.macros.input = Some(path);
    Ok(())
}

/// A warning for each macro in the tables that hold only text.
pub fn misplaced(notation: &Notation) -> impl Iterator<Item = String> {
    let signs = notation.arrow.iter().chain(&notation.empty);
    let texts = signs.chain(notation.keywords.values()).chain(notation.rules.values());
    texts
        .filter(|text| is_macro(text))
        .map(|text| format!("`{text}` in derive.toml is set as text: {MACROS_GO}"))
}

pub fn is_macro(text: &str) -> bool {
    text.split('\\').skip(1).any(|name| name.chars().take_while(char::is_ascii_alphabetic).count() > 1)
}

fn text<'v>(value: &'v TomlValue) -> Result<&'v str, Error> {
    let wrong = |title| Error::usage(title).at(span(value.span()), "");
    match value.get_ref().as_str() {
        Some(text) if text.contains(char::is_control) => Err(wrong("this string has a control character")
            .help(r"between double quotes `\t` is a tab, so write a command in single quotes: '\texttt'")),
        Some(text) if !text.trim().is_empty() => Ok(text.trim()),
        _ => Err(wrong("expected a string that is not empty")),
    }
}

/// LaTeX that can stand inside a formula and leave it whole.
fn markup(value: &TomlValue) -> Result<String, Error> {
    let (tex, mut depth, mut is_escaped) = (text(value)?, 0, false);
    let wrong = |title| Err(Error::usage(title).at(span(value.span()), ""));
    for c in tex.chars() {
        match c {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '{' => depth += 1,
            '}' if depth == 0 => return wrong("this closes a brace that it has not opened"),
            '}' => depth -= 1,
            '%' => return wrong(r"a `%` would comment out the rest of its line: write `\%`"),
            '$' if depth == 0 => return wrong("this is set in math mode already, so it needs no `$`"),
            _ => {}
        }
    }
    match (depth, is_escaped) {
        (0, false) => Ok(tex.to_owned()),
        (0, true) => wrong(r"this ends in a lone `\`"),
        _ => wrong("this leaves a brace open"),
    }
}

fn command(value: &TomlValue) -> Result<String, Error> {
    let tex = markup(value)?;
    match tex.starts_with('\\') && !tex.contains('#') && !tex.ends_with("{}") {
        true => Ok(tex),
        false => Err(Error::usage("expected a command that takes one argument, without that argument")
            .at(span(value.span()), r"such as '\textbf'")),
    }
}
