//! Tells the code and prose of a Typst file from its raw text and comments.

use super::literal::Literal;

/// `text` with spaces for its raw text, comments and escapes, and the stretches that hide a directive.
pub fn read(text: &str) -> (String, Vec<Literal>) {
    let (mut live, mut stretches, mut at) = (String::with_capacity(text.len()), Vec::new(), 0);
    while let Some(found) = text[at..].find(['`', '/', '\\', '"']) {
        let (start, rest) = (at + found, &text[at + found..]);
        let until = |from: usize, end: &str| {
            rest[from..].find(end).map_or(rest.len(), |length| from + length + end.len())
        };
        let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
        let (length, is_literal) = match rest.as_bytes() {
            [b'\\', ..] => (rest.ceil_char_boundary(2), false),
            // A string on one line, in which no mark is special. A lone quote is prose.
            [b'"', ..] => (
                rest[1..]
                    .find(['"', '\n', '\r'])
                    .filter(|end| rest[end + 1..].starts_with('"'))
                    .map_or(1, |end| end + 2),
                false,
            ),
            [b'/', b'/', ..] if text[..start].ends_with(':') => {
                (rest.find(|c: char| c.is_whitespace() || c == ']').unwrap_or(rest.len()), false)
            }
            [b'/', b'/', ..] => (line(), false),
            [b'/', b'*', ..] => (until(2, "*/"), true),
            [b'/', ..] => (1, false),
            _ => match rest.len() - rest.trim_start_matches('`').len() {
                2 => (2, false),
                ticks => (until(ticks, &rest[..ticks]), true),
            },
        };
        // A stray backtick swallows the lines up to the next one.
        let stretch = &rest[..length];
        let is_example = match stretch.strip_prefix("```") {
            Some(block) => block.ends_with("```"),
            None => stretch.ends_with("*/") || !stretch.contains(['\n', '\r']),
        };
        stretches.extend(is_literal.then_some(Literal { range: start..start + length, is_example }));
        live.push_str(&text[at..start]);
        match stretch.starts_with('"') || stretch == "/" {
            true => live.push_str(stretch),
            false => live.extend(std::iter::repeat_n(' ', length)),
        }
        at = start + length;
    }
    (live + &text[at..], stretches)
}
