//! What a system's rules are called, and which of them a written name means.

use rustc_hash::FxHashMap;

use crate::letters::ascii_letters;
use crate::options::Notation;
use crate::system::rules::{Rule, RuleId};

/// What textbooks call the built-in rules besides.
const OTHER_NAMES: [(&str, &[&str]); 11] = [
    ("Id", &["Var", "Variable", "Ident", "Lookup"]),
    ("Val", &["Let", "With"]),
    ("Fun", &["Abs", "Lam", "Lambda", "Closure"]),
    ("App", &["Apply", "Call"]),
    ("Num", &["Int", "Number"]),
    ("Add", &["Plus"]),
    ("Sub", &["Minus"]),
    ("Mul", &["Mult", "Times"]),
    ("Rec", &["Fix", "Mu"]),
    ("If-true", &["IfT"]),
    ("If-false", &["IfF"]),
];

pub struct RuleNames<'a> {
    shown: Vec<&'a str>,
    meant: FxHashMap<String, Vec<RuleId>>,
    /// The names with a comment's mark or a `by` inside.
    odd: Vec<&'a str>,
}

impl<'a> RuleNames<'a> {
    /// A `course` may rename the rules of the built-in language, which also answer to their usual other names.
    pub fn new(rules: &[Rule<'a>], course: Option<&'a Notation>) -> Self {
        let renamed =
            |name: &'a str| course.and_then(|course| course.rules.get(name)).map_or(name, String::as_str);
        let shown: Vec<_> = rules.iter().map(|rule| renamed(rule.name)).collect();
        let others = |rule: &Rule<'a>| {
            let usual =
                OTHER_NAMES.iter().filter(|(usual, _)| *usual == rule.name).flat_map(|(_, others)| *others);
            // `If0` serves for both of its rules.
            let stem = rule.name.split_once('-').map(|(stem, _)| stem);
            let names = usual.copied().chain([rule.name]).chain(stem).chain(stem.map(renamed));
            Vec::from_iter(names.flat_map(|name| [key(name), format!("e{}", key(name))]))
        };
        // Each kind of name counts only where none of a better kind is spelled so.
        let kinds: [Vec<Vec<String>>; 3] = [
            shown.iter().map(|name| vec![key(name)]).collect(),
            rules.iter().map(|rule| vec![key(rule.name)]).collect(),
            rules.iter().filter(|_| course.is_some()).map(others).collect(),
        ];
        let mut meant = FxHashMap::default();
        for kind in kinds.into_iter().rev() {
            let mut declared: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for (nth, keys) in kind.into_iter().enumerate() {
                keys.into_iter().for_each(|key| declared.entry(key).or_default().push(RuleId(nth)));
            }
            meant.extend(declared);
        }
        let is_odd = |name: &&str| {
            name.ends_with('.') || ["#", "//", " by "].iter().any(|mark| format!(" {name} ").contains(mark))
        };
        Self { odd: shown.iter().copied().filter(is_odd).collect(), shown, meant }
    }

    pub fn shown(&self, rule: RuleId) -> &'a str {
        self.shown[rule.0]
    }

    /// The rules that `name` may mean.
    pub fn meant(&self, name: &str) -> Vec<RuleId> {
        let all = self.meant.get(&key(name)).map_or(&[][..], Vec::as_slice);
        let exact = Vec::from_iter(all.iter().copied().filter(|&rule| self.shown[rule.0] == name));
        if exact.is_empty() { all.to_vec() } else { exact }
    }

    pub fn has(&self, name: &str) -> bool {
        self.meant.contains_key(&key(name))
    }

    /// What stands before and after the `by`, if `text` ends in one of the odd names.
    pub fn odd_ending<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        self.odd.iter().find_map(|name| {
            let before = text.strip_suffix(name)?;
            Some((before.trim_end().strip_suffix(" by")?, &text[before.len()..]))
        })
    }
}

fn key(name: &str) -> String {
    let plain = if name.is_ascii() { name.to_ascii_lowercase() } else { ascii_letters(name).to_lowercase() };
    // A sign has one spelling in ASCII, and people type these too.
    let plain = plain.replace("/\\", "&&").replace("\\/", "||").replace('~', "!");
    plain.replace(['-', '_', ' ', '(', ')', '[', ']'], "")
}
