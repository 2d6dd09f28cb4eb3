//! `-o` replaces only what `derive` wrote, and never what it reads.

use crate::support::{BINARY, Folder, ROOT};

const EXTENSIONS: [&str; 10] = ["svg", "png", "pdf", "html", "json", "tex", "md", "typ", "txt", "outline"];

fn course(figure: &str) -> Folder {
    Folder::new().with("p", "1 + 2").with("n.tex", format!("% derive: -f p -o {figure}\n"))
}

/// A picture of one colour.
fn png(colour: [u8; 4]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 4, 4);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&colour.repeat(16)).unwrap();
    bytes
}

#[test]
fn a_directive_replaces_its_own_file_and_keeps_no_copy() {
    for name in EXTENSIONS.map(|extension| format!("a.{extension}")) {
        let folder = course(&name);
        folder.derive(&["notes", "n.tex"]).exits(0);
        let old = folder.bytes(&name);
        folder.write("p", "3 * 4");
        folder.derive(&["notes", "n.tex"]).exits(0);
        assert_ne!(folder.bytes(&name), old);
        assert_eq!(folder.names(), [&*name, "n.tex", "p"]);
    }
}

#[test]
fn a_directive_never_replaces_a_persons_file() {
    let files: [(&str, &[u8]); 13] = [
        ("a.html", b"<!DOCTYPE html>\n<title>Week 1</title>\n"),
        ("a.svg", b"<svg xmlns=\"http://www.w3.org/2000/svg\"><circle r=\"1\"/></svg>\n"),
        ("a.png", &png([200, 0, 0, 255])),
        ("a.png", &png([255; 4])),
        ("a.png", b"\x89PNG\r\n\x1a\n"),
        ("a.pdf", b"%PDF-1.7\n%\x80\x80\x80\x80\n"),
        ("a.pdf", b"%PDF-1.5\n<< /BaseFont /DERIVE+KaTeX_Main >>\n<< /Producer (pdfTeX) >>\n"),
        ("a.json", b"{\"version\": 1, \"name\": \"course\"}\n"),
        ("a.tex", b"\\documentclass[11pt]{article}\n\\begin{document}\nMy chapter.\n\\end{document}\n"),
        ("a.md", b"# Week 1\n"),
        ("a.typ", b"= Week 1\n"),
        ("a.txt", b"Buy chalk.\n"),
        ("a.outline", b"1 => 1  by Num\n"),
    ];
    for (name, mine) in files {
        let folder = course(name);
        // Before the directive has ever run, and in the place of what it wrote.
        for _ in 0..2 {
            folder.write(name, mine);
            for words in [&["notes", "n.tex"][..], &["notes", "--force", "n.tex"]] {
                folder.derive(words).exits(2).says(name).says("does not look generated");
            }
            assert_eq!(folder.bytes(name), mine);
            std::fs::remove_file(folder.path(name)).unwrap();
            folder.derive(&["notes", "n.tex"]).exits(0);
        }
    }
}

#[test]
fn a_file_of_ours_that_was_edited_is_saved_first() {
    for name in ["a.svg", "a.html", "a.tex"] {
        let folder = course(name);
        folder.derive(&["notes", "n.tex"]).exits(0);
        let own = folder.text(name);
        let edited = own.replacen('2', "5", 1);
        folder.write(name, &edited);
        folder.derive(&["notes", "n.tex"]).exits(0).says(&format!("{name}.bak"));
        assert_eq!([folder.text(name), folder.text(&format!("{name}.bak"))], [own, edited]);
    }
}

#[test]
fn a_new_directive_takes_over_the_picture_of_an_earlier_release() {
    for release in ["434bd29", "e4d3231"] {
        for name in ["sum.svg", "sum.png", "sum.pdf", "sum.html"] {
            let old =
                std::fs::read(format!("{ROOT}/tests/samples/notes/version-1-{release}/{name}")).unwrap();
            course(name).with("p", "7").with(name, old).derive(&["notes", "n.tex"]).exits(0).says(name);
        }
    }
}

#[test]
fn no_command_writes_over_a_file_that_it_reads() {
    let files = [
        ("top.txt", "import \"base.rules\"\n"),
        ("base.rules", "import stlc\n"),
        ("derive.toml", "width = 70\n"),
        ("other.toml", "system = 'top.txt'\n"),
        ("goal", "1\n"),
    ];
    let folder = files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    folder.write("answer.txt", "∅ ⊢ 1 : int  by T-Int\n");
    let commands = [
        "--system top.txt 1 -o top.txt",
        "--system top.txt 1 -o ./base.rules",
        "rules --system top.txt --source -o top.txt",
        "1 -o derive.toml",
        "--config other.toml 1 -o other.toml",
        "--config other.toml 1 -o base.rules",
        "check --system top.txt answer.txt -o base.rules",
        "check --system top.txt answer.txt -o derive.toml",
        "-f goal -o goal",
    ];
    for command in commands {
        folder.derive(&Vec::from_iter(command.split(' '))).exits(2).says("would overwrite");
    }
    folder.write("n.md", "<!-- derive: --system top.txt 1 -o top.txt -->\n");
    folder.derive(&["notes", "n.md"]).exits(2).says("would overwrite");
    if cfg!(target_os = "linux") {
        folder.run("sh", &["-c", "\"$0\" -o goal < goal", BINARY]).exits(2).says("would overwrite");
    }
    files.iter().for_each(|(name, text)| assert_eq!(folder.text(name), *text));
}
