//! The units of axes.

use super::picture::{Picture, assert_near, project};
use crate::support::{Folder, assert_says};

const WAITS: &str = "load (bit/s),wait (s)\n1e6,0.5\n3e6,2\n";

fn sweep(powers: &str, figure: &str) -> Folder {
    Folder::with(&format!(
        "format = 2\n[stages.cell]\nkind = \"allocation\"\nusers = 2\ntotal_power = {powers}\n\
         [stages.it]\nkind = \"summary\"\nfrom = \"cell\"\ncolumns = [\"effective_capacity\"]\n\
         [figures.it]\nstage = \"it\"\ny = \"effective_capacity_mean\"\n{figure}"
    ))
}

#[test]
fn an_axis_counts_in_the_unit_that_it_is_given() {
    let picture =
        Picture::of(WAITS, "x = \"load\"\ny = \"wait\"\nx_unit = \"kbit/s\"\ny_unit = \"ms\"");
    assert_says(&picture.svg, &["(kbit/s)", "(ms)"]);
    let line = &picture.colored("polyline", "#0072B2")[0];
    let read = [line[0], line[1]].map(|end| [picture.read_x(end), picture.read_y(end)]);
    assert_near(read.as_flattened(), &[1000.0, 500.0, 3000.0, 2000.0], 2.0);
}

#[test]
fn received_powers_are_drawn_in_dbm() {
    let picture = Picture::of("spot,rssi (dBm)\n1,-80\n2,-62\n", "x = \"spot\"\ny = \"rssi\"");
    let line = &picture.colored("polyline", "#0072B2")[0];
    assert_near(&[line[0], line[1]].map(|end| picture.read_y(end)), &[-80.0, -62.0], 0.02);
}

#[test]
fn a_unit_of_another_dimension_is_refused() {
    let folder = project(WAITS, "x = \"load\"\ny = \"wait\"\ny_unit = \"dBm\"");
    assert_says(&folder.exits(2, "run"), &["y_unit", "`dBm` is the wrong unit", "is in s"]);
}

#[test]
fn a_sweep_is_drawn_in_dbm_if_it_was_given_so_and_its_dataset_is_the_same() {
    let in_watts = sweep("[\"1 mW\", \"10 mW\", \"1 W\"]", "x = \"total_power\"");
    assert_says(&Picture::drawn(&in_watts).svg, &["(W)"]);
    let in_dbm = sweep("[\"0 dBm\", \"10 dBm\", \"30 dBm\"]", "x = \"total_power\"");
    let picture = Picture::drawn(&in_dbm);
    assert_says(&picture.svg, &["(dBm)"]);
    let line = &picture.colored("polyline", "#0072B2")[0];
    let powers: Vec<f64> = line.iter().map(|&point| picture.read_x(point)).collect();
    assert_near(&powers, &[0.0, 10.0, 30.0], 0.02);
    assert_eq!(in_dbm.dataset("it"), in_watts.dataset("it"));
}

#[test]
fn a_pages_table_has_the_sweep_in_dbm_too() {
    let keys = "x = \"total_power\"\n[tables.it]\nstage = \"it\"\ncolumns = \"total_power\"";
    let folder = sweep("[\"0 dBm\", \"23 dBm\"]", keys);
    folder.ok("run");
    assert_says(&folder.read("reports/study.md"), &["| 0 dBm |\n| 23 dBm |"]);
}

#[test]
fn every_way_to_give_a_sweep_in_dbm_counts_wherever_it_shows() {
    let range = "{ from = \"0 dBm\", to = \"20 dBm\", step = \"10 dB\" }";
    for (powers, figure, text) in [
        (range, "x = \"total_power\"\nx_scale = \"log\"", "(dBm)"),
        (range, "x = \"total_power\"\nx_unit = \"mW\"", "(mW)"),
        ("\"0dBm..20dBm:3\"", "kind = \"bars\"\nx = \"total_power\"", "(dBm)"),
        (range, "x = \"count\"\nseries = \"total_power\"", " 10 dBm\n"),
        (range, "x = \"count\"\npanels = \"total_power\"", " 0 dBm\n"),
    ] {
        assert_says(&Picture::drawn(&sweep(powers, figure)).svg, &[text]);
    }
}
