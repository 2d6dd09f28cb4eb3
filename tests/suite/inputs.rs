//! Programs as people type, paste and save them.

use crate::support::programs::FACTORIAL_1;
use crate::support::{Folder, derive, derive_reading};

fn expected() -> String {
    derive(&[FACTORIAL_1]).ok()
}

#[test]
fn every_spelling_gives_the_same_derivation() {
    let spellings = [
        r"(mu f.\n.if0 n 1 (n * (f (n - 1)))) 1",
        "(mu f. lambda n. if0 n 1 (n * f (n-1))) 1",
        "(mu f. fun n -> if0 n 1 (n * f (n-1))) 1",
        r"(\mu f.\lambda n.\textsf{if0}\ n\ 1\ (n\times(f\ (n-1))))\ 1",
        r"$(\mu f.\lambda n.\mathsf{if0}~n~1~\left(n \cdot (f\,(n-1))\right))\;1$",
        "(µf.λn.if0\u{a0}n\u{a0}1 (n × (f (n − 1)))) 1",
        "(𝜇𝑓.𝜆𝑛.if0 𝑛 1 (𝑛 × (𝑓 (𝑛 – 1)))) 1",
        r#"App(Rec("f", "n", If0("n", 1, Mul("n", App("f", Sub("n", 1))))), Num(1))"#,
    ];
    for spelling in spellings {
        assert_eq!(derive(&[spelling]).ok(), expected(), "{spelling}");
    }
}

#[test]
fn plai_is_found_without_a_flag() {
    let factorial = "{rec {f {fun {n} {if0 n 1 {* n {f {- n 1}}}}}} {f 4}}";
    for (program, value) in
        [(factorial, "24\n"), ("{with {x 1} {+ x 2}} ; a comment", "3\n"), ("(+ 1 2)", "3\n")]
    {
        assert_eq!(derive(&["--value", program]).ok(), value);
    }
}

#[test]
fn a_syntax_can_be_forced() {
    assert_eq!(derive(&["--syntax", "math", "--value", "--env", "Num=λx.x + 1", "Num(1)"]).ok(), "2\n");
    derive(&["--syntax", "plai", "1 + 2"]).exits(2);
    derive(&["--syntax", "scala", "λx.x"]).exits(2);
}

#[test]
fn files_as_people_save_them() {
    let text = format!("# a comment\r\n\r\n\t{}\r\n", FACTORIAL_1.replace(" 1 ", "\r\n\t1 "));
    let marked = format!("\u{FEFF}{text}");
    let files: [Vec<u8>; 6] = [
        text.clone().into(),
        text.replace('\n', "").into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in files {
        assert_eq!(Folder::new().with("p", &bytes).derive(&["-f", "p"]).ok(), expected());
        assert_eq!(derive_reading(&[], &bytes).ok(), expected());
    }
}

#[test]
fn bytes_that_cannot_be_decoded_blame_the_encoding() {
    derive_reading(&[], b"1 +\n2 \xD7 3").exits(2).says("encoding").says("0xD7 in line 2").says("UTF-8");
    derive_reading(&[], b"\xFF\xFE1\0\0\xD8").exits(2).says("encoding").says("UTF-16");
    derive_reading(&[], b"\xFF\xFE\0\x001\0\0\0").exits(2).says("UTF-32");
}

#[test]
fn composed_and_decomposed_accents_are_one_name() {
    assert_eq!(derive(&["--value", "val caf\u{e9} = 1 in cafe\u{301}"]).ok(), "1\n");
}

#[test]
fn a_name_in_any_script_survives_or_says_which_engine_it_needs() {
    for name in ["сумма", "合計", "مجموع"] {
        let program = format!("val {name} = 1 in {name}");
        for format in ["text", "outline", "markdown", "typst", "html", "json"] {
            assert_eq!(derive(&["--format", format, &program]).exits(0).prints(name).stderr, "");
        }
        derive(&["--latex", &program]).exits(0).prints(name).says("xelatex");
    }
    let latin = derive(&["--latex", "val größe = 1 in val α = 2 in größe + α"]).exits(0);
    assert!(latin.stdout.is_ascii() && latin.stderr.is_empty());
}
