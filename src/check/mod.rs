//! Checks a derivation that a person wrote, one step at a time, against the rules of a rule file.
//!
//! `layouts` finds its lines, `dialects` reads each as a term, and `reading` makes steps of them with the `legend`
//! put in. `diagnosis` holds one step against the rules, `blame` decides whose fault a mismatch is, and `words` says it.
//! `amendments` does all of that again where a line of the legend may be the slip. `latex` is one more layout.
//! For a score, `scoring` walks the answer beside a `model`, and `grading` turns what it loses into points.
//! `reductions` does the same for a sequence of small steps.

mod amendments;
mod asides;
mod assembly;
mod blame;
mod checker;
mod choices;
mod claim;
mod conditions;
mod course;
mod diagnosis;
mod dialects;
mod early_reads;
mod freshness;
mod glossary;
mod grading;
mod guide;
mod handback;
mod hypothesis;
mod idiom;
mod latex;
mod layouts;
mod legend;
mod marks;
mod mistakes;
mod model;
mod names;
mod order;
mod pairing;
mod points;
mod premises;
mod pruning;
mod quotes;
mod reading;
mod reductions;
mod rule_names;
mod rulebook;
mod schemas;
mod scoring;
mod survey;
mod suspects;
mod unmade;
mod unread;
mod verdict;
mod words;
mod written;

pub use asides::NOTHING_FOUND;
pub use checker::{Arenas, Checker};
pub use course::Task;
pub use guide::Guided;
pub use latex::{Folder, Included};
pub use marks::{Finding, Marks};
pub use points::Points;
