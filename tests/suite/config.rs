//! `derive.toml`: a course's options and notation.

use crate::support::{Folder, assert_has, assert_lacks};

const NOTATION: &str = "[notation]\narrow = '⇓'\nenvironment = 'ρ'\nempty = '·'\n[rules]\nApp = 'E-App'\n";
const PROGRAM: &str = "(λx.x) 1";

fn course(settings: &str) -> Folder {
    Folder::new().with("derive.toml", settings)
}

#[test]
fn the_notation_applies_to_every_command() {
    let course = course(NOTATION);
    course.derive(&[PROGRAM]).prints("· ⊢ (λx.x) 1 ⇓ 1").prints("E-App").prints("ρ₁ = [x ↦ 1]");
    course.derive(&["rules"]).prints("ρ ⊢ n ⇓ n").prints("E-App");
    course.derive(&["--format", "json", PROGRAM]).prints(r#""rule": "E-App", "env": "·""#);
    course.write("sheet", course.derive(&["--format", "outline", PROGRAM]).ok());
    course.derive(&["check", "sheet"]).exits(0);
    for command in [&["--latex"][..], &["--format", "markdown"], &["slides"], &["exercise", "--latex"]] {
        let latex = course.derive(&[command, &[PROGRAM]].concat()).ok();
        [r"\Downarrow", r"\rho_1", "E-App"].iter().for_each(|part| assert_has(&latex, part));
        [r"\Rightarrow", r"\sigma", r"\emptyset"].iter().for_each(|part| assert_lacks(&latex, part));
    }
}

#[test]
fn it_is_found_upward_from_the_input() {
    let folder = Folder::new().with("course/derive.toml", NOTATION).with("course/week/p.rcfae", PROGRAM);
    folder.derive(&["-f", "course/week/p.rcfae"]).prints("⇓");
    folder.derive(&["-f", "course/week/p.rcfae", "--no-config"]).prints("⇒");
    folder.derive(&[PROGRAM]).prints("⇒");
    folder.derive(&[PROGRAM, "--config", "course/derive.toml"]).prints("⇓");
}

#[test]
fn a_flag_wins_over_it() {
    let course = course("format = 'outline'\nascii = true\nsemantics = 'subst'\ndefine = ['one=1']\n");
    assert!(course.derive(&["one"]).ok().starts_with("one => 1  by Num\n"));
    course
        .derive(&["--no-ascii", "--semantics", "env", "--format", "text", "one"])
        .prints("─ Num\n∅ ⊢ one ⇒ 1");
}

#[test]
fn each_format_takes_the_width_in_its_own_unit() {
    let (course, program) = (course("width = [40, '20em']"), "(λx.x + x) (1 + 2)");
    for (format, width) in [("text", "40"), ("latex", "20em")] {
        let run = |flags: &[&str]| course.derive(&[&["--format", format, program], flags].concat()).ok();
        assert_eq!(run(&[]), run(&["--no-config", "--width", width]));
        assert_ne!(run(&[]), run(&["--no-config"]));
    }
}

#[test]
fn a_slip_is_an_error_at_its_line_that_suggests_the_fix() {
    let cases = [
        ("ascii = true\npakage = 'ebproof'", 2, "did you mean `package`?"),
        ("font_size = 11", 1, "did you mean `font-size`?"),
        ("[notation]\narow = '⇓'", 2, "did you mean `arrow`?"),
        ("arrow = '⇓'", 1, "under `[notation]`"),
        ("[rules]\nAp = 'E-App'", 2, "there is no rule `Ap`"),
        ("rules.Let = 'E-Let'", 1, "did you mean `Val`?"),
        ("package = 'prooftree'", 1, "frac, ebproof"),
        ("no-cut = true", 1, "`cut = false`"),
        ("width = ", 1, "not TOML"),
    ];
    for (settings, line, advice) in cases {
        course(settings).derive(&["1"]).exits(2).says(&format!("derive.toml:{line}:")).says(advice);
    }
}

#[test]
fn its_text_stays_text() {
    let course = course(r#"rules.Num = '<b>\x{$&#%_"}'"#);
    let shown = |format| course.derive(&["--format", format, "1"]).exits(0);
    shown("latex").prints(r"\textless{}b\textgreater{}\textbackslash{}x\{\$\&\#\%\_\texttt{\char34}\}");
    shown("html").prints(r"&#60;b&#62;\x{$&#38;#%_&#34;}");
    shown("typst").prints(r#""<b>\\x{$&#%_\"}""#);
    shown("json").prints(r#""<b>\\x{$&#%_\"}""#);
    assert_lacks(&shown("markdown").stdout, "<b>");
}
