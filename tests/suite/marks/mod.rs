//! Marks, from answers as students send them.
