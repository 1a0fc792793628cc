//! Figures of a size on paper.

use std::collections::BTreeSet;

use super::picture::{Picture, project};
use crate::support::assert_says;

const LINES: &str = "x = \"load\"\ny = \"score\"\nseries = \"site\"";

fn rows(sites: usize) -> String {
    let mut csv = String::from("site,load,score\n");
    for site in 0..sites {
        csv += &format!("the site number {site},1,{site}\nthe site number {site},2,{site}\n");
    }
    csv
}

#[test]
fn a_figure_has_its_size_and_its_font_and_all_of_it_is_on_the_page() {
    let kinds = [
        LINES,
        "kind = \"bars\"\nx = \"load\"\ny = \"score\"",
        "kind = \"cdf\"\nx = \"score\"\npanels = \"load\"",
        "kind = \"heatmap\"\nx = \"load\"\ny = \"site\"\ncolor = \"score\"",
    ];
    for keys in kinds {
        let size = "width = \"3.5 in\"\nheight = \"63.5 mm\"\ntitle = \"A title\"";
        let picture = Picture::of(&rows(4), &format!("{keys}\n{size}"));
        assert_eq!([picture.root("width"), picture.root("height")], ["252pt", "180pt"]);
        let view: Vec<f64> =
            picture.root("viewBox").split(' ').map(|it| it.parse().unwrap()).collect();
        for label in picture.labels() {
            assert!((label.size * 252.0 / view[2] - 8.0).abs() < 0.01, "{label:?}");
            let half = 0.5 * label.size;
            assert!(label.at.0 >= half && label.at.0 <= view[2] - half, "{label:?}");
            assert!(label.at.1 >= half && label.at.1 <= view[3] - half, "{label:?}");
        }
        let bottom = picture.labels().iter().map(|label| label.at.1).fold(0.0, f64::max);
        assert!(bottom > 0.93 * view[3], "the figure does not fill its height: {keys}");
    }
}

#[test]
fn eight_series_differ_without_their_colours_and_more_get_a_note() {
    let keys = format!("{LINES}\nstyle = \"points\"\nwidth = \"3.5 in\"");
    let mut outlines = BTreeSet::new();
    let polygons = Picture::of(&rows(8), &keys).shapes("polygon");
    // The legend's keys are drawn last. Their corners are compared to a unit of the canvas.
    for key in &polygons[polygons.len() - 8..] {
        let (first, second) = (key.points[0], key.points[1]);
        let side = [second.0 - first.0, second.1 - first.1].map(|it| (it / 20.0).round() as i64);
        outlines.insert((key.points.len(), side));
    }
    assert_eq!(outlines.len(), 8);
    assert_says(&project(&rows(9), &keys).ok("run"), &["some are alike in grey"]);
}

#[test]
fn a_crowded_side_of_a_heat_map_keeps_its_round_labels() {
    let mut csv = String::from("site,load,score\n");
    for step in 0..25 {
        csv += &format!("a,{},{step}\n", 100.0 + f64::from(step) / 4.0);
    }
    let keys = "kind = \"heatmap\"\nx = \"load\"\ny = \"site\"\ncolor = \"score\"";
    let picture = Picture::of(&csv, &format!("{keys}\nx_unit = \"\"\nwidth = \"3.2 in\""));
    let mut labels: Vec<String> = picture.labels().into_iter().map(|label| label.text).collect();
    labels.retain(|text| text.len() >= 3 && text.starts_with("10"));
    assert_eq!(labels, ["100", "101", "102", "103", "104", "105", "106"]);
}

#[test]
fn what_does_not_fit_is_said() {
    let folder = project(&rows(20), &format!("{LINES}\nwidth = \"3.5 in\"\nheight = \"1.5 in\""));
    assert_says(&folder.ok("run"), &["warning", "does not fit its `height`"]);
    let folder = project(
        &rows(40),
        "kind = \"bars\"\nx = \"site\"\ny = \"score\"\nseries = \"load\"\nwidth = \"2 in\"",
    );
    assert_says(&folder.ok("run"), &["warning", "does not fit its `width`"]);
}

#[test]
fn a_size_or_a_format_that_makes_no_sense_is_refused() {
    for (key, complaint) in [
        ("width = 3.5", "expected a length with its unit"),
        ("width = \"3 ms\"", "expected a length with its unit"),
        ("height = \"-2 in\"", "limits 1 in and 20 in"),
        ("font_size = \"100 pt\"", "limits 4 pt and 36 pt"),
        ("formats = [\"eps\"]", "svg, pdf, png"),
    ] {
        assert_says(&project(&rows(1), &format!("{LINES}\n{key}")).exits(2, "run"), &[complaint]);
    }
}
