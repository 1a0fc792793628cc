//! Numbers and names stay what they were, from a file to a label.

use crate::support::{Folder, assert_close, assert_says};

/// A project whose stage `m` is this table, with more of a manifest after it.
fn of_table(csv: &str, more: &str) -> Folder {
    let folder = Folder::with(&format!(
        "format = 2\n[stages.m]\nkind = \"table\"\nfile = \"m.csv\"\n{more}"
    ));
    folder.write("experiments/m.csv", csv);
    folder
}

fn figure(folder: &Folder) -> String {
    folder.ok("run");
    folder.read("reports/figures/study.f.svg")
}

fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>").filter_map(|part| Some(part.rsplit_once('>')?.1.trim())).collect()
}

#[test]
fn names_that_numbers_would_not_give_back_stay_text() {
    for (rooms, first) in [("1.10,2\n1.1,30", "1.10"), ("007,2\n7,30", "007")] {
        let summary = "[stages.s]\nkind = \"summary\"\nfrom = \"m\"\nby = [\"room\"]";
        let folder = of_table(&format!("Room,Throughput (Mbit/s)\n{rooms}\n"), summary);
        assert_says(&folder.ok("run"), &["`room` is read as text"]);
        let groups = folder.rows("export study/s");
        assert!(groups.len() == 2 && groups[0]["room"] == first, "{groups:?}");
    }
}

#[test]
fn five_nines_and_six_have_their_own_labels() {
    let page = "axes = [\"target\", \"load\"]\n[figures.f]\nstage = \"m\"\nx = \"load\"\n\
        y = \"throughput\"\nseries = [\"target\"]\n[tables.t]\nstage = \"m\"\n\
        columns = [\"target\", \"kept\"]";
    let csv =
        "Target (%),load,Throughput (Mbit/s),Kept (%)\n99.999,1,4,99.9991\n99.9999,1,1,99.99993\n";
    let folder = of_table(csv, page);
    assert_says(&figure(&folder), &["99.999%", "99.9999%"]);
    assert_says(&folder.read("reports/study.md"), &["99.999%", "99.9999%", "99.9991", "99.99993"]);
}

#[test]
fn a_logarithmic_axis_keeps_its_range_and_has_labels_enough() {
    let axis = |range: &str| {
        let page = format!(
            "[figures.f]\nstage = \"m\"\nx = \"a\"\ny = \"b\"\ny_scale = \"log\"\ny_range = {range}"
        );
        figure(&of_table("a,b\n0.1,9\n0.3,12\n", &page))
    };
    let (narrow, wider) = (axis("[8, 13]"), axis("[1, 100]"));
    assert!(
        ["8", "10", "13"].iter().all(|it| texts(&narrow).contains(it))
            && !texts(&narrow).contains(&"100")
    );
    assert!(["1", "2", "5", "20", "50", "100"].iter().all(|it| texts(&wider).contains(it)));
}

#[test]
fn long_names_of_bars_are_wrapped() {
    let name = "Listen before talk with an exponentially growing window and a reservation signal";
    let rows: String = (1..=4).map(|variant| format!("{name} {variant},{variant}\n")).collect();
    let page = "[figures.f]\nkind = \"bars\"\nstage = \"m\"\nx = \"variant\"\ny = \"score\"\nwidth = \"3.5 in\"";
    let svg = figure(&of_table(&format!("variant,score\n{rows}"), page));
    assert!(svg.contains("Listen before") && texts(&svg).iter().all(|text| text.len() < 40));
}

#[test]
fn decibels_go_with_powers_and_a_difference_of_powers_says_that_it_is_in_watts() {
    let define = "[stages.c]\nkind = \"compute\"\nfrom = \"m\"\ndefine = { watts = \"rssi - noise\", \
        margin = \"10 dB * log10(rssi / noise)\", faded = \"rssi - 10 dB\" }";
    let folder = of_table("ap,RSSI (dBm),Noise (dBm)\na,-60,-90\n", define);
    assert_says(&folder.ok("run"), &["write `10 dB * log10(rssi / noise)`"]);
    let row = &folder.rows("export study/c")[0];
    assert_close(&row["margin"], 30.0, 1e-12);
    assert_close(&row["faded"], 1e-10, 1e-12);
    folder.ok("reproduce study/c");
}

#[test]
fn a_latex_table_names_what_its_characters_need() {
    let folder = Folder::empty();
    folder.write("u.csv", "name,path_loss_db\nDąbrowa,100\n√Łódź,101\n東京,102\n");
    let said = folder.ok("allocate users_file=u.csv rows=users --format latex");
    assert_says(
        &said,
        &["(ą) that need \\usepackage[T1]{fontenc}", "(京東) that need XeLaTeX", "$\\surd$Łódź"],
    );
}

#[test]
fn a_column_of_shares_has_one_form() {
    let folder = Folder::empty();
    folder.write("u.csv", "path_loss_db,per\n100,0.0004\n101,5e-8\n");
    let said = folder.ok("allocate users_file=u.csv rows=users --columns user_per");
    assert!(said.contains("4e-4") && !said.contains('%'), "{said}");
}

#[test]
fn a_reliability_is_one_less_a_violation_and_theta_may_have_its_unit() {
    let row = |more: &str| Folder::empty().rows(&format!("analyze {more}")).remove(0);
    assert_eq!(row("delay_bound=1s reliability=99.999%"), row("delay_bound=1s violation=1e-5"));
    assert_eq!(row("'theta=1e-5 1/bit'"), row("theta=1e-5"));
}
