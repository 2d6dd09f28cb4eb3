//! The regions of course notes that `derive` owns: finding them, and putting new text in them.

mod blocks;
mod digest;
mod host;
mod markdown;
mod region;
mod scan;
mod slips;
mod surroundings;

pub use blocks::stray_line;
pub use digest::{Digest, Seal};
pub use host::Host;
pub use region::{Author, End, Region};
pub use scan::regions;
pub use slips::{Slip, slips};
pub use surroundings::{Mode, Surroundings};

/// `text` with what each region owns replaced by its filling. Every other byte is kept.
pub fn spliced(text: &str, regions: &[Region], fillings: &[String]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for (region, filling) in regions.iter().zip(fillings) {
        result.extend([&text[copied..region.owned.start], filling]);
        copied = region.owned.end;
    }
    result + &text[copied..]
}

/// Scans `text` as each kind of notes. Putting back what each region owns must give `text` again.
#[cfg(fuzzing)]
pub fn fuzz(text: &str) {
    let sources = crate::source::Sources::of("notes", text);
    for host in [Host::Markdown, Host::Mdx, Host::Latex, Host::Typst] {
        slips(text, Some(host));
        stray_line(text.lines());
        Surroundings::at([text.len()].into_iter(), text, host);
        match regions(text, host) {
            Ok(regions) => {
                regions.iter().for_each(|region| _ = region.author(Digest::of_text("", 0)));
                let owned =
                    Vec::from_iter(regions.iter().map(|region| text[region.owned.clone()].to_owned()));
                assert_eq!(spliced(text, &regions, &owned), text);
            }
            Err(errors) => errors.into_iter().for_each(|error| drop(error.locate(&sources).to_string())),
        }
    }
}
