//! The built-in language, which is one producer of derivations.
//!
//! `syntax` reads a term, `semantics` evaluates it and records each rule that it applies, and `view`
//! shows that record as a [`Derivation`](crate::derivation::Derivation) if anything asks for one.

pub mod semantics;
pub mod syntax;
pub mod view;
