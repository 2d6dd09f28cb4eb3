//! What the commands of LaTeX and its usual packages do to a formula. Fonts, spacing and colour mean nothing.

use unicode_normalization::UnicodeNormalization;

use super::atoms::Gap;
use crate::letters;

pub enum Role {
    /// It prints nothing, and nor do the arguments of this signature. A later argument prints as any group does.
    Drops(&'static str),
    /// Its argument is a word of its own.
    Font,
    /// The same, but its letter may be a sign of its own. It holds the letters that are, in any system.
    Alphabet(&'static str),
    /// It puts this combining mark on its argument.
    Accent(char),
    /// White of so many eighteenths of an em.
    Space(i32),
    /// White whose length is its argument, or else follows it.
    Length,
    Gap(Gap),
    /// A box or a line around its last argument. With nothing in it, it is a blank.
    Frame(&'static str),
    Paragraph(&'static str),
    Prints(&'static str),
}

pub const EM: i32 = 18;

#[rustfmt::skip]
pub fn role(name: &str) -> Option<Role> {
    Some(match name {
        "mathsf" | "mathrm" | "mathtt" | "mathnormal" | "boldsymbol" | "bm" | "text"
        | "textsf" | "textrm" | "texttt" | "textbf" | "textsc" | "textsl" | "textup" | "textmd" | "textnormal" | "emph"
        | "mbox" | "hbox" | "operatorname" | "mathop" | "TirName" | "RefTirName" | "rn" => Role::Font,
        "mathcal" | "mathscr" => Role::Alphabet("𝒟ℰℱ𝒯𝒫"),
        "mathbb" | "mathfrak" | "mathbf" => Role::Alphabet(""),
        "mathit" | "textit" | "mathbin" | "mathrel" | "mathord" | "mathopen" | "mathclose" | "mathpunct" | "mathinner"
        | "ensuremath" | "rlap" | "llap" | "clap" | "mathrlap" | "mathllap" | "mathclap" | "vcenter" | "vbox" | "vtop"
        | "displaystyle" | "textstyle" | "scriptstyle" | "scriptscriptstyle" | "limits" | "nolimits" | "lefteqn"
        | "rm" | "sf" | "tt" | "bf" | "it" | "sc" | "sl" | "em" | "cal" | "normalfont" | "rmfamily" | "sffamily"
        | "ttfamily" | "bfseries" | "mdseries" | "upshape" | "itshape" | "scshape" | "slshape" | "boldmath"
        | "tiny" | "scriptsize" | "footnotesize" | "small" | "normalsize" | "large" | "Large" | "LARGE" | "huge" | "Huge"
        | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "Bigl" | "biggl" | "Biggl" | "bigr" | "Bigr" | "biggr" | "Biggr"
        | "bigm" | "Bigm" | "middle" | "strut" | "mathstrut" | "relax" | "protect" | "xspace" | "unskip" | "ignorespaces"
        | "begingroup" | "endgroup" | "long" | "noindent" | "centering" | "nonumber" | "notag" | "allowbreak" | "nobreak"
        | "allowdisplaybreaks" | "smallskip" | "medskip" | "bigskip" | "hline" | "qedhere" | "pause" | "null" | "NoValue"
        | "makeatletter" | "makeatother" | "fCenter" | "doubleLine" | "singleLine" | "solidLine" | "dashedLine"
        | "dottedLine" | "bottomAlignProof" | "centerAlignProof" | "normalAlignProof" | "EnableBpAbbreviations"
        | "kernHyps" | "rootAtTop" | "rootAtBottom" | "hl" | "alert" | "/" | "-" | "@" => Role::Drops(""),
        "smash" | "shortstack" => Role::Drops("o"),
        "makebox" => Role::Drops("oo"),
        "color" | "textcolor" | "mathcolor" | "colorbox" | "rotatebox" => Role::Drops("om"),
        "label" | "phantom" | "vphantom" | "hphantom" | "noalign" | "insertBetweenHyps" | "rewrite" | "mprset"
        | "ebproofset" | "adjustbox" | "index" | "footnote" | "pagestyle" | "hyperlink" | "hypertarget" => Role::Drops("m"),
        "tag" | "vspace" => Role::Drops("sm"),
        "setlength" | "addtolength" | "fcolorbox" | "multicolumn" | "delims" => Role::Drops("mm"),
        "resizebox" => Role::Drops("smm"),
        "scalebox" => Role::Drops("mo"),
        "raisebox" => Role::Drops("moo"),
        "parbox" => Role::Drops("ooom"),
        "boxed" | "fbox" | "underline" | "uline" => Role::Frame(""),
        "framebox" => Role::Frame("oo"),
        "par" | "newpage" | "clearpage" => Role::Paragraph(""),
        "item" => Role::Paragraph("o"),
        "chapter" | "section" | "subsection" | "subsubsection" | "paragraph" | "caption" => Role::Paragraph("som"),
        "!" | "negthinspace" => Role::Space(-3),
        "," | "thinspace" => Role::Space(3),
        ":" | ">" | "medspace" => Role::Space(4),
        ";" | "thickspace" => Role::Space(5),
        " " | "space" | "nobreakspace" => Role::Space(6),
        
        "hspace" | "mspace" | "hskip" | "mskip" | "kern" | "mkern" => Role::Length,
        "enspace" | "enskip" | "quad" | "qquad" | "hfill" | "hfil" => Role::Gap(Gap::Wide),
        "and" | "andalso" => Role::Gap(Gap::Side),
        "cr" | "newline" | "tabularnewline" | "linebreak" => Role::Gap(Gap::Row),
        "`" | "grave" => Role::Accent('\u{300}'),
        "'" | "acute" => Role::Accent('\u{301}'),
        "^" | "hat" | "widehat" => Role::Accent('\u{302}'),
        "~" | "tilde" | "widetilde" => Role::Accent('\u{303}'),
        "=" | "bar" => Role::Accent('\u{304}'),
        "overline" => Role::Accent('\u{305}'),
        "u" | "breve" => Role::Accent('\u{306}'),
        "." | "dot" => Role::Accent('\u{307}'),
        "\"" | "ddot" => Role::Accent('\u{308}'),
        "r" | "mathring" => Role::Accent('\u{30A}'),
        "H" => Role::Accent('\u{30B}'),
        "v" | "check" => Role::Accent('\u{30C}'),
        "c" => Role::Accent('\u{327}'),
        "not" => Role::Accent('\u{338}'),
        "vec" => Role::Accent('\u{20D7}'),
        "{" | "lbrace" | "textbraceleft" => Role::Prints("{"),
        "}" | "rbrace" | "textbraceright" => Role::Prints("}"),
        "%" | "bmod" | "mod" => Role::Prints("%"),
        "_" | "textunderscore" => Role::Prints("_"),
        "&" => Role::Prints("&"),
        "#" => Role::Prints("#"),
        "$" => Role::Prints("$"),
        "backslash" | "textbackslash" => Role::Prints("\\"),
        "textasciicircum" => Role::Prints("^"),
        "textasciitilde" => Role::Prints("~"),
        "textless" | "lt" => Role::Prints("<"),
        "textgreater" | "gt" => Role::Prints(">"),
        "textbar" | "vert" | "lvert" | "rvert" => Role::Prints("|"),
        "|" => Role::Prints("∥"),
        "colon" => Role::Prints(":"),
        "coloneqq" | "coloneq" => Role::Prints(":="),
        "prime" => Role::Prints("'"),
        "llbracket" => Role::Prints("⟦"),
        "rrbracket" => Role::Prints("⟧"),
        "implies" => Role::Prints("⟹"),
        "longmapsto" => Role::Prints("↦"),
        "ldots" | "cdots" | "dots" | "dotsc" | "dotsb" => Role::Prints("…"),
        "dotfill" | "hrulefill" => Role::Prints("?"),
        "i" => Role::Prints("i"),
        "max" => Role::Prints("max"),
        "min" => Role::Prints("min"),
        _ => return None,
    })
}

/// The sign or letter that `\name` prints.
pub fn printed(name: &str) -> Option<String> {
    let latin =
        || letters::LATIN.iter().find(|(_, command)| *command == name).map(|(letter, _)| letter.to_string());
    if name == "ell" { Some("ℓ".to_owned()) } else { latin().or_else(|| letters::printed_by(name)) }
}

/// Signs that look alike. LaTeX's commands print the first where a rule file may have one of the others.
const ALIKE: [(char, &[&str]); 12] = [
    ('∣', &["|"]),
    ('∥', &["‖", "||"]),
    ('∗', &["*"]),
    ('∼', &["~"]),
    ('⋅', &["·"]),
    ('∙', &["•"]),
    ('∖', &["\\"]),
    ('⩽', &["≤"]),
    ('⩾', &["≥"]),
    ('□', &["◻", "□"]),
    ('⊳', &["▷", "⊳"]),
    ('⊲', &["◁", "⊲"]),
];

/// What `sign` is among `terminals`, if they spell it otherwise.
pub fn as_declared(sign: char, terminals: &[&str]) -> Option<&'static str> {
    let (_, others) = ALIKE.iter().find(|(printed, _)| *printed == sign)?;
    let is_declared = |other: &&&str| terminals.iter().any(|terminal| terminal.contains(**other));
    let is_own = terminals.iter().any(|terminal| terminal.contains(sign));
    others.iter().find(is_declared).or(others.last()).copied().filter(|_| !is_own)
}

/// The letter of another alphabet among `terminals` that is `letter` in its own font, as `ℕ` is `N`.
pub fn in_own_font(letter: char, terminals: &[&str]) -> Option<char> {
    let is_it = |sign: &char| {
        sign.is_alphabetic()
            && !sign.is_ascii()
            && letters::lowered(*sign).is_none()
            && std::iter::once(*sign).nfkc().eq([letter])
    };
    terminals.iter().flat_map(|terminal| terminal.chars()).find(is_it)
}

/// So many eighteenths of an em as a `length` such as `1.5cm` has. One that TeX would have to compute is wide.
pub fn width(length: &str) -> i32 {
    let unit = length.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
    let per_unit = match unit.get(..2) {
        Some("mu") => 1.0,
        Some("pt" | "bp") => 1.8,
        Some("mm") => 5.1,
        Some("ex") => 7.7,
        Some("em") => 18.0,
        _ => 50.0,
    };
    let number = length[..length.len() - unit.len()].trim();
    (number.parse().unwrap_or(if number == "-" { -1.0 } else { 1.0_f32 }) * per_unit) as i32
}

/// The superscript among `terminals` that is `sign`, as `⁺` is `+`.
pub fn raised(sign: char, terminals: &[&str]) -> Option<char> {
    let is_it = |own: &char| {
        *own != sign && letters::lowered(*own).is_none() && std::iter::once(*own).nfkc().eq([sign])
    };
    terminals.iter().flat_map(|terminal| terminal.chars()).find(is_it)
}
