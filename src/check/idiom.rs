//! How a course reads and speaks of derivations. The built-in language differs in this from any other system.

use super::layouts::Vocabulary;
use super::rule_names::RuleNames;
use crate::language::view::{premise_role, rule_sheet};
use crate::letters::{self, ascii_letters, ascii_symbol};
use crate::options::{Options, Semantics};
use crate::system::Loaded;
use crate::system::grammar::{self, signs};
use crate::system::rules::Rule;
use crate::system::term::Term;

pub struct Idiom<'a> {
    pub vocabulary: Vocabulary<'a>,
    /// The course's own sign for `⇒`, and its letter for an environment.
    pub arrow: Option<&'a str>,
    pub environment: Option<&'a str>,
    /// Whether an equation among the premises may name any term. Otherwise it may name only a map.
    pub names_terms_among_premises: bool,
    /// What a context and an output are called, unless they go by their metavariables.
    pub slot_names: Option<[&'static str; 2]>,
    /// What gives a recursive name its value.
    pub recursion: &'static str,
    /// What to say of a name, and of any other term, that stands for an output and is of the wrong sort.
    pub stray_name: &'static str,
    pub stray_term: &'static str,
    /// What the premise at a place among those of a rule is for.
    pub role: Box<Role>,
    /// Why no rule is about a subject, with `{}` for it.
    pub why_no_rule: fn(&Term) -> Option<&'static str>,
}

type Role = dyn Fn(&Rule, usize) -> Option<&'static str>;

impl<'a> Idiom<'a> {
    pub fn of_system(loaded: &Loaded<'a>) -> Self {
        let grammar = loaded.terms.grammar;
        let is_telling = |sign: &&str| !letters::is_bracket(sign) && *sign != ",";
        let forms = grammar.forms.iter().filter(|form| form.role != grammar::Role::Claim).map(|form| {
            Vec::from_iter(grammar[form.constructor].shape().flatten().map(|sign| grammar[sign].text))
        });
        let telling = forms.clone().flatten().filter(is_telling);
        Self {
            vocabulary: Vocabulary {
                rules: RuleNames::new(loaded.rules, None),
                terminals: grammar.declared_terminals().collect(),
                judgment_signs: telling.flat_map(signs::spellings).collect(),
                unsigned_forms: forms.filter(|signs| !signs.iter().any(is_telling)).collect(),
                has_own_lexer: false,
            },
            arrow: None,
            environment: None,
            names_terms_among_premises: false,
            slot_names: None,
            recursion: "step",
            stray_name: "The system has no such word, and the legend does not define it",
            stray_term: "What is written is of another sort",
            role: Box::new(|_, _| None),
            why_no_rule: |_| None,
        }
    }

    /// For the rule file that states one of the built-in `semantics`.
    pub fn built_in(loaded: &Loaded<'a>, semantics: Semantics, options: &'a Options) -> Self {
        let by_substitution: fn(&Term) -> _ = |subject| match subject.operands {
            _ if subject.is_name() => Some("`{}` is a free identifier"),
            [_, _, _] => Some("under substitution, `letrec` must define a λ"),
            _ => None,
        };
        Self {
            vocabulary: Vocabulary {
                rules: RuleNames::new(loaded.rules, Some(&options.notation)),
                judgment_signs: arrows(options).into_iter().chain(["⊢", "|-"].map(str::to_owned)).collect(),
                has_own_lexer: true,
                ..Self::of_system(loaded).vocabulary
            },
            arrow: options.notation.arrow.as_deref(),
            environment: options.notation.environment.as_deref(),
            names_terms_among_premises: true,
            slot_names: Some(["the environment", "the value"]),
            recursion: "`letrec`",
            stray_name: "A name is not a value, unless the legend defines it",
            stray_term: "What is written is a term, not a value",
            role: Box::new(move |rule, nth| {
                Some(premise_role(rule_sheet::rules().find(|it| it.name() == rule.name)?, nth, semantics))
            }),
            why_no_rule: if semantics == Semantics::Subst { by_substitution } else { |_| None },
        }
    }
}

/// The arrows that a built-in judgment may have, the longest first.
pub fn arrows(options: &Options) -> Vec<String> {
    let standard = letters::ARROWS.into_iter().filter(|arrow| *arrow != "↦");
    let all = standard.chain(options.notation.arrow.as_deref());
    let mut arrows: Vec<_> =
        all.flat_map(|arrow| [arrow.to_owned(), ascii_letters(ascii_symbol(arrow))]).collect();
    arrows.sort_by_key(|arrow| std::cmp::Reverse(arrow.len()));
    arrows
}
