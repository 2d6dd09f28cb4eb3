//! Accounts for each word of a text that is said to be generated.
//!
//! A word of `derive`'s is markup, a keyword, a rule's name, a single letter, or a name that the text
//! itself binds. Any other is a person's.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::syntax::lexer;
use crate::language::view::rule_sheet;
use crate::letters;

/// A line that is not blank, and its index among all the lines.
pub type Numbered<'t> = (usize, &'t str);

#[derive(Clone, Copy, PartialEq)]
pub enum Markup {
    Plain,
    Json,
    Latex,
    Markdown,
    Typst,
}

/// What belongs in a region now.
#[derive(Clone, Copy, Default)]
pub struct Expected<'e> {
    pub current: &'e str,
    /// The text of the rule files that it comes from, if it does.
    pub rules: Option<&'e str>,
}

/// A system's earlier rules and goals had words of their own. So many in a row are a sentence, though.
const WORDS_OF_A_SENTENCE: usize = 3;
const NOTATION: &str = "Domain by no rule applies needs itself nodes stored depth environments";
const SYSTEMS: &str = "Derivation Step of a an name integer syntax names productions derivations";
const JSON: &str = "version status derived stuck diverges value root failure node reason rule env expr premises \
    conditions judgment null name parent bindings definitions start steps substitution rules above conclusion";
const TYPST: &str = "display frac mat delim none row-gap gap em align left quad wide thin cal bold text box width height \
    baseline stroke pt center horizon class normal binary relation inset outset top bottom top-edge bottom-edge bounds";
const TEX: &str = "em ex pt aligned align gathered array matrix prooftree center separation sep right Right rightskip \
    width height";
/// What the frames of a deck say, and why a program is stuck.
const SENTENCES: &str = "picture handout The program rules names derivation evaluate the This is worked was already \
    derived Back from with its value These premises are done No under number own boolean canonical form closure \
    keeps environment unroll function once look up name call returns body gives branch give left right operand \
    argument condition one bound expression right-hand side component tuple alternative for tag applied to contents \
    this judgment needed free identifier used before it has divisor zero such there cannot be stands where an";
const COMMANDS: &str = "begin end dfrac genfrac mathstrut rlap quad qquad enspace hspace left right lfloor vrule \
    hrule noalign kern mathord mathbin mathrel mathsf mathit mathcal text textit textsf textbf textup upshape scshape normalfont bfseries \
    normalsize large boxed vphantom big hypo infer inferrule AxiomC UnaryInfC BinaryInfC TrinaryInfC QuaternaryInfC \
    QuinaryInfC RightLabel noLine sbox usebox bottomAlignProof DisplayProof insertBetweenHyps frametitle centering \
    setlength unitlength put only alt alert rule ensuremath textbackslash textasciicircum textasciitilde textless \
    textgreater textbar texttt char hat grave sim ast backslash times vert neq leq geq langle rangle in emptyset \
    cdot bullet circ bot ldots vdots";
