//! The manual's pictures are what the manifests beside them draw.

use crate::support::{Folder, files_below, repository};

const REDRAW: &str = "EFFCAP_REDRAW_GALLERY";

#[test]
fn the_gallerys_pictures_are_drawn_by_its_manifests() {
    let page = std::fs::read_to_string(repository().join("docs/figures.md")).unwrap();
    let folder = Folder::empty();
    for (info, body) in page.split("```").skip(1).step_by(2).filter_map(|it| it.split_once('\n')) {
        if let Some(path) = info.split('"').nth(1) {
            folder.write(path, body);
        }
    }
    folder.ok("run");
    let mut drawn = files_below(&folder.path("reports/figures"));
    drawn.retain(|name, _| name.ends_with(".svg"));
    assert!(drawn.len() >= 5, "the manifests were not found");
    let gallery = repository().join("docs/figures");
    for (name, bytes) in &drawn {
        assert!(page.contains(&format!("](figures/{name})")), "the page does not show {name}");
        if std::env::var_os(REDRAW).is_some() {
            std::fs::write(gallery.join(name), bytes).unwrap();
        }
    }
    assert!(
        files_below(&gallery) == drawn,
        "run this test with {REDRAW}=1, and look at the result"
    );
}
