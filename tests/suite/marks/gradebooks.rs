//! Scores in the platform's own file, with every other byte as it was.

use crate::support::{Folder, Ran};

const MOODLE: &str = "\u{FEFF}Identifier,\"Full name\",\"Email address\",Status,Group,Grade,\"Maximum Grade\",\"Grade can be changed\",\"Feedback comments\"\n\
    \"Participant 101\",\"Student 1\",1@example.org,\"Submitted, late\",A,<1>,10.00,Yes,\"Said \"\"hi\"\",\nthen left\"\n\
    \"Participant 102\",\"Student 2\",2@example.org,Submitted,B,<2>,10.00,Yes,\n\
    \"Participant 103\",\"Student 3\",3@example.org,Submitted,B,<3>,10.00,Yes,\n";
const CANVAS: &str = "Student,ID,SIS Login ID,Section,Quiz (7),Homework 3 (8),Current Score\r\n\
    ,,,,Manual Posting,,\r\n    Points Possible,,,,5.00,10.00,(read only)\r\n\
    \"1, Student\",11,s1,A,4.00,<1>,80.00\r\n\"2, Student\",12,s2,A,,<2>,\r\n\"3, Student\",13,s3,A,EX,<3>,\r\n";

fn with(gradebook: &str, grades: [&str; 3]) -> String {
    grades
        .iter()
        .zip(1..)
        .fold(gradebook.to_owned(), |text, (grade, nth)| text.replace(&format!("<{nth}>"), grade))
}

/// The first of `names` has a right answer, the second a slip, and the third a PDF.
fn fill(gradebook: impl AsRef<[u8]>, names: &[&str], flags: &[&str]) -> (Ran, Vec<u8>) {
    let folder = Folder::new().with("book.csv", gradebook).with("filled.csv", "");
    let answers = ["1 + 2 => 3\n  1 => 1\n  2 => 2", "1 + 2 => 3\n  1 => 1\n  2 => 7", "%PDF-1.4"];
    names.iter().zip(answers).for_each(|(name, answer)| folder.write(&format!("in/{name}"), answer));
    let command = [
        "check",
        "in",
        "--against",
        "1 + 2",
        "--points",
        "10",
        "--gradebook",
        "book.csv",
        "-o",
        "filled.csv",
    ];
    (folder.derive(&[&command, flags].concat()), folder.bytes("filled.csv"))
}

const FROM_MOODLE: [&str; 3] = [
    "Student 1_101_assignsubmission_file/a.txt",
    "Student 2_102_assignsubmission_file/a.txt",
    "Student 3_103_assignsubmission_file/a.pdf",
];
const FROM_CANVAS: [&str; 2] = ["1student_11_501_a.txt", "2student_LATE_12_502_a.txt"];

#[test]
fn moodles_worksheet_is_filled_in_however_it_was_saved() {
    let saves: [fn(String) -> Vec<u8>; 5] = [
        String::into_bytes,
        |text| text.replace('\n', "\r\n").into_bytes(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text[3..].bytes().map(|byte| if byte == b'h' { 0xE9 } else { byte }).collect(),
        |text| format!("Homework 3\n\n{}\n,,\n", text[3..].trim_end()).replace(',', "\t").into_bytes(),
    ];
    for save in saves {
        let (ran, filled) = fill(save(with(MOODLE, ["", "", ""])), &FROM_MOODLE, &[]);
        ran.exits(2).says("a.pdf cannot be read, so its grade is left");
        assert_eq!(filled, save(with(MOODLE, ["10", "6.67", ""])));
    }
    let german = "ID,Vollständiger Name,Bewertung,Bestwertung\nTeilnehmer/in101,Student 1,<1>,\"10,00\"\nTeilnehmer/in102,Student 2,<2>,\"10,00\"\n";
    fill(with(german, [""; 3]), &FROM_MOODLE, &[]).0.exits(2).says("--column");
    assert_eq!(
        fill(with(german, [""; 3]), &FROM_MOODLE, &["--column", "Bewertung"]).1,
        with(german, ["10", "\"6,67\"", ""]).as_bytes()
    );
}

#[test]
fn a_group_is_not_taken_for_the_participant_with_its_number() {
    let names = ["B_101_assignsubmission_file/a.txt"];
    assert_eq!(fill(with(MOODLE, [""; 3]), &names, &[]).1, with(MOODLE, ["", "10", "10"]).as_bytes());
}

#[test]
fn canvass_gradebook_is_filled_in_one_column() {
    let (ran, filled) = fill(with(CANVAS, ["3.00", "EX", "1.00"]), &FROM_CANVAS, &["--column", "Homework 3"]);
    ran.exits(1).says("earns 10, which replaces 3.00").says("excused");
    assert_eq!(filled, with(CANVAS, ["10", "EX", "1.00"]).as_bytes());
    // Files from elsewhere are matched by a login.
    let (ran, filled) = fill(with(CANVAS, [""; 3]), &["s3.txt", "s9.txt"], &["--column", "Homework 3 (8)"]);
    ran.says("s9.txt has no row");
    assert_eq!(filled, with(CANVAS, ["", "", "10"]).as_bytes());
}

#[test]
fn a_gradebook_that_does_not_fit_is_refused() {
    let (canvas, moodle) = (with(CANVAS, [""; 3]), with(MOODLE, [""; 3]));
    let cases: [(&str, &[&str], &[&str], &str); 6] = [
        (&canvas, &FROM_CANVAS, &[], "pick one with `--column`: Quiz (7), Homework 3 (8)"),
        (&canvas, &FROM_CANVAS, &["--column", "Quiz"], "is out of 5.00, and `--points` is 10"),
        (&moodle, &FROM_CANVAS, &[], "no submission has a row"),
        (
            &moodle.replace("\"Submitted, late\"", "Submitted, late"),
            &FROM_MOODLE,
            &[],
            "more cells than the header",
        ),
        (&moodle.replace("left\"", "left"), &FROM_MOODLE, &[], "quote"),
        ("name,grade\n", &FROM_MOODLE, &[], "neither Moodle's"),
    ];
    for (gradebook, names, flags, message) in cases {
        let (ran, filled) = fill(gradebook, names, flags);
        ran.exits(2).says(message);
        assert!(filled.is_empty());
    }
}
