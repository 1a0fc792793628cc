//! Bars, distributions and text along an axis show the numbers that they are given.

use super::picture::{Picture, assert_near, project};
use crate::support::assert_says;

const FIRST: &str = "#0072B2";
/// The second series's ink, lightened for an area.
const SECOND_AREA: &str = "#EEBF99";
const BARS: &str = "kind = \"bars\"\nx = \"site\"\ny = \"score\"";
const SCORES: &str = "site,band,score,score_low,score_high,reliable\n\
    north,old,4,3,6,true\nnorth,new,-2,-3,-1,true\n\
    south,old,7,6.5,7.5,true\nsouth,new,5,1,9,false\n";

#[test]
fn bars_stand_on_zero_and_reach_their_values_and_intervals() {
    let picture = Picture::of(SCORES, BARS);
    let (old, new) = (picture.colored("polygon", FIRST), picture.colored("polygon", SECOND_AREA));
    // The last of each is its key, and the bar that is not reliable is hollow.
    assert_eq!((old.len(), new.len()), (3, 2));
    let ends = [&old[0], &old[1], &new[0]].map(|bar| [bar[0], bar[2]].map(|it| picture.read_y(it)));
    assert_near(ends.as_flattened(), &[0.0, 4.0, 0.0, 7.0, -2.0, 0.0], 0.02);
    assert_eq!(old[0][1].0, new[0][0].0, "the bars of a group stand side by side");

    let middle = 0.5 * (old[0][0].0 + old[0][1].0);
    let mut black = picture.colored("polyline", "#000000");
    black.retain(|line| line.iter().all(|point| (point.0 - middle).abs() <= 1.0));
    assert_near(
        &black[0].iter().map(|&it| picture.read_y(it)).collect::<Vec<_>>(),
        &[3.0, 6.0],
        0.02,
    );
    for text in ["north", "south", "†", "† hollow: not reliable"] {
        assert!(picture.has(text), "{text}");
    }
}

#[test]
fn bars_and_cells_that_would_mislead_are_said() {
    let twice = project("site,score\nnorth,1\nnorth,2\n", BARS);
    assert_says(&twice.ok("run"), &["warning", "several rows for one bar"]);
    twice.edit(BARS, "kind = \"heatmap\"\nx = \"site\"\ny = \"site\"\ncolor = \"score\"");
    assert_says(&twice.ok("run"), &["warning", "several rows for one cell"]);
    let cut = project(SCORES, &format!("{BARS}\ny_range = [-3, 6]"));
    assert_says(&cut.ok("run"), &["cannot show the ends of 1 of its bars"]);
    assert!(Picture::of("site,score\nnorth,1\nsouth,\n", BARS).has("–"));
}

#[test]
fn a_distribution_steps_through_its_values_and_counts_what_it_lacks() {
    let rows = "drop,wait (ms)\n0,30\n1,10\n2,30\n3,20\n4,\n";
    for (complement, shares) in
        [(false, [0.0, 0.25, 0.25, 0.5, 0.5, 1.0]), (true, [1.0, 0.75, 0.75, 0.5, 0.5, 0.0])]
    {
        let picture =
            Picture::of(rows, &format!("kind = \"cdf\"\nx = \"wait\"\ncomplement = {complement}"));
        let steps = &picture.colored("polyline", FIRST)[0];
        let waits: Vec<f64> = steps.iter().map(|&it| picture.read_x(it)).collect();
        assert_near(&waits, &[10.0, 10.0, 20.0, 20.0, 30.0, 30.0], 0.02);
        assert_near(
            &steps.iter().map(|&it| picture.read_y(it)).collect::<Vec<_>>(),
            &shares,
            0.002,
        );
        assert!(picture.has("leaves out 1 of 5 rows that have no value"));
    }
}

#[test]
fn a_distribution_pools_drops_and_keeps_parameters_apart() {
    let folder = crate::support::Folder::with(
        r#"format = 2
        stages.it = { kind = "allocation", scheme = ["proposed", "equal"], users = 3, drops = 5 }
        figures.it = { kind = "cdf", stage = "it", x = "effective_capacity" }"#,
    );
    let apart = Picture::drawn(&folder);
    assert!(apart.has("proposed") && apart.has("equal power"));
    assert_eq!(apart.colored("polyline", FIRST)[0].len(), 2 * 5);
    folder.edit("kind = \"cdf\"", "kind = \"cdf\", over = [\"drop\", \"scheme\"]");
    assert!(!Picture::drawn(&folder).has("proposed"));
}

