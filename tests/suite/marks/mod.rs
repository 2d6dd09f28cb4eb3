//! Scores, answers in LaTeX, and the platforms that a class comes from.

mod example;
mod gradebooks;
mod latex;
mod latex_files;
mod platforms;
mod printed;
mod properties;
mod scores;

use std::io::{Cursor, Write};

use serde_json::Value;

use crate::support::Ran;

pub const PROGRAM: &str = "x := 3; if x <= 2 then y := 0 else y := x + 1";

/// The answer for [`PROGRAM`], in 11 steps.
pub const ANSWER: &str = "\
<x := 3; if x <= 2 then y := 0 else y := x + 1, {}> => [x |-> 3, y |-> 4]  by Seq
  <x := 3, {}> => [x |-> 3]  by Assign
    <3, {}> => 3  by Num
  <if x <= 2 then y := 0 else y := x + 1, [x |-> 3]> => [x |-> 3, y |-> 4]  by If-false
    <x <= 2, [x |-> 3]> => false  by Le
      <x, [x |-> 3]> => 3  by Var
      <2, [x |-> 3]> => 2  by Num
    <y := x + 1, [x |-> 3]> => [x |-> 3, y |-> 4]  by Assign
      <x + 1, [x |-> 3]> => 4  by Add
        <x, [x |-> 3]> => 3  by Var
        <1, [x |-> 3]> => 1  by Num
";

/// The rows of a report in JSON.
#[track_caller]
pub fn rows(ran: &Ran) -> Vec<Value> {
    let report: Value = serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{}", ran.stderr));
    report["files"].as_array().unwrap().clone()
}

/// A name that ends in `/` is a folder.
pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let (mut zip, options) =
        (zip::ZipWriter::new(Cursor::new(Vec::new())), zip::write::SimpleFileOptions::default());
    for (name, bytes) in files {
        if name.ends_with('/') {
            zip.add_directory(*name, options).unwrap();
        } else {
            zip.start_file(*name, options).unwrap();
            zip.write_all(bytes).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}
