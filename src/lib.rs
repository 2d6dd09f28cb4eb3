//! x
#![allow(dead_code, unused_imports)]
mod error; mod limits; mod options; mod notation; mod semantics; mod source; mod stack; mod syntax;
pub use error::*; pub use limits::Limits; pub use options::*;