#[test]
fn measurements_of_two_setups_are_not_joined_into_one_curve() {
    let rows = "setup,load,score\nold,1.1,4\nnew,1.2,6\nold,2.1,3\nnew,2.3,5\n";
    for keys in ["x = \"load\"\ny = \"score\"", "kind = \"cdf\"\nx = \"score\""] {
        let picture = Picture::of(rows, keys);
        assert!(picture.has("setup: old") && picture.has("setup: new"), "{keys}");
    }
}

#[test]
fn no_name_along_an_axis_is_left_out() {
    let names: Vec<String> = (0..40).map(|number| format!("meeting-room-{number}")).collect();
    let rows: String = names.iter().map(|name| format!("{name},old,{}\n", name.len())).collect();
    for keys in [
        BARS,
        "x = \"site\"\ny = \"score\"",
        "x = \"score\"\ny = \"site\"",
        "kind = \"heatmap\"\nx = \"site\"\ny = \"band\"\ncolor = \"score\"",
        "kind = \"heatmap\"\nx = \"band\"\ny = \"site\"\ncolor = \"score\"",
    ] {
        let mut labels = Picture::of(&format!("site,band,score\n{rows}"), keys).labels();
        labels.retain(|label| names.contains(&label.text));
        assert_eq!(labels.len(), names.len(), "{keys}");
        for pair in labels.windows(2) {
            let (across, up) = (pair[1].at.0 - pair[0].at.0, pair[0].at.1 - pair[1].at.1);
            assert!(up >= pair[0].size || pair[0].is_upright && across >= pair[0].size, "{keys}");
        }
    }
}

#[test]
fn too_much_to_show_is_said_on_the_terminal_and_fails_the_check() {
    let rows = |count: usize| -> String {
        let lines: String = (0..count).map(|row| format!("s{row},{row}\n")).collect();
        format!("site,score\n{lines}")
    };
    for (count, keys, complaint) in [
        (
            61,
            "kind = \"cdf\"\nx = \"score\"\nseries = \"site\"",
            "more series than the limit of 60",
        ),
        (
            25,
            "kind = \"cdf\"\nx = \"score\"\npanels = \"site\"",
            "more panels than the limit of 24",
        ),
        (201, BARS, "more names along an axis than the limit of 200"),
        (401, "kind = \"bars\"\nx = \"score\"\ny = \"score\"", "than the limit of 400"),
    ] {
        let folder = project(&rows(count), keys);
        assert_says(&folder.ok("run"), &["warning", complaint]);
        assert_says(&folder.exits(1, "check"), &[complaint]);
    }
}

#[test]
fn odd_data_draw_or_say_why_not() {
    let kinds = [
        ("x = \"a\"\ny = \"b\"", true),
        ("kind = \"bars\"\nx = \"a\"\ny = \"b\"", true),
        ("kind = \"cdf\"\nx = \"b\"\ncomplement = true", true),
        ("kind = \"heatmap\"\nx = \"a\"\ny = \"a\"\ncolor = \"b\"", false),
    ];
    let mut figures = String::from("x = \"a\"\ny = \"b\"\n");
    for (index, (keys, has_log)) in kinds.iter().enumerate() {
        let variants = ["", "where = { a = \"< -1\" }", "width = \"2 in\"", "y_scale = \"log\""];
        for (number, more) in variants.iter().take(3 + usize::from(*has_log)).enumerate() {
            figures += &format!("[figures.f{index}-{number}]\nstage = \"it\"\n{keys}\n{more}\n");
            figures += "formats = \"pdf\"\n";
        }
    }
    for rows in ["1,0", "1,5\n2,5", "1,-1.7e308\n1e308,1.7e308", "1,5e-324\n2,1e308", "1,\n2,-3"] {
        let folder = project(&format!("a,b\n{rows}\n"), &figures);
        assert_says(&folder.ok("run"), &["`f0-1` selects no values"]);
        for (name, bytes) in folder.files().iter().filter(|file| file.0.ends_with(".svg")) {
            let svg = String::from_utf8_lossy(bytes);
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{name} of {rows}");
        }
    }
}

#[test]
fn a_key_of_another_kind_is_refused() {
    for (keys, stray) in [
        ("kind = \"cdf\"\nx = \"score\"\ny = \"score\"", "figures.it.y"),
        (&format!("{BARS}\nx_scale = \"log\""), "figures.it.x_scale"),
        (&format!("{BARS}\nlayers = [{{ style = \"line\" }}]"), "style"),
        ("x = \"site\"\ny = \"score\"\nx_range = [0, 1]", "figures.it.x_range"),
        ("x = \"score\"\ny = \"score\"\ncomplement = true", "figures.it.complement"),
    ] {
        assert_says(&project(SCORES, keys).exits(2, "run"), &[stray, "would be ignored"]);
    }
}
