//! The regions of course notes that `derive` owns: finding them, and putting new text in them.

mod generated;
mod host;
mod latex;
mod literal;
mod markdown;
mod page;
mod scan;
mod slips;
mod surroundings;
mod typst;
mod vocabulary;

pub use generated::{foreign_line, foreign_line_of_file};
pub use host::Host;
pub use scan::{Region, regions, same_lines};
pub use slips::{Slip, slips};
pub use surroundings::{Mode, Surroundings};
pub use vocabulary::Expected;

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

/// Scans `text` as each kind of notes. Emptying its regions must remove nothing but their bodies.
#[cfg(fuzzing)]
pub fn fuzz(text: &str) {
    let sources = crate::source::Sources::of("notes", text);
    for host in [Host::Markdown, Host::Mdx, Host::Latex, Host::Typst] {
        slips(text, Some(host));
        foreign_line(text, Expected::default(), host);
        foreign_line(text, Expected { current: "", rules: Some("") }, host);
        Surroundings::at([text.len()].into_iter(), text, host);
        match regions(text, host) {
            Ok(regions) => {
                let emptied: Vec<_> = regions.into_iter().map(|region| (region, String::new())).collect();
                let (removed, result) =
                    (emptied.iter().map(|(region, _)| region.body.len()), spliced(text, &emptied));
                assert!(result.len() + removed.sum::<usize>() >= text.len());
            }
            Err(errors) => errors.into_iter().for_each(|error| drop(error.locate(&sources).to_string())),
        }
    }
}
