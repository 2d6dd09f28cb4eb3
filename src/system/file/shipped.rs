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
    "stlc",
    "ml",
    "eopl"
];
