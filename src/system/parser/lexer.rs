//! Splits a goal, or a line of a rule, into the terminals of a grammar and the words and numbers between them.

use std::collections::BTreeMap;

use dashu_int::IBig;
use nom::bytes::complete::take_till1;
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::respell::{Dress, Passage, Speller};
use crate::source::{Source, Span};
use crate::system::file::Text;
use crate::system::grammar::metavariable::{continues_word, word};
use crate::system::grammar::{Grammar, Id, Metavariable, Sorts, TerminalId, Terminals, signs};
use crate::system::term::{Term, Terms};

/// What is being read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Every word that is no keyword is a name.
    Goal,
    /// Every word that is no keyword is a metavariable.
    Rule,
    /// A line that a student wrote. It is a goal that may hold what a rule computes, in more spellings.
    Written,
}

/// What a stretch of text may be. The grammar decides.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
    pub spelling: Spelling,
    pub leaf: Option<&'a Term<'a>>,
    /// What a name is where no name could stand, if it is spelled as a metavariable.
    pub arbitrary: Option<&'a Term<'a>>,
    /// The sorts of term that a name may abbreviate, and whether nothing says that it does.
    pub stands_for: Sorts,
    pub is_guess: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// The terminal that is declared just so.
    pub exact: Option<TerminalId>,
    /// That one, and those that may be typed so.
    pub terminals: Terminals,
}

/// A set of tokens.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Next {
    pub terminals: Terminals,
    pub has_leaves: bool,
}

impl Next {
    pub fn or(self, other: Self) -> Self {
        Self { terminals: self.terminals | other.terminals, has_leaves: self.has_leaves || other.has_leaves }
    }

    pub fn admits(&self, token: &Token) -> bool {
        (self.has_leaves && token.leaf.is_some()) || self.terminals.meets(&token.spelling.terminals)
    }
}

pub struct Lexer<'a> {
    terms: &'a Terms<'a>,
    mode: Mode,
    limits: Limits,
    /// By their first character, the longest first.
    spellings: FxHashMap<char, Vec<(String, Spelling)>>,
    /// The letters that are signs, as `λ` is.
    signs: Vec<char>,
    ends_term: Terminals,
    /// Whether `'a` is a name, as it is unless a terminal has a quote.
    has_quoted_names: bool,
    /// What a minus sign can follow. After anything else, one can only be a part of a number.
    before_minus: Next,
}

type Parsed<'a> = IResult<&'a str, &'a str, ()>;

impl<'a> Lexer<'a> {
    pub fn new(terms: &'a Terms<'a>, mode: Mode, limits: Limits, before: impl Fn(Terminals) -> Next) -> Self {
        let grammar = terms.grammar;
        let ids = || {
            (0..grammar.terminals.len())
                .map(TerminalId::at)
                .filter(|&id| mode != Mode::Goal || grammar[id].is_in_goals)
        };
        let mut all: BTreeMap<String, Spelling> = BTreeMap::new();
        for id in ids() {
            all.entry(grammar[id].text.to_owned()).or_default().exact = Some(id);
            let loose = signs::loose_spellings(grammar[id].text).iter().filter(|_| mode == Mode::Written);
            let others = loose.map(|&text| text.to_owned());
            for text in signs::spellings(grammar[id].text).into_iter().chain(others) {
                all.entry(text).or_default().terminals.insert(id);
            }
        }
        let signs = all
            .keys()
            .filter_map(|text| text.parse().ok())
            .filter(|c: &char| !c.is_ascii() && c.is_alphabetic())
            .collect();
        let minus = ["-", "−"].iter().filter_map(|&sign| all.get(sign)).map(|sign| sign.terminals).collect();
        let mut spellings: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (text, spelling) in all.into_iter().rev() {
            spellings.entry(text.chars().next().unwrap_or(' ')).or_default().push((text, spelling));
        }
        Self {
            terms,
            mode,
            limits,
            spellings,
            signs,
            ends_term: ids().filter(|&id| grammar.ends_term(id)).collect(),
            has_quoted_names: mode != Mode::Rule && ids().all(|id| !grammar[id].text.contains('\'')),
            before_minus: before(minus),
        }
    }

