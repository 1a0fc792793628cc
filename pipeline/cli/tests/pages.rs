//! Pages, figures and verdicts.

use crate::support::{Folder, STUDY, assert_says};

const GRID: &str = "format = 1\n[stages.it]\nkind = \"analysis\"\nrate = \"50 Mbit/s\"\nbackoff = [\"fcw\", \"vcw\"]\ntheta = [1e-6, 1e-5, 1e-4]\n";

/// The text in a figure, a label to a line.
fn labels(folder: &Folder, figure: &str) -> String {
    let svg = folder.read(&format!("reports/figures/study.{figure}.svg"));
    svg.split('<')
        .filter_map(|part| Some(part.split_once('>')?.1))
        .collect::<String>()
        .replace('\u{200b}', "")
}

#[test]
fn a_page_has_its_values_tables_and_figures() {
    let folder = Folder::after_run(&format!(
        r#"summary = "{{{{least}}}}; {{{{mean}}}}; {{{{median}}}}; {{{{count}}}}; {{{{rate}}}}"
        {GRID}
        [values]
        least = {{ stage = "it", column = "effective_capacity", statistic = "min" }}
        mean = {{ stage = "it", column = "effective_capacity", statistic = "mean" }}
        median = {{ stage = "it", column = "effective_capacity", statistic = "median" }}
        count = {{ stage = "it", column = "theta", statistic = "count", where = {{ theta = "!= 1e-5" }} }}
        rate = {{ stage = "it", column = "rate" }}
        [tables]
        wide = {{ stage = "it", across = "backoff", columns = ["effective_capacity"] }}
        [figures]
        lines = {{ stage = "it", x = "theta", x_scale = "log", y = "effective_capacity" }}
        map = {{ kind = "heatmap", stage = "it", x = "theta", y = "backoff", color = "effective_capacity" }}"#
    ));
    let phrases = [
        "271 kbit/s; 3.24 Mbit/s; 3.30 Mbit/s; 4; 50 Mbit/s",
        "| QoS exponent θ | FCW | VCW |",
        "| 10⁻⁵ | 5.11 Mbit/s | 1.91 Mbit/s |",
        "](figures/study.map.svg)",
    ];
    assert_says(&folder.read("reports/study.md"), &phrases);
    assert_says(
        &labels(&folder, "lines"),
        &[
            "QoS exponent θ (1/bit)",
            "Effective capacity (Mbit/s)",
            "\n10−5\n",
            "\nFCW\n",
            "\nVCW\n",
        ],
    );
    assert_says(&labels(&folder, "map"), &["Effective capacity (Mbit/s)", "\n5.9\n", "\n0.27\n"]);
}

#[test]
fn each_kind_of_test_can_hold_and_can_fail() {
    let cases = [
        ("at_least = \"271 kbit/s\"", "reproduced"),
        ("at_least = \"272 kbit/s\"", "**not reproduced**"),
        ("at_most = \"5.9 Mbit/s\"", "reproduced"),
        ("at_least = \"0 bit/s\", at_most = \"5.8 Mbit/s\"", "**not reproduced**"),
        ("statistic = \"max\", equals = \"6 Mbit/s\", tolerance = 0.02", "reproduced"),
        ("statistic = \"max\", equals = \"6 Mbit/s\", tolerance = 0.01", "**not reproduced**"),
        ("falls_with = \"theta\"", "reproduced"),
        ("rises_with = \"theta\"", "**not reproduced**"),
        ("falls_with = \"theta\", where = { theta = 1e-6 }", "**not reproduced**"),
        ("at_least = \"0 bit/s\", where = { theta = 0.5 }", "**no data**"),
    ];
    let claim = |(index, (test, _)): (usize, &(&str, &str))| {
        format!(
            "c{index} = {{ source = \"X\", statement = \"S\", stage = \"it\", column = \"effective_capacity\", {test} }}\n"
        )
    };
    let report = Folder::after_run(&format!(
        "{GRID}[claims]\n{}",
        cases.iter().enumerate().map(claim).collect::<String>()
    ))
    .read("reports/README.md");
    let verdicts: Vec<&str> = report
        .lines()
        .filter(|line| line.starts_with("| S |"))
        .map(|line| line.split(" | ").nth(3).unwrap())
        .collect();
    assert_eq!(verdicts, cases.map(|case| case.1));
    assert_says(&report, &["## Claims of X", "Reproduced: 4 of 10"]);
}

#[test]
fn a_users_text_stays_text() {
    let nasty = "<script>a|b & *c* [d](e)\\n\\u0001";
    let study = STUDY
        .replace("A study", nasty)
        .replace("The best", "<img src=x> `a<b`")
        .replace("Capacity falls", nasty)
        .replace("x_scale = \"log\"", &format!("title = \"{nasty}\"\nx_label = \"{nasty}\""));
    let folder = Folder::with(&format!(
        "{study}[stages.users]\nkind = \"allocation\"\nusers_file = \"users.csv\"\nrows = \"users\"\n[tables.names]\nstage = \"users\"\ncolumns = [\"name\"]\n"
    ));
    folder.replace("experiments/users.csv", "near", "<b>x|y</b>");
    folder.ok("run");
    let (page, svg) =
        (folder.read("reports/study.md"), folder.read("reports/figures/study.capacity.svg"));
    assert_says(
        &page,
        &[
            "# &lt;script&gt;a\\|b &amp; \\*c\\* \\[d\\](e)",
            "| &lt;b&gt;x\\|y&lt;/b&gt; |",
            "&lt;img src=x> `a<b`",
        ],
    );
    assert_says(&svg, &["&lt;script&gt;a|b &amp; *c*"]);
    assert!(
        [page, svg, folder.read("reports/README.md")]
            .iter()
            .all(|text| !text.contains("<script") && !text.contains('\u{1}'))
    );
}

