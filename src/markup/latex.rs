//! Reads as much of LaTeX as notes need: its commands, and the environments that are set verbatim.

use super::literal::Literal;
use crate::respell::latex::is_verbatim;

/// `\name[options]{argument}`, outside any comment or verbatim text.
pub struct Command<'t> {
    pub at: usize,
    pub name: &'t str,
    pub options: &'t str,
    pub argument: &'t str,
    /// The text that follows the argument.
    pub rest: &'t str,
}

/// The usual `\columnsep`, in points.
pub const COLUMN_GAP: f32 = 10.0;
/// A longer option or argument is not read.
const LONGEST_GROUP: usize = 1000;

pub fn read(text: &str) -> (Vec<Command<'_>>, Vec<Literal>) {
    const DEFINERS: [&str; 4] =
        ["lstnewenvironment", "DefineVerbatimEnvironment", "newtcblisting", "excludecomment"];
    let (mut commands, mut literals, mut defined, mut at) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while let Some(found) = text[at..].find(['%', '\\']) {
        let (start, rest) = (at + found, &text[at + found + 1..]);
        let name = &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())];
        let after = &rest[name.len()..];
        let length = match name {
            _ if text[start..].starts_with('%') => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            "" => {
                let name = &rest[..rest.ceil_char_boundary(1)];
                commands.extend(["[", "]"].contains(&name).then_some(Command {
                    at: start,
                    name,
                    options: "",
                    argument: "",
                    rest,
                }));
                name.len()
            }
            "verb" | "lstinline" => {
                let mut marks = after.trim_start_matches('*').chars();
                let (mark, inside) = (marks.next(), marks.as_str());
                rest.len() - inside.len()
                    + inside.find(|c| Some(c) == mark || c == '\n' || c == '\r').unwrap_or(inside.len())
            }
            _ => {
                let (options, after) = group(after, '[', ']');
                let (argument, after) = group(after, '{', '}');
                defined.extend(DEFINERS.contains(&name).then_some(argument));
                if name == "begin" && (is_verbatim(argument) || defined.contains(&argument)) {
                    let end = rest.find(&format!("\\end{{{argument}}}"));
                    let length = end.map_or(rest.len(), |end| end + "\\end".len());
                    literals.push(Literal { range: start..start + 1 + length, is_example: end.is_some() });
                    length
                } else {
                    commands.push(Command { at: start, name, options, argument, rest: after });
                    name.len()
                }
            }
        };
        at = start + 1 + length;
    }
    (commands, literals)
}

/// What stands between the `open` that starts `text` and its `close`, and the text after that.
/// With no such group, nothing and all of `text`.
pub fn group(text: &str, open: char, close: char) -> (&str, &str) {
    let Some(inside) = text.trim_start_matches([' ', '\t', '\r', '\n']).strip_prefix(open) else {
        return ("", text);
    };
    let mut nesting = Nesting::default();
    let end = inside.char_indices().take(LONGEST_GROUP).find(|&(_, c)| {
        let is_end = nesting.depth == 0 && !nesting.is_comment && c == close;
        nesting.pass(c);
        is_end
    });
    end.map_or(("", text), |(end, _)| (&inside[..end], &inside[end + 1..]))
}

/// The options `a, b={c,d}` as pairs, without comments and outer braces. A bare option's value is empty.
pub fn options(list: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut nesting = Nesting::default();
    let options = list.split(move |c| {
        nesting.pass(c);
        nesting.is_comment || (nesting.depth == 0 && c == ',')
    });
    let pairs = options.map(|option| option.split_once('=').unwrap_or((option, "")));
    let pairs = pairs.map(|(key, value)| (key.trim(), value.trim().trim_matches(['{', '}'])));
    pairs.filter(|(key, _)| !key.is_empty())
}

/// Where a reader of LaTeX stands among braces and comments.
#[derive(Default)]
struct Nesting {
    depth: i32,
    is_comment: bool,
    is_escaped: bool,
}

impl Nesting {
    fn pass(&mut self, c: char) {
        match c {
            _ if std::mem::take(&mut self.is_escaped) => {}
            _ if self.is_comment => self.is_comment = c != '\n' && c != '\r',
            '\\' => self.is_escaped = true,
            '%' => self.is_comment = true,
            _ => self.depth += i32::from(c == '{') - i32::from(c == '}'),
        }
    }
}
