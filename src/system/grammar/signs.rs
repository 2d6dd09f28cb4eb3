//! The other ways to type a terminal, and the way to typeset one that was declared in ASCII.

use crate::letters;

/// The signs that their ASCII spellings are typeset as.
const TYPESET: [&str; 19] =
    ["⊢", "⊨", "→", "⟶", "⇒", "⟹", "↦", "←", "↔", "⇝", "λ", "μ", "×", "≤", "≥", "≠", "∀", "∃", "∧"];
/// Signs that may be typed for their ASCII spellings, which are typeset as they are.
const ALSO_READ: [&str; 7] = ["¬", "∨", "−", "⟨", "⟩", "⇓", "∈"];

/// The ways to type `terminal`. The last is itself.
pub fn spellings(terminal: &str) -> Vec<String> {
    let ascii = letters::ascii_signs(terminal).trim().to_owned();
    let unicode =
        TYPESET.into_iter().chain(ALSO_READ).filter(|sign| letters::ascii_symbol(sign).trim() == terminal);
    let more: &[&str] = match terminal {
        "…" => &["⋯", ".."],
        "∪" => &["union", "⊎"],
        "∩" => &["inter"],
        "∖" => &["minus", "\\\\"],
        "⊆" => &["subset"],
        "≠" => &["/=", "<>"],
        "∉" => &["not in"],
        "∧" => &["/\\", "and"],
        "Λ" => &["/\\"],
        "¬" => &["not"],
        "∨" => &["\\/", "or"],
        "μ" => &["µ"],
        // LaTeX's commands print these for them.
        "·" => &["⋅"],
        "•" => &["∙"],
        "*" => &["∗"],
        "|" => &["∣"],
        "ε" => &["ϵ"],
        "φ" => &["ϕ"],
        "⇝" | "~>" => &["↝"],
        // A file's `in` is a keyword of its own.
        "in" => return vec![terminal.to_owned()],
        _ => &[],
    };
    let all = unicode
        .chain(more.iter().copied())
        .chain(typeset(terminal).as_deref())
        .map(str::to_owned)
        .collect::<Vec<_>>();
    all.into_iter()
        .chain([ascii])
        .filter(|other| other != terminal && !other.contains("\\u{") && other != "{}")
        .chain([terminal.to_owned()])
        .collect()
}

/// What students write for `terminal` besides, and mean the same by.
pub fn loose_spellings(terminal: &str) -> &'static [&'static str] {
    match terminal {
        "↦" | "|->" => &["->", "→", ":=", "="],
        "⇒" | "=>" | "⇓" => &["⇒", "⇓", "⟹", "==>"],
        "→" | "->" | "⟶" | "-->" => &["→", "->", "⟶", "-->"],
        "∅" => &["Ø", "ø"],
        _ => &[],
    }
}

/// The sign that a mathematician would write for `terminal`, if that is another.
pub fn typeset(terminal: &str) -> Option<String> {
    let is_script =
        |&(at, c): &(usize, char)| at > 0 && (matches!(c, '_' | '^') || letters::lowered(c).is_some());
    let base = &terminal[..terminal.char_indices().find(is_script).map_or(terminal.len(), |(at, _)| at)];
    let is_arrow = |arrow: &&str| arrow.ends_with('>') || arrow.ends_with(char::is_alphabetic);
    let arrow = base.strip_suffix(['*', '+']).filter(is_arrow).unwrap_or(base);
    let command = arrow
        .strip_prefix('\\')
        .and_then(letters::printed_by)
        .filter(|sign| !sign.contains(letters::is_foreign));
    let sign = match arrow {
        _ if let Some(sign) = &command => sign,
        "--->" => "⟶",
        "|--" => "⊢",
        "||-" => "⊩",
        "<=>" => "⇔",
        "->>" => "↠",
        "-o" => "⊸",
        "/\\" => "∧",
        "\\/" => "∨",
        "&&" => return None,
        _ => TYPESET.into_iter().find(|sign| letters::ascii_symbol(sign).trim() == arrow)?,
    };
    Some(format!("{sign}{}", &terminal[arrow.len()..]))
}