/// Commands, and what they say of the word before or after them.
const SIGNS: [(&str, char); 18] = [
    ("equiv", '≡'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("mapsto", '↦'),
    ("leftarrow", '←'),
    ("vdash", '⊢'),
    ("Rightarrow", '⇒'),
    ("Downarrow", '⇒'),
    ("Uparrow", '⇒'),
    ("Longrightarrow", '⇒'),
    ("downarrow", '⇒'),
    ("rightarrow", '⇒'),
    ("longrightarrow", '⇒'),
    ("hookrightarrow", '⇒'),
    ("footnotesize", LABEL),
    ("scriptsize", LABEL),
    ("scriptstyle", LABEL),
    ("tiny", LABEL),
];
/// Stands before a rule's name, once markup is taken away.
const LABEL: char = '─';
/// Stands where a long name goes on in the next line.
const CUT: &str = "↩";
const SYMBOLS: &str = "↩λμ×−≠≤≥≡⟨⟩⊢∈↦←∅·⋅•∙∘⊥⋮…‖✗′─│└";

/// The first of `lines` with a word or a sign that is not accounted for. All that `current` has is.
pub fn foreign_line<'t>(
    lines: &[Numbered<'t>],
    Expected { current, rules }: Expected,
    markup: Markup,
) -> Option<usize> {
    let current_words: Vec<_> =
        current.lines().filter_map(|line| bare(line, markup, rules.is_some())).collect();
    let mut known: FxHashSet<&str> = current_words.iter().flat_map(|line| tokens(line)).map(stem).collect();
    let is_deck = lines.iter().any(|(_, line)| line.contains("\\frametitle"));
    let lists: &[&str] = match markup {
        Markup::Plain => &[NOTATION],
        Markup::Json => &[NOTATION, JSON, SENTENCES],
        Markup::Typst => &[NOTATION, TYPST],
        _ if is_deck => &[NOTATION, TEX, SENTENCES],
        _ => &[NOTATION, TEX],
    };
    known.extend(lists.iter().flat_map(|list| list.split_whitespace()));
    let stated = rules
        .into_iter()
        .flat_map(str::lines)
        .flat_map(|line| tokens(line.split("# ").next().unwrap_or(line)));
    known.extend(stated.map(stem).chain(SYSTEMS.split_whitespace().filter(|_| rules.is_some())));
    known.extend(rule_sheet::rules().map(|rule| stem(rule.name())));

    // Typeset, a name or a keyword is marked as one.
    let marked = |line: &&'t str| {
        ["\\mathit{", "\\mathsf{", "italic(\"", "sans(\""]
            .map(|mark| line.split(mark).skip(1))
            .into_iter()
            .flatten()
    };
    let marked =
        lines.iter().map(|(_, line)| line).flat_map(marked).filter_map(|rest| rest.split(['}', '"']).next());
    let marked: Vec<_> = marked.map(|name| name.replace('\\', "")).collect();
    known.extend(marked.iter().map(|name| stem(name)));

    let bare: Vec<_> =
        lines.iter().map(|&(index, line)| (index, bare(line, markup, rules.is_some()))).collect();
    let lines: Vec<(usize, Vec<&str>)> = bare
        .iter()
        .map(|(index, line)| (*index, line.iter().flat_map(|line| tokens(line)).collect()))
        .collect();
    known.extend(names(&lines, &known));
    let is_own = |token: &str| match stem(token) {
        word if known.contains(word)
            || word.split('_').all(|part| part.len() <= 1)
            || lexer::keyword(word).is_some() =>
        {
            true
        }
        word => matches!(*word.chars().collect::<Vec<_>>(), [c] if is_sign(c)),
    };
    let is_foreign = |tokens: &[&str]| match rules {
        None => !tokens.iter().all(|token| is_own(token)),
        Some(_) => {
            // A short word counts with the strange ones around it, as the "a" and "is" of a sentence do.
            let runs = tokens.split(|token| !is_word(token) && !matches!(*token, "," | "." | "'"));
            let is_sentence =
                |run: &[&str]| run.iter().filter(|token| !is_own(token)).count() >= WORDS_OF_A_SENTENCE;
            runs.clone().any(is_sentence)
                || (runs.count() == 1
                    && !tokens.is_empty()
                    && !tokens.iter().any(|token| is_word(token) && is_own(token)))
        }
    };
    let unknown = lines.iter().find(|(_, tokens)| is_foreign(tokens)).map(|(index, _)| *index);
    unknown.into_iter().chain(bare.iter().find(|(_, line)| line.is_none()).map(|(index, _)| *index)).min()
}

fn is_sign(c: char) -> bool {
    c == '𝒟' || SYMBOLS.contains(c) || letters::greek_name(c).or(letters::known_symbol(c)).is_some()
}

/// The words that the text shows to be names: those that are bound, defined, or beside a bar.
fn names<'t>(lines: &[(usize, Vec<&'t str>)], known: &FxHashSet<&str>) -> Vec<&'t str> {
    let is_arrow = |token: &&str| letters::is_relation(token) && *token != "↦";
    let (mut names, mut uses) = (Vec::new(), FxHashMap::<&str, (usize, bool)>::default());
    let is_markup = |token: &str| stem(token).is_empty() || known.contains(token);
    let mut is_cut = false;
    for (_, tokens) in lines {
        let goal = tokens.iter().rposition(is_arrow).unwrap_or(0);
        let was_cut = std::mem::replace(&mut is_cut, tokens.contains(&CUT));
        for (nth, &token) in tokens.iter().enumerate().filter(|(_, token)| is_word(token)) {
            let after = tokens[nth + 1..].iter().copied().find(|token| !stem(token).is_empty());
            let is_last =
                after.is_none_or(|after| !after.starts_with(char::is_uppercase) || stem(after).len() == 1);
            let is_named = match (&tokens[..nth], after.unwrap_or_default()) {
                ([.., "λ" | "μ" | "mu"], "." | "\"") | ([.., "def"], "(") | ([.., "def", _, "("], ")") => {
                    true
                }
                ([.., "val" | "let" | "letrec"], "=" | "≡") | ([] | [.., "&" | "quad"], "=") => true,
                ([.., "[" | "," | "("], "↦" | "←") => true,
                ([.., "─" | "by"], _) => is_last && token.starts_with(char::is_uppercase),
                // The parts of a name that is too long for a line.
                (_, CUT) => true,
                (before, _) => was_cut && before.iter().all(|token| !is_word(token) || is_markup(token)),
            };
            names.extend(is_named.then(|| stem(token)));
            let (count, in_goal) = uses.entry(stem(token)).or_default();
            (*count, *in_goal) = (*count + 1, *in_goal || nth < goal);
        }
    }
    // A free name, or a course's word for the empty environment, stands in a goal, and again in a premise or a value.
    names.extend(uses.iter().filter(|(_, (count, in_goal))| *in_goal && *count > 1).map(|(word, _)| *word));
    // A course's words for the arrow stand in every judgment.
    let judgments = lines.iter().flat_map(|(_, tokens)| tokens).filter(|token| **token == "⊢").count();
    if judgments > 1 && !lines.iter().flat_map(|(_, tokens)| tokens).any(is_arrow) {
        names.extend(uses.iter().filter(|(_, (count, _))| *count == judgments).map(|(word, _)| *word));
    }
    names
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c == '_' || c.is_alphanumeric()) && !matches!(token, "λ" | "μ")
}

