//! Reads the LaTeX and Typst that a person wrote: its commands, its comments and listings, and the page that it sets up.

mod geometry;
pub mod latex;
pub mod latex_page;
pub mod literal;
pub mod page;
pub mod typst;
pub mod typst_page;
