//! What each format promises, as far as that shows without its typesetter.

use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, FORMATS, PACKAGES, SEMANTICS, factorial};
use crate::support::{BINARY, Folder, Ran, assert_has, assert_lacks, derive};

#[test]
fn every_construct_and_the_rules_come_in_every_format() {
    for (format, semantics) in FORMATS.into_iter().flat_map(|format| SEMANTICS.map(|word| (format, word))) {
        for command in [&[EVERY_CONSTRUCT][..], &["rules"], &["reduce", EVERY_CONSTRUCT]] {
            let ran = derive(
                &[command, &["--format", format, "--semantics", semantics, "--scale", "0.5"]].concat(),
            );
            assert!(
                ran.code == 0 && ran.stderr.is_empty() && ran.stdout.len() > 500,
                "{format} {command:?}: {ran:?}"
            );
        }
    }
}

#[test]
fn json_has_the_promised_shape() {
    let found: serde_json::Value =
        serde_json::from_str(&derive(&["--format", "json", "val x = 1 in x"]).ok()).unwrap();
    let node = |rule, env, expr, premises: &[u8], conditions: &[&str]| {
        serde_json::json!({
            "rule": rule, "env": env, "expr": expr, "value": "1", "premises": premises,
            "conditions": conditions, "judgment": format!("{env} ⊢ {expr} ⇒ 1"),
        })
    };
    let nodes = [
        node("Val", "∅", "val x = 1 in x", &[1, 2], &[]),
        node("Num", "∅", "1", &[], &[]),
        node("Id", "σ₁", "x", &[], &["x ∈ Domain(σ₁)"]),
    ];
    let expected = serde_json::json!({
        "version": 1, "status": "derived", "value": "1", "root": 0, "nodes": nodes, "definitions": [],
        "environments": [{"name": "σ₁", "parent": "∅", "bindings": [{"name": "x", "value": "1"}]}],
    });
    assert_eq!(found, expected);
    derive(&["--format", "json", "--semantics", "subst", "1"]).prints(r#""env": null"#);
}

#[test]
fn a_fragment_says_what_it_needs_and_defines_nothing() {
    for (package, command) in
        PACKAGES.into_iter().zip([r"\dfrac", r"\infer2", r"\BinaryInfC", r"\inferrule*"])
    {
        let latex = derive(&["--latex", "--package", package, &factorial(3)]).prints(command).ok();
        let needed = if package == "frac" { String::new() } else { format!(",{package}") };
        assert!(latex.starts_with(&format!("% Needs \\usepackage{{amsmath{needed}}}\n")));
        [r"\def", r"\newcommand", r"\global", r"\documentclass"]
            .iter()
            .for_each(|word| assert_lacks(&latex, word));
    }
    derive(&["--latex", "--standalone", "1"]).prints(r"\documentclass").prints(r"\end{document}");
}

#[test]
fn a_name_is_one_italic_word_with_its_own_characters() {
    let program = "val my_sum' = 1 in my_sum'";
    derive(&["--latex", program]).prints(r"\mathit{my\_sum}'");
    derive(&["--format", "typst", program]).prints(r#"italic("my_sum")'"#);
    derive(&["--format", "html", program]).prints("<i>my_sum</i>");
}

#[test]
fn ascii_is_only_ascii() {
    let outline = derive(&["--ascii", "--format", "outline", "(λx.x) 1"]).ok();
    assert!(outline.starts_with("{} |- (\\x.x) 1 => 1  by App\n") && outline.ends_with("s1 = [x |-> 1]\n"));
    let cases = [
        (&[EVERY_CONSTRUCT][..], 0, "=> 11"),
        (&["rules"], 0, "s |- n => n"),
        (&["reduce", EVERY_CONSTRUCT], 0, "-> 11"),
        (&["val größe = 1 in 合計"], 1, "gr\\u{f6}\\u{df}e"),
    ];
    for (command, code, part) in cases {
        let printed = derive(&[command, &["--ascii"]].concat()).exits(code).prints(part).stdout;
        assert!(printed.is_ascii(), "{printed}");
    }
}

#[test]
fn html_is_self_contained_and_every_link_has_its_definition() {
    let html = derive(&["--format", "html", &factorial(10)]).ok();
    ["http:", "https:", " src="].iter().for_each(|outside| assert_lacks(&html, outside));
    let targets: Vec<_> =
        html.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(["env-2", "piece-1", "rule-App"].iter().all(|target| targets.contains(target)));
    targets.iter().for_each(|target| assert_eq!(html.matches(&format!(" id=\"{target}\"")).count(), 1));
}

fn picture(arguments: &[&str], name: &str) -> Vec<u8> {
    let folder = Folder::new();
    let mut command = folder.command(BINARY, &[arguments, &["-o", name]].concat());
    Ran::of(command.env("PATH", ""), b"").exits(0);
    folder.bytes(name)
}

#[test]
fn an_svg_stores_each_glyph_once_as_an_outline() {
    let svg = String::from_utf8(picture(&[FACTORIAL_1], "tree.svg")).unwrap();
    assert!(svg.len() < 100_000);
    assert_lacks(&svg, "<text");
    let outlines: Vec<_> =
        svg.lines().filter_map(|line| line.split_once(" d=")).map(|(_, path)| path).collect();
    assert_eq!(outlines.len(), outlines.iter().collect::<std::collections::BTreeSet<_>>().len());
    assert!(svg.matches("<use ").count() > 5 * outlines.len());
    assert_eq!(svg.matches("<rect x=").count(), 15 + 3);
    assert_has(
        &derive(&["--format", "svg", "1 < 2 && true"]).ok(),
        "<title>(1 &#60; 2) &#38;&#38; true</title>",
    );
}

#[test]
fn a_png_is_cropped_to_its_ink_and_scales() {
    let decoded =
        |scale| tiny_skia::Pixmap::decode_png(&picture(&[FACTORIAL_1, "--scale", scale], "t.png")).unwrap();
    let (small, large) = (decoded("1"), decoded("2"));
    assert!(
        large.width().abs_diff(2 * small.width()) <= 2 && large.height().abs_diff(2 * small.height()) <= 2
    );
    let ink = || large.pixels().iter().zip(0..).filter(|(pixel, _)| pixel.red() < 200).map(|(_, at)| at);
    let (columns, rows) = (|| ink().map(|at: u32| at % large.width()), || ink().map(|at| at / large.width()));
    let margins = [
        columns().min().unwrap(),
        rows().min().unwrap(),
        large.width() - columns().max().unwrap(),
        large.height() - rows().max().unwrap(),
    ];
    // An em is 27 pixels here.
    assert!(margins.iter().all(|margin| (4..27).contains(margin)), "{margins:?}");
}

#[test]
fn factorial_40_is_a_picture_in_all_three_formats() {
    assert!(picture(&[&factorial(40)], "t.svg").ends_with(b"</svg>\n"));
    assert!(picture(&[&factorial(40)], "t.png").starts_with(b"\x89PNG"));
    let pages = |n| String::from_utf8_lossy(&picture(&[&factorial(n)], "t.pdf")).matches("/MediaBox").count();
    assert!(pages(1) == 1 && pages(40) > 5);
}

#[test]
fn an_absurd_pixel_count_is_refused() {
    let folder = Folder::new();
    folder.derive(&["1", "--scale", "1e9", "-o", "t.png"]).exits(3).says("pixels").says("--scale");
    assert!(folder.names().is_empty());
}

#[test]
fn output_is_the_same_from_run_to_run() {
    for format in FORMATS {
        let run = || picture(&[EVERY_CONSTRUCT, "--scale", "0.5", "--format", format], "out");
        assert!(run() == run(), "{format}");
    }
}

#[test]
fn a_png_states_its_resolution() {
    let bytes = picture(&["1", "--scale", "2"], "t.png");
    let stated =
        png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap().info().pixel_dims.unwrap();
    assert_eq!((stated.unit, (f64::from(stated.xppu) * 0.0254).round()), (png::Unit::Meter, 192.0));
}

#[test]
fn the_fonts_come_with_their_notice() {
    derive(&["--licenses"]).exits(0).prints("Design Science").prints("SIL OPEN FONT LICENSE Version 1.1");
    derive(&["--format", "html", "1"]).prints("SIL Open Font License");
}

#[test]
#[cfg(feature = "pictures")]
fn a_picture_and_typst_say_in_words_what_follows_from_what() {
    let words = "(1) ∅ ⊢ 1 + 2 ⇒ 3, by Add, from (2) and (3). (2) ∅ ⊢ 1 ⇒ 1, by Num. (3) ∅ ⊢ 2 ⇒ 2, by Num.";
    assert!(derive(&["--format", "svg", "1 + 2"]).ok().contains(&format!("<desc>{words}</desc>")));
    assert!(derive(&["--format", "typst", "1 + 2"]).ok().contains(&format!("(alt: \"{words}\")")));
    let sheet = derive(&["exercise", "--format", "svg", "40 + 2"]).ok();
    assert!(sheet.contains("<desc>(1) ∅ ⊢ 40 + 2 ⇒ [blank], by Add"));
}
