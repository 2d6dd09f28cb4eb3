//! Splits LaTeX into TeX's tokens. Comments and verbatim text give none.

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub kind: Kind<'t>,
    /// Where it was typed. A token of a macro's body has the place where that macro is used.
    pub at: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind<'t> {
    Command(&'t str),
    Sign(char),
    Open,
    Close,
    Space,
    LineEnd,
    /// An empty line.
    Paragraph,
    /// Text that stands for itself: that of `\verb`, or the sign that a course's macro is for.
    Literal(&'t str),
    /// Only expansion makes the last three.
    Begin(&'t str),
    End(&'t str),
    /// A macro that cannot be expanded.
    Unexpanded(&'t str),
}

impl Kind<'_> {
    pub fn is_space(self) -> bool {
        matches!(self, Self::Space | Self::LineEnd)
    }
}

pub struct Lexer<'t> {
    rest: &'t str,
    /// The place where the text ends.
    end: usize,
    /// Whether `@` may stand in a command's name, as it may in a package.
    is_at_letter: bool,
}

impl<'t> Lexer<'t> {
    /// For `text`, whose places start at `base`.
    pub fn new(text: &'t str, base: usize, is_package: bool) -> Self {
        Self { rest: text, end: base + text.len(), is_at_letter: is_package }
    }

    /// Passes over white space and comments, and counts the ends of the lines that have no comment.
    fn white(&mut self) -> Option<Kind<'t>> {
        let (mut kind, mut is_line_empty) = (None, false);
        loop {
            let length = match self.rest.as_bytes() {
                [b' ' | b'\t', ..] => {
                    kind = kind.or((!is_line_empty).then_some(Kind::Space));
                    1
                }
                [b'%', ..] => {
                    is_line_empty = true;
                    crate::source::lines(self.rest).next().map_or(1, |(_, line)| line.len())
                }
                [b'\r', b'\n', ..] => 1,
                [b'\r' | b'\n', ..] => {
                    kind = Some(if is_line_empty { Kind::Paragraph } else { Kind::LineEnd });
                    is_line_empty = true;
                    1
                }
                _ => return kind,
            };
            self.rest = &self.rest[length..];
        }
    }

    /// The token for what follows a `\`.
    fn command(&mut self) -> Kind<'t> {
        let is_letter = |c: char| c.is_ascii_alphabetic() || (c == '@' && self.is_at_letter);
        let letters = self.rest.find(|c| !is_letter(c)).unwrap_or(self.rest.len());
        let name;
        (name, self.rest) = self.rest.split_at(self.rest.ceil_char_boundary(letters.max(1)));
        match name {
            "verb" | "lstinline" => return self.inline_verbatim(),
            "begin" if self.pass_verbatim() => return Kind::Paragraph,
            "makeatletter" | "makeatother" => self.is_at_letter = name == "makeatletter",
            "endinput" => self.rest = "",
            "\n" | "\r" | "\t" | "" => return Kind::Command(" "),
            _ => {}
        }
        // A word takes the spaces after it, but not an empty line.
        let after = self.rest;
        if letters > 0 && self.white() == Some(Kind::Paragraph) {
            self.rest = after;
        }
        Kind::Command(name)
    }

    fn inline_verbatim(&mut self) -> Kind<'t> {
        let mut marks = self.rest.trim_start_matches('*').chars();
        let close = marks.next().map_or('\n', |open| if open == '{' { '}' } else { open });
        let inside;
        (inside, self.rest) = marks.as_str().split_once([close, '\n']).unwrap_or((marks.as_str(), ""));
        Kind::Literal(inside)
    }

    /// Passes over the environment that begins here, if it is not LaTeX inside.
    fn pass_verbatim(&mut self) -> bool {
        let name = self.rest.trim_start().strip_prefix('{').unwrap_or_default();
        let name = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '*').next().unwrap_or_default();
        let is_verbatim = crate::respell::latex::is_verbatim(name);
        if is_verbatim {
            self.rest = self.rest.split_once(&format!("\\end{{{name}}}")).map_or("", |(_, after)| after);
        }
        is_verbatim
    }
}

impl<'t> Iterator for Lexer<'t> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        let at = self.end - self.rest.len();
        if let Some(kind) = self.white() {
            return Some(Token { kind, at });
        }
        let (at, mut signs) = (self.end - self.rest.len(), self.rest.chars());
        let first = signs.next()?;
        self.rest = signs.as_str();
        let kind = match first {
            '\\' => self.command(),
            '{' => Kind::Open,
            '}' => Kind::Close,
            _ => Kind::Sign(first),
        };
        Some(Token { kind, at })
    }
}

/// The characters among `tokens`, as the name of a file or an environment has them.
pub fn spelled(tokens: &[Token]) -> String {
    let sign = |token: &Token| match token.kind {
        Kind::Sign(sign) => Some(sign),
        Kind::Command("_") => Some('_'),
        kind => kind.is_space().then_some(' '),
    };
    tokens.iter().filter_map(sign).collect::<String>().trim().to_owned()
}

/// The parts of `tokens` between the `sign`s that stand outside all braces.
pub fn split<'s, 't>(tokens: &'s [Token<'t>], sign: char) -> impl Iterator<Item = &'s [Token<'t>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        depth == 0 && token.kind == Kind::Sign(sign)
    })
}
