//! Identifiers of Scala or PLAI that the mathematical syntax cannot spell, such as `my-sum` or `in`.
//!
//! Each is changed just enough that what prints reads back. Only its own program has a say in how.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::lexer::{self, Lexeme};

#[derive(Default)]
pub struct Renamer<'s> {
    spellings: FxHashMap<&'s str, String>,
    /// The words of the program and the spellings so far, once any name needs changing.
    taken: Option<FxHashSet<String>>,
}

impl<'s> Renamer<'s> {
    /// How `written`, an identifier of `program`, is spelled from now on.
    pub fn spelling(&mut self, written: &'s str, program: &str) -> &str {
        if is_name(written) {
            return written;
        }
        let words =
            || program.split(|c| !lexer::continues_name(c)).map(|word| word.nfc().collect()).collect();
        let (taken, count) = (self.taken.get_or_insert_with(words), self.spellings.len());
        self.spellings.entry(written).or_insert_with(|| {
            let allowed = |c: char| lexer::continues_name(c) && !matches!(c, 'λ' | 'μ');
            let mut stem: String = written.nfc().map(|c| if allowed(c) { c } else { '_' }).collect();
            if !stem.starts_with(lexer::starts_name) {
                stem.insert(0, '_');
            }
            let suffixes =
                [String::new(), "'".to_owned()].into_iter().chain((count..).map(|n| format!("_{n}")));
            let mut spellings = suffixes.map(|suffix| format!("{stem}{suffix}"));
            spellings.find(|spelling| is_name(spelling) && taken.insert(spelling.clone())).unwrap_or_default()
        })
    }
}

pub fn is_name(text: &str) -> bool {
    matches!(lexer::next(text), ("", Lexeme::Name(name)) if name == text)
}
