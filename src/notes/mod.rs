//! The regions of course notes that `derive` owns: finding them, and putting new text in them.

mod host;
mod literal;
mod scan;

pub use host::Host;
pub use scan::{Region, regions};

/// `text` with each region holding its new body. Every byte outside the regions is kept.
pub fn spliced(text: &str, regions: &[(Region, String)]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for (region, body) in regions {
        result.push_str(&text[copied..region.body.start]);
        result.push_str(&region.filled(body));
        copied = region.body.end;
    }
    result + &text[copied..]
}
