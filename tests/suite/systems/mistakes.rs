//! A mistake in a rule file is named, with its line and column.

use super::{PEANO, by};
use crate::support::Folder;

#[test]
fn each_is_an_error_at_its_place() {
    let rule = |text: &str| format!("{PEANO}\n{text}\n");
    let cases = [
        (rule("--- R\nZ + m = Z"), "14:5", "`m` is neither a metavariable nor a keyword"),
        (rule("n + n\n--- R\nZ + n = Z"), "13:6", "the nearest judgment form is `n₁ + n₂ = n₃`"),
        (rule("--- R\nZ + Z"), "14:6", "this conclusion matches no judgment form"),
        (rule("Z + Z = Z\n--- R"), "14:1", "R has no conclusion"),
        (rule("Z + Z = Z"), "13:1", "a rule has a bar"),
        (rule("--- A\nZ + Z = Z\n--- B\nZ + Z = Z"), "15:1", "a second rule"),
        (rule("n + n = n₁   …   n + n = n₁\n--- R\nZ + n = n₁"), "13:14", "need indices"),
        (rule("syntax\n  a ::= b\n  b ::= a"), "14:3", "the sort `a` is only itself"),
        (rule("syntax\n  t ::= t → t"), "14:3", "the sort `t` has no terms"),
        (rule("syntax\n  n ::= O"), "14:3", "`n` is declared twice"),
        (rule("syntax\n  m ::= … | O"), "14:3", "no sort `m` to add to"),
        (rule("syntax\n  m ::= <number>"), "14:9", "they are <name>, <integer>"),
        (rule("syntax\n  m ::= <map k ↦ n>"), "14:14", "a key's sort"),
        (rule("syntax\n  m ::= (n, …)"), "14:13", "the same item on each side"),
        (rule("syntax\n  m := O"), "14:3", "a line has `::=`"),
        (rule("sintax"), "13:1", "did you mean `syntax`?"),
        (rule("precedence\n  left n * n"), "14:8", "no production under `syntax` has this shape"),
        (rule("binding\n  S(n)  binds n in n"), "14:15", "only names can be bound"),
        (rule("judgment n → n   gives n"), "13:24", "as in `e → e′`"),
        (rule("judgment e₁ → n"), "13:10", "no sort is called `e`"),
        (rule("start Z + Z = ?"), "13:7", "one metavariable"),
        (rule("drop Zero"), "13:6", "no imported rule is called Zero"),
        (rule("import rcfea"), "13:8", "did you mean `rcfae`?"),
        (rule("import other.rules"), "13:8", "write `import \"other.rules\"`"),
        (rule("import \"gone.rules\""), "13:9", "gone.rules"),
        (rule("import \"./s.rules\""), "13:9", "s.rules imports s.rules"),
        ("syntax\n  n ::= Z\n".to_owned(), "2:10", "declares no judgment"),
    ];
    for (rules, place, words) in cases {
        let ran = by(&rules, &["rules"]).exits(2).says(words).says(&format!("s.rules:{place}\n"));
        assert_eq!(ran.stdout, "");
    }
}

#[test]
fn a_circle_of_imports_is_shown_whole() {
    let course = Folder::new()
        .with("a.rules", "import \"sub/b.rules\"")
        .with("sub/b.rules", "\nimport \"../a.rules\"");
    let ran = course.derive(&["rules", "--system", "a.rules"]).exits(2).says("sub/b.rules:2:9");
    ran.says("a.rules imports sub/b.rules imports a.rules");
}

#[test]
fn a_metavariable_that_is_probably_a_slip_gets_a_warning() {
    let slip = PEANO.replace("= S(n₃)", "= S(n₄)");
    by(&slip, &["Z + Z = ?"])
        .exits(0)
        .says("warning: s.rules:11:16: `n₄` is used only once in Succ")
        .says("did you mean `n₃`?");
    by(&PEANO.replace("n₁ + n₂ = n₃\n-", "n + n₂ = n₃\n-"), &["rules"])
        .exits(0)
        .says("s.rules:9:1: `n` is used only once");
    by(&format!("{PEANO}\njudgment G ⊢ n"), &["rules"])
        .exits(0)
        .says("no sort is called `G`, so it is a keyword");
    assert_eq!(
        by(&format!("{PEANO}\n--- Any\nn₁ + n₂ = Z\n\n? + Z = n\n--- Some\nZ + Z = n"), &["rules"])
            .exits(0)
            .stderr,
        ""
    );
}

#[test]
fn a_file_is_read_in_any_encoding_and_with_any_line_ends() {
    let utf16 =
        |text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let files = [
        PEANO.replace('\n', "\r\n").into_bytes(),
        PEANO.replace('\n', "\r").into_bytes(),
        utf16(PEANO),
        [b"# caf\xE9\n", PEANO.as_bytes()].concat(),
    ];
    let run = |bytes: &[u8]| {
        Folder::new().with("s.rules", bytes).derive(&["--system", "s.rules", "--value", "S(Z) + Z = ?"])
    };
    files.iter().for_each(|bytes| assert_eq!(run(bytes).ok(), "S(Z)\n"));
    run(&[PEANO.as_bytes(), b"\n--- Caf\xE9\nZ + Z = Z"].concat()).exits(2).says("0xE9").says("s.rules:13:8");
}

#[test]
fn a_bar_that_was_meant_as_a_sign_gets_a_hint() {
    let rules = "syntax\n  e ::= a | either e | or e\n\njudgment e ok\n\n--- Either\neither e | or e ok\n";
    let folder = crate::support::Folder::new().with("bar.rules", rules);
    folder.derive(&["rules", "--system", "bar.rules"]).exits(2).says("the sign itself is `\"|\"`");
}