    pub fn tokens(&self, lines: &[Text<'a>]) -> Result<Vec<Token<'a>>, Error> {
        let (mut tokens, mut depth) = (Vec::<Token>::new(), 0_usize);
        for line in lines {
            let mut rest = line.trim();
            while !rest.text.is_empty() {
                let follows_term = tokens.last().is_some_and(|last| {
                    (last.leaf.is_some() || last.spelling.terminals.meets(&self.ends_term))
                        && self.before_minus.admits(last)
                });
                let token = self.token(rest, follows_term)?;
                depth = depth
                    .saturating_add_signed(isize::from(token.text == "(") - isize::from(token.text == ")"));
                if depth > self.limits.nesting {
                    return Err(self.limits.passed(Limit::Nesting).at(token.span, ""));
                }
                rest = rest.part(rest.text[token.text.len()..].trim_start());
                tokens.push(token);
            }
        }
        Ok(tokens)
    }

    /// Those of `lines` respelled, each with its place in what was typed.
    pub fn typed_tokens(&self, lines: &[Text<'a>], dress: Dress) -> Result<Vec<Token<'a>>, Error> {
        let terminals = Vec::from_iter(self.terms.grammar.declared_terminals());
        let mut passage = Passage::default();
        for line in lines {
            Speller { terminals: &terminals, dress }.copy(line.text, line.span().start, &mut passage);
            passage.text.push(' ');
        }
        let text = Text::of(Source { name: "", text: self.terms.keep(&passage.text), base: 0 });
        let mut tokens = self.tokens(&[text]).map_err(|error| passage.located(error))?;
        for token in &mut tokens {
            token.span = passage.origin(token.span);
            let spelled = token
                .leaf
                .filter(|leaf| leaf.is_name())
                .and_then(|_| self.terms.grammar.typed_metavariable(token.text));
            token.arbitrary = spelled.map(|metavariable| self.terms.arbitrary(metavariable));
            token.leaf =
                token.leaf.map(|leaf| if leaf.is_hole() { self.terms.hole(token.span.start) } else { leaf });
        }
        Ok(tokens)
    }

    /// The longest token that `rest` starts with.
    fn token(&self, rest: Text<'a>, follows_term: bool) -> Result<Token<'a>, Error> {
        let token = |length: usize, spelling, leaf| {
            let text = rest.part(&rest.text[..length]);
            Ok(Token {
                text: text.text,
                span: text.span(),
                spelling,
                leaf,
                arbitrary: None,
                stands_for: Sorts::EMPTY,
                is_guess: false,
            })
        };
        let (length, spelling) = self.terminal(rest.text).unwrap_or_default();
        let quoted: Parsed = delimited(char('"'), take_till1(|c| c == '"'), char('"')).parse(rest.text);
        if let (Ok((_, inside)), Mode::Rule) = (quoted, self.mode) {
            let known = self.terminal(inside).filter(|(length, _)| *length == inside.len());
            let name =
                (known.is_none() && word(inside, |_| false) == Some(inside)).then(|| self.terms.name(inside));
            return token(inside.len() + 2, known.unwrap_or_default().1, name);
        }
        let sign = opt(one_of(if follows_term { "" } else { "-−" }));
        let integer: Parsed = preceded(sign, digit1).parse(rest.text);
        let has_integers = self.mode == Mode::Rule
            || self.terms.grammar.named_sorts().any(|sort| self.terms.grammar.integer_sorts.contains(sort));
        let integer = integer
            .ok()
            .map(|(after, _)| &rest.text[..rest.text.len() - after.len()])
            .filter(|_| has_integers || length == 0);
        let hole = rest.text.get(..1).filter(|first| *first == "?");
        let Some(text) =
            integer.or(hole).or_else(|| self.word(rest.text)).filter(|text| text.len() >= length)
        else {
            return if length > 0 { token(length, spelling, None) } else { Err(unknown_sign(rest)) };
        };
        let (spelling, span) =
            (if text.len() == length { spelling } else { Spelling::default() }, rest.part(text).span());
        let leaf = match self.mode {
            _ if hole.is_some() => Some(self.terms.hole(span.start)),
            _ if integer.is_some() => Some(self.integer(text).map_err(|error| error.at(span, ""))?),
            Mode::Goal => (text.len() > length).then(|| self.terms.name(text)),
            Mode::Written => {
                let is_keyword =
                    spelling.terminals.iter().any(|terminal| self.terms.grammar[terminal].is_in_goals);
                (!is_keyword).then(|| self.terms.name(text))
            }
            Mode::Rule => match self.metavariable(text, text.len() > length) {
                None if text.len() > length => return Err(undeclared(text, span, self.terms.grammar)),
                found => found.map(|metavariable| self.terms.metavariable(metavariable)),
            },
        };
        token(text.len(), spelling, leaf)
    }

    /// Only a word that `is_unknown` may be read as the `Tn` that ends a run.
    fn metavariable(&self, word: &'a str, is_unknown: bool) -> Option<Metavariable<'a>> {
        let grammar = self.terms.grammar;
        grammar.metavariable(word).or_else(|| grammar.last_of_run(word).filter(|_| is_unknown))
    }

    /// A metavariable may hold a letter that is also a sign.
    fn word(&self, text: &'a str) -> Option<&'a str> {
        let whole = word(text, |_| false)
            .filter(|whole| self.mode == Mode::Rule && self.terms.grammar.metavariable(whole).is_some());
        let quote = usize::from(self.has_quoted_names && text.starts_with('\''));
        whole.or_else(|| {
            word(&text[quote..], |c| self.signs.contains(&c)).map(|word| &text[..quote + word.len()])
        })
    }

    fn terminal(&self, text: &str) -> Option<(usize, Spelling)> {
        let is_in_word = |c: char| continues_word(c) && !self.signs.contains(&c);
        let is_whole = |sign: &str, rest: &str| {
            !(sign.ends_with(|c: char| c.is_alphanumeric() && is_in_word(c))
                && sign.starts_with(is_in_word)
                && rest.starts_with(is_in_word))
        };
        let candidates = self.spellings.get(&text.chars().next()?)?.iter();
        let mut matching =
            candidates.filter(|(sign, _)| text.strip_prefix(sign).is_some_and(|rest| is_whole(sign, rest)));
        matching.next().map(|(sign, spelling)| (sign.len(), *spelling))
    }

    fn integer(&self, text: &str) -> Result<&'a Term<'a>, Error> {
        let digits = text.trim_start_matches(['-', '−']);
        if digits.trim_start_matches('0').len() > self.limits.digits {
            return Err(self.limits.passed(Limit::Digits));
        }
        let magnitude: IBig = digits.parse().unwrap_or_default();
        Ok(self.terms.integer(if digits.len() < text.len() { -magnitude } else { magnitude }))
    }
}

fn unknown_sign(rest: Text) -> Error {
    let sign = rest.part(&rest.text[..rest.text.ceil_char_boundary(1)]);
    let error = Error::syntax(format!(
        "the system has no sign `{}`",
        if sign.text.contains(char::is_control) {
            sign.text.escape_debug().to_string()
        } else {
            sign.text.to_owned()
        }
    ));
    match sign.text {
        "|" => error
            .at(sign.span(), "")
            .help("under `syntax`, a bare `|` parts two productions; the sign itself is `\"|\"`"),
        "#" => error.at(sign.span(), "").help("a comment has a space after its `#`"),
        _ => error.at(sign.span(), ""),
    }
}

pub fn undeclared(word: &str, span: Span, grammar: &Grammar) -> Error {
    let keywords = grammar.terminals.iter().filter(|terminal| terminal.is_own).map(|terminal| terminal.text);
    let names = || grammar.sorts.iter().flat_map(|sort| sort.names.iter().copied());
    Error::syntax(format!("`{word}` is neither a metavariable nor a keyword"))
        .at(span, "")
        .note(format!(
            "a metavariable is one of {}, with an optional index and primes, as in `e1`, `e_n` or `e'`",
            names().collect::<Vec<_>>().join(", ")
        ))
        .suggest(word, keywords.chain(names()))
}
