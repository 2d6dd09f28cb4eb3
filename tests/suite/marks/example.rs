//! The commands of `examples/course/marking`.

use std::path::Path;

use crate::support::{Folder, ROOT, project_file};

#[test]
fn the_course_goes_from_a_sheet_through_a_zip_to_a_filled_gradebook() {
    let (home, folder) = (Path::new(ROOT).join("examples/course"), Folder::new());
    let own = |name: &str| std::fs::read(home.join("marking").join(name)).unwrap();
    ["class.zip", "worksheet.csv"].iter().for_each(|name| folder.write(name, own(name)));
    let (page, settings) = (project_file("examples/course/marking/README.md"), home.join("derive.toml"));
    let run = |line: &str| {
        let words = shlex::split(line).unwrap();
        let words = words.iter().map(String::as_str).chain(["--config", settings.to_str().unwrap()]);
        folder.derive(&Vec::from_iter(words)).code
    };
    assert_eq!(
        Vec::from_iter(page.lines().filter_map(|line| line.strip_prefix("derive ")).map(run)),
        [0, 1, 1]
    );
    for name in ["sheet.txt", "filled.csv"] {
        assert_eq!(folder.text(name).as_bytes(), own(name), "{}", folder.text(name));
    }
    assert!(
        folder.bytes("marked/Student 2_102_assignsubmission_onlinetext/onlinetext.pdf").starts_with(b"%PDF")
    );
}
