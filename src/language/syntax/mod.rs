//! Text to terms: the abstract syntax, its three concrete syntaxes, and substitution.

mod doubts;
mod keywords;
pub mod lexer;
mod math;
mod ml;
pub mod outside;
pub mod parse;
mod plai;
mod program;
pub mod reader;
mod rename;
pub mod respell;
mod scala;
mod substitute;
mod term;
mod terms;
pub mod walk;

pub use program::Program;
pub use term::{Kind, Lambda, Level, Name, Operator, Term};
pub use terms::Terms;
