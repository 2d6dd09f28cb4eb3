//! A class as Moodle, Canvas or Gradescope hands it over.

use super::{rows, zip};
use crate::support::{Folder, assert_has};

const RIGHT: &[u8] = b"1 + 2 => 3\n  1 => 1\n  2 => 2\n";
const SLIP: &[u8] = b"1 + 2 => 3\n  1 => 1\n  2 => 7\n";
const PDF: &[u8] = b"%PDF-1.4\n";

/// The name and the score of each student, which must be the same from a zip and from a folder.
fn class(files: &[(&str, &[u8])]) -> Vec<String> {
    let folder = Folder::new().with("class.zip", zip(files));
    for (name, bytes) in files {
        match name.ends_with('/') {
            true => std::fs::create_dir_all(folder.path("class").join(name)).unwrap(),
            false => folder.write(&format!("class/{name}"), bytes),
        }
    }
    let [zipped, unpacked] = ["class.zip", "class"].map(|given| {
        let ran = folder.derive(&["check", given, "--against", "1 + 2", "--points", "3", "--format", "json"]);
        let mut all = Vec::from_iter(
            rows(&ran).iter().map(|row| format!("{} {}", row["student"].as_str().unwrap(), row["score"])),
        );
        all.sort();
        all
    });
    assert_eq!(zipped, unpacked);
    assert_eq!(folder.names(), ["class", "class.zip"]);
    zipped
}

#[test]
fn moodle_has_one_row_for_each_student() {
    let found = class(&[
        ("Student 1_101_assignsubmission_file/a.txt", RIGHT),
        ("Student 1_101_assignsubmission_file/a.pdf", PDF),
        ("Student 1_101_assignsubmission_file/notes.txt", b"Thanks for the hint!"),
        ("Student 1_101_assignsubmission_onlinetext/onlinetext.html", b"<p>See the file.</p>"),
        ("Student 2_102_assignsubmission_file_a.txt", SLIP),
        ("Student 3_103_assignsubmission_file_/", b""),
        ("Student 4_104_assignsubmission_file/scan.pdf", PDF),
        ("Student 5_105_assignsubmission_file/broken.zip", b"PK"),
        ("__MACOSX/Student 2_102_assignsubmission_file/._a.txt", b"\0"),
    ]);
    assert_eq!(found, ["Student 1 3.0", "Student 2 2.0", "Student 3 0.0", "Student 4 0.0", "Student 5 0.0"]);
}

#[test]
fn canvas_has_one_row_for_each_student() {
    let page = "<html><head><title>Homework: Student 2</title></head><body>\n<h1>Homework: Student 2</h1>\n<div style=\"margin: 20px auto\">\n  \
        <p>1 + 2 =&gt; 3</p>\n<p style=\"padding-left: 40px;\">1 &rArr; 1</p>\n<p style=\"padding-left: 40px;\">2 &#8658; 7</p>\n</div></body></html>";
    let found = class(&[
        ("student1_LATE_11_90001_draft.txt", SLIP),
        ("student1_LATE_11_90002_final_2.txt", RIGHT),
        ("student2_12_text.html", page.as_bytes()),
        ("anon_a1B2c_90003_a.txt", RIGHT),
    ]);
    assert_eq!(found, ["anon 3.0", "student1 3.0", "student2 2.0"]);
    assert_eq!(class(&[("hw_1_2_a.txt", RIGHT), ("hw_1_2_b.txt", SLIP)]), ["hw_1_2_a 3.0", "hw_1_2_b 2.0"]);
}

#[test]
fn gradescope_has_one_row_for_each_submission() {
    let list = "submission_1:\n  :submitters:\n  - :name: Student 1\n    :sid: '1'\n  - :name: Student 2\n  :history:\n  - :name: other\n\
        submission_2:\n  :submitters:\n  - :name: Student 3\n";
    let found = class(&[
        ("assignment_7_export/submission_metadata.yml", list.as_bytes()),
        ("assignment_7_export/submission_1/a.txt", RIGHT),
        ("assignment_7_export/submission_1/submission_metadata.yml", b"submission_2:"),
        ("assignment_7_export/submission_1/README", b"We worked together."),
        ("assignment_7_export/submission_2/src/a.txt", SLIP),
    ]);
    assert_eq!(found, ["Student 1 and Student 2 3.0", "Student 3 2.0"]);
}

