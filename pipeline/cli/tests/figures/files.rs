//! PDF and PNG, and what `run` and `check` make of them.

use effcap_engine::base::sha256;

use super::picture::project;
use crate::support::{Folder, assert_says};

const KEYS: &str = "x = \"load\"\ny = \"score\"\nstyle = \"line-points\"\n\
    x_label = \"θ in 10⁻⁶ µs †\"\n\
    width = \"2 in\"\nheight = \"1.5 in\"\nformats = [\"pdf\", \"png\"]";
const PDF: &str = "reports/figures/study.it.pdf";
const PNG: &str = "reports/figures/study.it.png";

fn drawn() -> Folder {
    let folder = project("load,score\n1,-2\n2,3\n", KEYS);
    let said = folder.ok("run");
    assert!(!said.contains("font"), "{said}");
    folder
}

#[test]
fn a_pdf_has_its_size_its_font_and_its_characters() {
    let pdf = String::from_utf8_lossy(&drawn().files()[PDF]).into_owned();
    assert!(pdf.starts_with("%PDF-1.4") && !pdf.contains("Date"));
    assert_says(&pdf, &["/MediaBox [0 0 144 108]", "+LiberationSans", "/FontFile2", "/ToUnicode"]);
    // θ, µ, † and the minus sign.
    assert_says(&pdf, &["<03B8>", "<00B5>", "<2020>", "<2212>"]);
}

#[test]
fn a_png_has_300_pixels_an_inch() {
    let png = &drawn().files()[PNG];
    assert_eq!(png[..8], *b"\x89PNG\r\n\x1a\n");
    assert_eq!(png[16..24], [600u32.to_be_bytes(), 450u32.to_be_bytes()].concat());
}

/// The hashes are of files that Poppler and libpng read and that look right. They change with
/// the drawing and with the crates that write these formats, and must not with the machine.
#[test]
fn the_bytes_are_the_same_on_every_machine() {
    let files = drawn().files();
    let hashes = [PDF, PNG].map(|path| sha256(&files[path])[..16].to_owned());
    assert_eq!(hashes, ["f892ad85fcecd5ef", "19d7d781a71ff985"]);
}

#[test]
fn a_character_that_the_font_lacks_is_named() {
    let folder = drawn();
    folder.edit("µs", "站");
    assert_says(&folder.ok("run"), &["font of PDF and PNG lacks", "站"]);
    assert_says(&folder.read("reports/figures/study.it.svg"), &["站"]);
}

#[test]
fn the_files_are_checked_mended_and_removed_like_any_figure() {
    let folder = drawn();
    let before = folder.results();
    assert_says(&folder.read("reports/study.md"), &["](figures/study.it.pdf)", "study.it.svg"]);
    folder.ok("check");
    let mut damaged = folder.files()[PNG].clone();
    damaged.truncate(damaged.len() / 2);
    folder.write(PNG, damaged);
    std::fs::remove_file(folder.path(PDF)).unwrap();
    assert_says(&folder.exits(1, "check"), &["it.png is stale", "it.pdf is missing"]);
    folder.ok("run");
    assert_eq!(folder.results(), before);

    folder.write("reports/figures/study.mine.pdf", "%PDF-1.7 by hand");
    folder.edit("formats = [\"pdf\", \"png\"]", "");
    assert_says(&folder.exits(1, "check"), &["it.pdf is stale: no", "it.png is stale: no"]);
    folder.ok("run");
    let mut left: Vec<String> = folder.results().into_keys().collect();
    left.retain(|path| path.starts_with("reports/figures"));
    assert_eq!(left, ["reports/figures/study.it.svg", "reports/figures/study.mine.pdf"]);
}
