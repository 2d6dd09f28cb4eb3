//! What a producer is asked for.

use crate::options::{Format, Options};

/// How much of a derivation will be shown.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub levels: usize,
    pub narration: bool,
    pub schemas: bool,
    pub all_maps: bool,
    /// Whether even a small map has a name, so that an exercise can keep what it holds to the legend.
    pub named_maps: bool,
}

impl Wanted {
    /// As much as the format shows.
    pub fn by(options: &Options) -> Self {
        let is_json = options.format == Format::Json;
        let levels = if is_json { usize::MAX } else { options.levels() };
        Self {
            levels,
            narration: false,
            schemas: options.format == Format::Html && !options.is_part_of_page,
            all_maps: is_json,
            named_maps: false,
        }
    }
}
