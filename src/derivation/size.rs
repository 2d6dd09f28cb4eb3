//! The size of a derivation, as `--stats` reports it.

use dashu_int::UBig;

pub struct Size {
    /// The judgments of the tree, with every repeat counted.
    pub nodes: UBig,
    /// Those that had to be worked.
    pub stored: usize,
    pub depth: usize,
    pub maps: usize,
}