/// A word without the digits, primes and subscripts at its ends.
fn stem(token: &str) -> &str {
    token.trim_matches(|c: char| c.is_ascii_digit() || "_'′-".contains(c) || letters::lowered(c).is_some())
}

/// Words, and each other character that is no space.
fn tokens(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let first = rest.chars().next()?;
        let is_hyphen = |at: usize| {
            at > 0 && rest[at..].strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        };
        let end =
            rest.char_indices().find(|&(at, c)| !lexer::continues_name(c) && c != '₋' && !is_hyphen(at));
        let word = end.map_or(rest.len(), |(at, _)| at);
        let token;
        (token, rest) =
            rest.split_at(if word == 0 || matches!(first, 'λ' | 'μ') { first.len_utf8() } else { word });
        Some(token)
    })
}

/// `line` as if it were plain text in Unicode. `None` if it has a command that `derive` does not write.
fn bare(line: &str, markup: Markup, has_any_sign: bool) -> Option<String> {
    let replaced = |line: &str, pairs: &[(&str, &str)]| {
        pairs.iter().fold(line.to_owned(), |line, (from, to)| line.replace(from, to))
    };
    match markup {
        Markup::Latex | Markup::Markdown => without_commands(line, has_any_sign),
        Markup::Typst => {
            let wrappers = ["italic(\"", "sans(\"", "upright(\"", "\")", "#none;", " space ", "_(", "\\)"]
                .map(|mark| (mark, " "));
            let line = replaced(line, &[("#text(0.8em, \"", "─"), ("\\\\", CUT), ("\\(", "(")]);
            let line = replaced(&line, &wrappers);
            Some(replaced(&line, &[("\\", ""), (") =", " ="), (") ⊢", " ⊢")]))
        }
        Markup::Plain | Markup::Json => {
            let mut pieces = line.split("\\u{");
            let start = pieces.next().unwrap_or_default().to_owned();
            let line = pieces
                .fold(start, |line, piece| line + piece.split_once('}').map_or(piece, |(_, rest)| rest));
            let ascii = [
                ("|->", "↦"),
                ("|-", "⊢"),
                ("=>", "⇒"),
                ("<-", "←"),
                ("---", "─"),
                ("─-", "─"),
                ("─-", "─"),
                ("->", "⇒"),
            ];
            let line = replaced(
                &with_named_bars(&replaced(&line, &ascii)),
                &[("\"rule\": \"", "─"), ("\"name\": \"", "λ"), ("\", \"value\"", "⇒")],
            );
            let respelled = |(at, c): (usize, char)| match line[at..].strip_prefix('\\') {
                Some(rest) if rest.starts_with(lexer::starts_name) => 'λ',
                Some(rest)
                    if line[..at].ends_with(lexer::continues_name)
                        && (rest.is_empty() || rest.starts_with(' ')) =>
                {
                    '↩'
                }
                _ => c,
            };
            Some(line.char_indices().map(respelled).collect())
        }
    }
}

/// `line` with a rail's sign for each bar that is not followed by just one word, as a rule's name is.
fn with_named_bars(line: &str) -> String {
    let is_named = |chunk: &str| chunk.split_once("─ ").is_some_and(|(_, name)| !name.contains([' ', '─']));
    let chunks = line
        .split("  ")
        .map(|chunk| if is_named(chunk) { chunk.to_owned() } else { chunk.replace('─', "│") });
    chunks.collect::<Vec<_>>().join("  ")
}

fn without_commands(line: &str, has_any_sign: bool) -> Option<String> {
    let (mut bare, mut rest) = (String::new(), line);
    while let Some((before, after)) = rest.split_once('\\') {
        bare += before;
        // Escaped for CommonMark, a command has two backslashes.
        let after = after.trim_start_matches('\\');
        let name = &after[..after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len())];
        let name = if name.is_empty() { &after[..after.ceil_char_boundary(1)] } else { name };
        rest = &after[name.len()..];
        let is_accent =
            letters::is_accent(name) || letters::LATIN.iter().any(|(_, command)| *command == name);
        match (name, SIGNS.iter().find(|(command, _)| *command == name)) {
            (_, Some((_, sign))) => bare.push(*sign),
            _ if is_accent && rest.starts_with('{') => {
                bare.push('a');
                rest = rest.split_once('}')?.1;
            }
            ("_" | "'", _) => bare += name,
            ("backslash", _) => bare += CUT,
            _ if let Some(letter) = letters::greek_letter(name) => bare.extend([' ', letter]),
            _ if name.len() > 1
                && COMMANDS.split_whitespace().all(|command| command != name)
                && !(has_any_sign && letters::is_command_for_a_sign(name)) =>
            {
                return None;
            }
            _ => bare.push(' '),
        }
    }
    Some((bare + rest).replace(['{', '}', '$'], " "))
}