#[test]
fn what_the_data_cannot_fill_is_a_warning_and_the_data_are_kept() {
    let folder = Folder::with(
        &STUDY
            .replace("x_scale = \"log\"", "where = { theta = 0.5 }")
            .replace(", statistic = \"max\"", ""),
    );
    assert_says(
        &folder.ok("run"),
        &[
            "the figure `capacity` selects no values",
            "the value `best` selects 4 rows that disagree",
        ],
    );
    folder.ok("verify");
    folder.exits(1, "check");
}

#[test]
fn what_is_not_reliable_is_marked_wherever_it_shows() {
    let folder = Folder::after_run(
        r#"format = 1
        summary = "It is {{strict}}."
        stages.it = { kind = "simulation", estimator = "direct", theta = [1e-8, 1e-3], duration = "30 s" }
        values.strict = { stage = "it", column = "effective_capacity", where = { theta = 1e-3 } }
        tables.all = { stage = "it", columns = ["effective_capacity"] }
        figures.line = { stage = "it", x = "theta", y = "effective_capacity" }
        claims.some = { statement = "S", stage = "it", column = "effective_capacity", at_least = "0 bit/s" }"#,
    );
    let page = folder.read("reports/study.md");
    assert_says(&page, &["bit/s (not reliable).", "1 of 2 rows are not reliable"]);
    assert_eq!(page.matches(" † |").count(), 1);
    assert_says(&labels(&folder, "line"), &["hollow: not reliable"]);
}

#[test]
fn doubt_reaches_summaries_statistics_and_winners() {
    let folder = Folder::with(
        r#"format = 1
        summary = "Mean {{mean}}; most {{most}}."
        stages.it = { kind = "simulation", estimator = "direct", theta = [1e-8, 1e-3], duration = "30 s" }
        stages.all = { kind = "summary", from = "it", by = [] }
        stages.by_flag = { kind = "summary", from = "it", by = ["reliable"] }
        stages.most = { kind = "best", from = "it", maximize = "effective_capacity" }
        stages.least = { kind = "best", from = "it", minimize = "effective_capacity" }
        values.mean = { stage = "all", column = "effective_capacity_mean" }
        values.most = { stage = "it", column = "effective_capacity", statistic = "max" }"#,
    );
    let said = folder.ok("run");
    assert_says(
        &said,
        &["stage least: `effective_capacity` decides, and is not reliable for 1 of 1 winners"],
    );
    assert_eq!(said.matches("decides").count(), 1);
    assert_says(
        &folder.read("reports/study.md"),
        &["(not reliable); most", "(some rows are not reliable)."],
    );
    assert_eq!(folder.rows("export study/by_flag").len(), 2);
}

#[test]
fn a_statistic_cannot_hide_an_overloaded_row_from_a_claim() {
    let folder = Folder::with(
        r#"format = 1
        stages.it = { kind = "analysis", arrival_rate = ["1 Mbit/s", "50 Mbit/s"], delay_bound = "1 s" }
        claims.kept = { statement = "S", stage = "it", column = "late_share", statistic = "max", at_most = "1%" }"#,
    );
    assert_says(&folder.ok("run"), &["`kept` fails", "1 of 2 rows have no value"]);
}

#[test]
fn a_result_along_x_still_gets_a_curve_for_each_series() {
    let folder = Folder::after_run(&format!(
        "{GRID}[figures.it]\nstage = \"it\"\nx = \"effective_capacity\"\ny = \"throughput\"\n"
    ));
    assert_says(&labels(&folder, "it"), &["\nFCW\n", "\nVCW\n"]);
}

#[test]
fn a_layer_can_start_at_another_look() {
    let figure = "[figures.it]\nstage = \"it\"\nx = \"theta\"\ny = \"effective_capacity\"\n";
    let colours = |layers: &str| {
        let svg = Folder::after_run(&format!("{GRID}{figure}{layers}"))
            .read("reports/figures/study.it.svg");
        ["#0072B2", "#D55E00", "#009E73"].map(|colour| svg.contains(colour))
    };
    assert_eq!(colours(""), [true, true, false]);
    assert_eq!(colours("layers = [{ look = 2 }]"), [false, true, true]);
}

#[test]
fn another_experiment_that_is_broken_or_gone_is_mentioned() {
    let folder = Folder::after_run(STUDY);
    folder.write("experiments/other.toml", GRID);
    folder.edit("format = 1", "format = ");
    assert_says(&folder.ok("run other"), &["the main report leaves out experiments/study.toml:1"]);
    std::fs::remove_file(folder.path("experiments/study.toml")).unwrap();
    assert_says(&folder.ok("run"), &["data/study has no manifest"]);
}