#[test]
fn an_autograder_gets_its_results() {
    let folder = Folder::new()
        .with("in/a.txt", SLIP)
        .with("in/a.pdf", PDF)
        .with("in/README", "Hello")
        .with("in/derive.toml", "system = 'ml'")
        .with("none/.keep", "");
    let results = |given| {
        folder.derive(&[
            "check",
            given,
            "--against",
            "1 + 2",
            "--points",
            "3",
            "--format",
            "gradescope",
            "-o",
            "results.json",
        ]);
        serde_json::from_slice::<serde_json::Value>(&folder.bytes("results.json")).unwrap()
    };
    let marked = results("in");
    assert_eq!(
        [&marked["score"], &marked["tests"][0]["score"], &marked["tests"][0]["max_score"]],
        [2.0, 2.0, 3.0]
    );
    assert_has(marked["tests"][0]["output"].as_str().unwrap(), "a.txt:3: wrong");
    assert_eq!(results("none")["score"], 0.0);
}

#[test]
fn a_text_box_keeps_its_lines_and_their_indentation() {
    let boxes = [
        "<p>1 + 2 =&gt; 3<br>&nbsp;&nbsp;1 =&gt; 1<br>&nbsp; 2 =&gt; 2</p>",
        "<div>1 + 2 =&gt; 3<br />\r\n  1 =&gt; 1<br />\r\n  2 =&gt; 2</div>",
        "<p dir=\"ltr\">1 + <b>2</b>\n =&gt; 3</p>\n  <p>&nbsp; 1 =&gt; 1</p>\n  <p><span>&nbsp; </span>2 =&gt; 2<br></p>",
        "<pre><code>1 + 2 => 3\n  1 => 1\n  2 => 2</code></pre><script>1 => 9</script>",
        "<ul><li>1 + 2 =&gt; 3<ul><li>1 =&gt; 1</li><li>2 =&gt; 2</li></ul></li></ul>",
        r"<p>\(\frac{1 \Downarrow 1 \quad 2 \Downarrow 2}{1 + 2 \Downarrow 3}\)</p>",
        r#"<p><img data-equation-content="\frac{1 \Downarrow 1 \quad 2 \Downarrow 2}{1 + 2 \Downarrow 3}"></p>"#,
    ];
    for html in boxes {
        let ran = Folder::new()
            .with("a.html", format!("<!DOCTYPE html><html><body>{html}</body></html>"))
            .derive(&["check", "a.html"]);
        assert_eq!(ran.stdout, "a.html: correct, 3 steps\n", "{html}");
    }
}

#[test]
fn a_marked_tree_keeps_the_name_that_the_platform_needs() {
    let files = [
        ("A. Student_102_assignsubmission_file_hw1", RIGHT),
        ("Student 2_103_assignsubmission_file/hw.v2.txt", RIGHT),
        ("1.txt", RIGHT),
        ("1.pdf", PDF),
        ("2.txt", RIGHT),
        ("2.md", SLIP),
        ("../../3.txt", RIGHT),
    ];
    let folder = Folder::new().with("class.zip", zip(&files));
    folder.derive(&["check", "class.zip", "-o", "out/{name}.html"]).exits(1);
    let names = [
        "A. Student_102_assignsubmission_file_hw1",
        "Student 2_103_assignsubmission_file/hw.v2",
        "1",
        "2.txt",
        "2.md",
        "3",
    ];
    names.iter().for_each(|name| assert!(folder.path(&format!("out/{name}.html")).is_file(), "{name}"));
    assert_eq!(folder.names(), ["class.zip", "out"]);
    folder.derive(&["check", "class.zip", "-o", "class.zip"]).exits(2).says("would overwrite");
}

#[test]
fn a_zip_is_read_within_the_limits() {
    let class = zip(&[("1.txt", &[b' '; 300_000]), ("2.txt", RIGHT)]);
    let folder = Folder::new().with("class.zip", &class).with("cut.zip", &class[..class.len() / 2]);
    let ran = folder.derive(&["check", "class.zip", "--max-output", "100kB"]).exits(3);
    ran.says("larger than").prints("1.txt: unreadable").prints("2.txt: correct");
    folder.derive(&["check", "cut.zip"]).exits(2).says("cannot read cut.zip");
}
