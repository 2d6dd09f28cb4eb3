//! Data flows one way, as docs/architecture.md draws it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::ROOT;

/// Each module may import those in earlier rows. Only the first row's may import each other.
const ROWS: [&[&str]; 29] = [
    &[
        "address",
        "arena",
        "error",
        "letters",
        "limits",
        "options",
        "output",
        "respell",
        "source",
        "stack",
        "undecoded",
    ],
    &["derivation"],
    &["language::syntax"],
    &["language::semantics"],
    &["language::view"],
    &["system::file"],
    &["system::grammar"],
    &["system::term"],
    &["system::writing"],
    &["system::parser"],
    &["system::rules"],
    &["system::machine"],
    &["system::search"],
    &["system::definitions", "system::given"],
    &["system::loaded"],
    &["system::view", "system::invention"],
    &["system"],
    &["translation"],
    &["notation"],
    &["layout"],
    &["render"],
    &["document", "exercise", "pointing", "slides"],
    &["markup", "quote"],
    &["explain"],
    &["check"],
    &["pipeline"],
    &["notes", "web"],
    &["cli"],
    &["lib", "main", "seam_tests", "language"],
];
const AFTER_THE_SEAM: [&str; 8] =
    ["notation", "layout", "render", "document", "exercise", "pointing", "slides", "seam_tests"];

/// Each file by its module's path, with the paths that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn imports() -> Imports {
    fn visit(path: &Path, module: &str, found: &mut Imports) {
        for entry in std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
            let own = format!("{module}::{}", entry.file_stem().unwrap().to_str().unwrap());
            let own = own.trim_start_matches("::").trim_end_matches("::mod");
            if entry.is_dir() {
                visit(&entry, own, found);
            } else {
                found.insert(own.to_owned(), paths(own, &std::fs::read_to_string(entry).unwrap()));
            }
        }
    }
    let mut found = Imports::new();
    visit(&Path::new(ROOT).join("src"), "", &mut found);
    found
}

/// The paths from `crate` or `super` in the `code` of `module`, each in full.
fn paths(module: &str, code: &str) -> BTreeSet<String> {
    let code: String = code.lines().filter(|line| !line.trim().starts_with("//")).collect();
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    let mut found = BTreeSet::new();
    for (at, _) in starts.filter(|&(at, _)| !code[..at].ends_with("::")) {
        let (mut open, mut path) = (Vec::new(), String::new());
        let mut written = Vec::new();
        for c in code[at..].chars() {
            match c {
                '{' if path.ends_with("::") => open.push(path.clone()),
                ',' | '}' if !open.is_empty() => {
                    let prefix = if c == '}' { open.pop() } else { open.last().cloned() };
                    written.push(std::mem::replace(&mut path, prefix.unwrap()));
                }
                ' ' if !open.is_empty() => {}
                _ if c.is_alphanumeric() || "_:".contains(c) => path.push(c),
                _ => break,
            }
        }
        for path in written.into_iter().chain([path]).filter(|path| !path.ends_with("::")) {
            let mut whole: Vec<_> = module.split("::").collect();
            for name in path.split("::") {
                match name {
                    "crate" => whole.clear(),
                    "super" => drop(whole.pop()),
                    _ => whole.push(name),
                }
            }
            found.insert(whole.join("::"));
        }
    }
    found
}

fn lies_in(path: &str, module: &str) -> bool {
    path == module || path.starts_with(&format!("{module}::"))
}

/// A name that the root re-exports counts as the root's.
fn stage(path: &str) -> (usize, &'static str) {
    let mut stages =
        ROWS.iter().enumerate().flat_map(|(row, names)| names.iter().map(move |&name| (row, name)));
    stages.find(|(_, name)| lies_in(path, name)).unwrap_or((ROWS.len() - 1, "lib"))
}

fn breaches(imports: &Imports) -> Vec<String> {
    let all = imports.iter().flat_map(|(file, paths)| paths.iter().map(move |path| (file, path)));
    let is_breach = |&(file, path): &(&String, &String)| {
        let ((row, own), (other_row, other)) = (stage(file), stage(path));
        let is_backward = other != own && other_row >= row && other_row > 0;
        let knows_producer = other.starts_with("language")
            || other.starts_with("system")
            || ["translation", "quote", "explain", "check", "pipeline"].contains(&other);
        is_backward || (AFTER_THE_SEAM.contains(&own) && knows_producer)
    };
    all.filter(is_breach).map(|(file, path)| format!("{file} imports {path}")).collect()
}

#[test]
fn no_stage_imports_a_later_one_and_none_after_the_seam_imports_a_producer() {
    let imports = imports();
    assert!(imports["layout::compose"].contains("derivation::Derivation"));
    let unplaced: Vec<_> = imports.keys().filter(|file| *file != "lib" && stage(file).1 == "lib").collect();
    assert!(unplaced.is_empty(), "give these a row: {unplaced:?}");
    assert_eq!(breaches(&imports), [""; 0]);
}

#[test]
fn a_breach_is_seen_however_it_is_written() {
    let cases = [
        ("layout::wrap", "use crate::{error::Error, render::{self, json}};"),
        ("layout::wrap", "fn f() { super::super::render::page() }"),
        ("render::text", "use crate::language::syntax::Term;"),
        ("language::syntax::math", "use crate::language::{\n    semantics::Value,\n};"),
        ("derivation::step", "use crate::notation::Token;"),
    ];
    for (file, code) in cases {
        assert!(!breaches(&Imports::from([(file.to_owned(), paths(file, code))])).is_empty(), "{code}");
    }
}

#[test]
fn no_two_files_import_each_other() {
    let imports = imports();
    let file_of =
        |path: &str| imports.keys().filter(|file| lies_in(path, file)).max_by_key(|file| file.len());
    let needs = |a: &String, b| a != b && imports[a].iter().any(|path| file_of(path) == Some(b));
    let pairs = imports.keys().flat_map(|a| imports.keys().map(move |b| (a, b)));
    let mutual: Vec<_> = pairs.filter(|&(a, b)| a < b && needs(a, b) && needs(b, a)).collect();
    assert!(mutual.is_empty(), "{mutual:?}");
}
