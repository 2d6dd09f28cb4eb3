//! A tree in the course's own look.

mod macros;
mod sheets;
mod signs;
mod textbook;
