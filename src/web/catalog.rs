//! What the page needs once: its styles, the systems that it offers, and the signs that can be typed.

use super::protocol::{Catalog, Offered};
use crate::error::Error;
use crate::letters::{self, GREEK};
use crate::options::System;
use crate::render;
use crate::system::SHIPPED;

const COMMANDS: [&str; 30] = [
    "vdash",
    "models",
    "Rightarrow",
    "Downarrow",
    "downarrow",
    "rightarrow",
    "longrightarrow",
    "to",
    "mapsto",
    "leadsto",
    "emptyset",
    "langle",
    "rangle",
    "times",
    "cdot",
    "leq",
    "geq",
    "neq",
    "equiv",
    "in",
    "notin",
    "forall",
    "exists",
    "neg",
    "land",
    "lor",
    "top",
    "bot",
    "ell",
    "dots",
];

pub fn catalog() -> Result<Catalog, Error> {
    let systems = SHIPPED.iter().map(|own| Offered {
        name: own.name,
        summary: own.summary(),
        example: own.example(),
        source: own.text,
    });
    // `rcfae` states the built-in language, and its example is the factorial of one.
    let built_in = systems.clone().take(1).map(|own| Offered { name: System::BUILT_IN, ..own });
    let commands = COMMANDS.into_iter().chain(GREEK.map(|(_, name)| name));
    Ok(Catalog {
        style: render::html::style()?,
        systems: built_in.chain(systems).collect(),
        signs: commands.filter_map(|name| Some((name, letters::printed_by(name)?))).collect(),
    })
}
