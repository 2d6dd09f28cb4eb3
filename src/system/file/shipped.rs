//! The systems that are inside the binary.

pub struct Shipped {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! shipped {
    ($($name:literal),*) => {
        &[$(Shipped { name: $name, text: include_str!(concat!("../../../systems/", $name, ".rules")) }),*]
    };
}

pub const SHIPPED: &[Shipped] = shipped![
    "rcfae",
    "eager",
    "dynamic",
    "lazy",
    "boxes",
    "imp",
    "imp-small",
    "lambda",
    "contexts",
    "cek",
    "stlc",
    "stlc-small",
    "ml",
    "systemf",
    "records",
    "deduction",
    "sequent",
    "hoare",
    "eopl"
];

impl Shipped {
    /// The first line of its opening comment.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches("# ")
    }

    /// The first of the goals that are indented in that comment.
    pub fn example(&self) -> &'static str {
        self.text.lines().find_map(|line| line.strip_prefix("#     ")).unwrap_or("")
    }
}
