//! The user's own rows.

use serde_json::{Value, json};

use super::helpers::{column, project, rows_of};
use crate::support::{Folder, assert_close, assert_says, fixture};

const TABLE: &str = "[stages.own]\nkind = \"table\"\nfile = \"own.csv\"\n";
const CLEAN: &str = "\
laa_nodes,throughput (Mbit/s),throughput_low (Mbit/s),throughput_high (Mbit/s),tool,lag (ms)
2,5.5,5.25,5.75,ns-3,0.5
4,3.25,3,3.5,ns-3,
";

fn read(keys: &str, file: &str) -> (Vec<Value>, String) {
    let folder = project(&format!("{TABLE}{keys}"), file);
    let said = folder.ok("run");
    (rows_of(&folder, "own"), said)
}

#[test]
fn every_way_to_write_a_table_gives_the_same_si_values() {
    let expected = [
        json!({ "laa_nodes": 2, "throughput": 5.5e6, "throughput_low": 5.25e6,
            "throughput_high": 5.75e6, "tool": "ns-3", "lag": 5e-4 }),
        json!({ "laa_nodes": 4, "throughput": 3.25e6, "throughput_low": 3e6,
            "throughput_high": 3.5e6, "tool": "ns-3", "lag": null }),
    ];
    let bare = "laa_nodes,throughput,throughput_low,throughput_high,tool,lag\n";
    let body = CLEAN.split_once('\n').unwrap().1;
    for (keys, file) in [
        ("", CLEAN.to_owned()),
        ("", CLEAN.replace(',', ";").replace('.', ",")),
        ("", format!("\u{feff}Run of 3 May\r\nSeed,5\r\n\r\n{}", CLEAN.replace('\n', "\r\n"))),
        ("", format!("{bare},Mbit/s,Mbit/s,Mbit/s,,[ms]\n{body}")),
        ("", CLEAN.replacen('\n', "\n-,-,-,-,,-\n", 1)),
        ("", CLEAN.replace(" (Mbit/s)", "_mbps").replace(" (ms)", "_ms")),
        (
            "",
            format!(
                "{bare}2,5.5 Mbps,5250 kbit/s,5.75Mb/s,ns-3,500 µs\n\
                 4.0,3.25 Mbps,3 Mbps,3.5 Mbps,ns-3,NA"
            ),
        ),
        (
            "",
            "# laa_nodes throughput_mbps throughput_low throughput_high tool lag_ms\n\
              2  5.5  5.25 5.75 ns-3 0.5\n4  3.25 3    3.5  ns-3 nan\n"
                .to_owned(),
        ),
        (
            "rename = { N = \"laa_nodes\", S = \"throughput\" }\n\
             units = { throughput = \"Mbit/s\", lag = \"ms\" }",
            format!("N,S,S low,S high,Tool,Lag\n{body}"),
        ),
    ] {
        assert_eq!(read(keys, &file).0, expected, "{file}");
    }
}

#[test]
fn a_table_serves_every_reader_and_is_reproduced_without_its_file() {
    let folder = project(
        &format!(
            r#"{TABLE}
            [stages.theory]
            kind = "analysis"
            from = "own"

            [stages.error]
            kind = "compare"
            from = "theory"
            reference = "own"

            [stages.mean]
            kind = "summary"
            from = "own"
            by = ["tool"]

            [figures.both]
            x = "laa_nodes"
            y = "throughput"
            layers = [{{ stage = "theory" }}, {{ stage = "own", label = "ns-3", style = "points" }}]

            [claims.falls]
            statement = "It falls."
            stage = "own"
            column = "throughput"
            falls_with = "laa_nodes""#
        ),
        CLEAN,
    );
    folder.ok("run");
    folder.ok("check");
    let direct = folder.rows("analyze laa_nodes=2,4");
    let error = rows_of(&folder, "error");
    assert_eq!(column(&error, "throughput"), column(&direct, "throughput"));
    assert_eq!(column(&error, "throughput_reference_high"), json!([5.75e6, 3.5e6]));
    assert_close(&rows_of(&folder, "mean")[0]["throughput_mean"], 4.375e6, 1e-15);

    let before = folder.dataset("error");
    folder.write("experiments/own.csv", CLEAN.replace(',', "\t"));
    folder.ok("run");
    assert_eq!(folder.dataset("error"), before);
    folder.replace("experiments/own.csv", "3.25", "3.3");
    folder.ok("run");
    assert_ne!(folder.dataset("error"), before);
    std::fs::remove_file(folder.path("experiments/own.csv")).unwrap();
    assert_says(&folder.ok("reproduce study/error"), &["identical"]);
}

#[test]
fn rows_become_points_once_each_with_the_tables_constants() {
    let stages = format!("{TABLE}[stages.theory]\nkind = \"analysis\"\nfrom = \"own\"");
    let file = "laa_nodes,Backoff,laa_tx (ms),run\n1,FCW,2,1\n1,FCW,2,2\n3,vcw,2,1\n";
    let folder = project(&stages, file);
    assert_says(
        &folder.ok("run"),
        &["1 of the 3 rows", "the same point", "set `laa_nodes`, `backoff`, `laa_tx`,"],
    );
    let direct = "analyze laa_nodes=1,3 backoff=fcw,vcw laa_tx=2ms together=laa_nodes,backoff";
    assert_eq!(rows_of(&folder, "theory"), folder.rows(direct));
    folder.replace("experiments/own.csv", "3,vcw,2", "3,vcw,");
    assert_says(&folder.exits(2, "run"), &["no value for `laa_tx`"]);
}

#[test]
fn a_comparison_says_if_no_column_matches_the_rows() {
    let later = r#"[stages.theory]
        kind = "analysis"
        laa_nodes = [2, 4]
        [stages.error]
        kind = "compare"
        from = "theory"
        reference = "own""#;
    let folder = project(&format!("{TABLE}{later}"), CLEAN.replace("laa_nodes", "stations"));
    assert_says(&folder.ok("run"), &["no axis tells 1 of the reference's rows"]);
}

#[test]
fn a_workbook_and_another_programs_parquet_are_tables_too() {
    for name in ["tables/users.xlsx", "tables/brotli.parquet"] {
        let folder = project(TABLE, std::fs::read(fixture(name)).unwrap());
        folder.ok("run");
        assert_eq!(column(&rows_of(&folder, "own"), "path_loss_db"), json!([98.0, 112.0]));
    }
}

#[test]
fn our_own_exports_read_back() {
    let arguments = "analyze laa_nodes=1,2 theta=1e-6,1e-4";
    let expected = Folder::empty().rows(arguments);
    for (format, keys) in [("parquet", ""), ("csv", "units = \"SI\"")] {
        let folder =
            project(&format!("{TABLE}{keys}").replace("own.csv", &format!("it.{format}")), "");
        let path = folder.path(&format!("experiments/it.{format}"));
        folder.ok(&format!("{arguments} --output '{}'", path.display()));
        folder.ok("run");
        assert_eq!(rows_of(&folder, "own"), expected, "{format}");
    }
}

#[test]
fn any_text_and_any_name_survive_the_recipe() {
    let file = "Größe (m),Ort,id\n1.5,\"a, \"\"b\"\"\",9007199254740993\n2,NA,1\n3,\"NA\",2\n";
    let later = r#"[stages.mean]
        kind = "summary"
        from = "own"
        where = { "größe" = "> 1 m", id = "> 0.5" }"#;
    let folder = project(&format!("{TABLE}{later}"), file);
    folder.ok("run");
    let rows = rows_of(&folder, "own");
    assert_eq!(column(&rows, "ort"), json!(["a, \"b\"", null, "NA"]));
    assert_eq!(rows[0]["id"], json!(9_007_199_254_740_993_i64));
    assert_says(&folder.ok("reproduce study/mean"), &["identical"]);
}

#[test]
fn single_columns_and_columns_of_text_keep_all_their_rows() {
    for (file, name, expected) in [
        ("Queue delay\n5 ms\n7 ms\n", "queue_delay", json!([5e-3, 7e-3])),
        ("Measured in May\nlag (ms)\nNA\n1,5\n2\n", "lag", json!([null, 1.5e-3, 2e-3])),
        ("backoff\nfcw\nvcw\n", "backoff", json!(["fcw", "vcw"])),
        ("site,lag_ms\nroof,NA\nhall,2\n", "site", json!(["roof", "hall"])),
        ("host,Power (dBm)\n192.168.100.101,30\n", "host", json!(["192.168.100.101"])),
        ("host,Power (dBm)\na,30\nb,0\n", "power", json!([1.0, 1e-3])),
        ("Energy (mJ),n\n2,1\n", "energy", json!([2e-3])),
    ] {
        assert_eq!(column(&read("", file).0, name), expected, "{file}");
    }
}

#[test]
fn what_is_uncertain_is_noted_with_its_line() {
    for (file, note) in [
        ("n,x\n1,2\n2,inf\n", "own.csv:3: `x`: an infinite value is left empty"),
        ("n,laa_share\n1,45\n", "own.csv:2: `laa_share`: the number has no %"),
        ("n,Rate (MB/s)\n1,4\n", "own.csv:1: `MB/s` is not taken for a unit"),
        ("n,nodes_m\n1,4\n", "`nodes_m` is read as `nodes`, in m"),
        ("laa_node,x\n1,4\n", "did you mean `laa_nodes`?"),
        ("x,x_low\n2,1\n", "`x_low` makes no interval"),
        ("x,x_low,x_high\n2,1,3\n5,1,3\n", "own.csv:3: `x` lies outside its interval"),
        ("x_ms,x_low,x_high\n2,1,3\n", "`x_low` is read in ms, like `x`"),
        ("n,x\n1,a\n2,b\n3,4\n", "own.csv:4: `x`: the number is read as text"),
        ("n;x\n1;980\n2;12.034\n", "own.csv:3: `x`: the point is read as a decimal point"),
        ("n,x\n1,2\nNA,NA\n", "own.csv:3: no cell of the row has a value"),
        ("A title\nn,x\n1,2\n", "own.csv:2: this is taken for the header"),
        ("x,reliable\n1,yes\n2,no\n", "1 of 2 rows is not reliable"),
    ] {
        assert_says(&read("", file).1, &[note]);
    }
}

#[test]
fn what_would_be_a_guess_is_refused_with_its_line() {
    for (keys, file, cause) in [
        ("", "n,throughput\n1,5.5\n", "own.csv:2: `throughput`: `5.5` needs a unit"),
        ("", "n,lag\n1,5 ms\n2,7\n", "own.csv:3: `lag`: `7` needs a unit"),
        ("", "n,lag\n1,5 ms\n2,7 W\n", "own.csv:3: `lag`: `7 W` has the wrong unit"),
        ("", "n,throughput (ms)\n1,5\n", "own.csv:1: `throughput (ms)` has a unit that"),
        ("", "n,x\n1,5\n2,oops\n3,7\n", "own.csv:3: `x`: expected a finite number"),
        ("", "n;x\n1;1,234\n", "own.csv:2: `x`: `1,234` is ambiguous"),
        ("", "n,x\n1,2,5\n2,3,5\n", "own.csv:2: each row has one cell more"),
        ("", "laa_nodes,x\n1.5,5\n", "own.csv:2: `laa_nodes`: expected a whole number"),
        ("", "scheme,x\nours,5\n", "`rename` it"),
        ("", "x,x_low,x_high\n2,3,1\n", "own.csv:2: `x_low` is above `x_high`"),
        ("", "x,x_low (ms),x_high (ms)\n2,1,3\n", "`x_low` needs a unit like that of `x`"),
        ("", "site,x\na,1\nb,2\nTotal,3\n", "own.csv:4: the row `Total` looks like a total"),
        ("", "Lag (ms),lag (s)\n1,2\n", "would both be `lag`"),
        ("", "1,2\n3,4\n", "no row names the columns"),
        ("", "n,x\n", "no rows follow"),
        ("", "", "is empty"),
        ("units = { lag = \"s\" }", "n,lag (ms)\n1,2\n", "contradicts the file"),
        ("units = { lag = \"parsec\" }", "n,lag\n1,2\n", "expected a unit"),
        ("rename = { lags = \"x\" }", "n,lag\n1,2\n", "did you mean `lag`?"),
        ("axes = [\"m\"]", "n,lag\n1,2\n", "the file has no column `m`"),
    ] {
        assert_says(&project(&format!("{TABLE}{keys}"), file).exits(2, "run"), &[cause]);
    }
}

#[test]
fn axes_and_columns_choose_what_a_summary_groups_by() {
    let later = "[stages.mean]\nkind = \"summary\"\nfrom = \"own\"";
    let keys = "axes = [\"load\"]\ncolumns = [\"load\", \"delay\", \"remark\"]\n";
    let file = "load,delay_ms,remark,junk\n1,2,a,1\n1,4,b,?\n2,8,c,3\n";
    let folder = project(&format!("{TABLE}{keys}{later}"), file);
    folder.ok("run");
    assert_eq!(column(&rows_of(&folder, "mean"), "delay_mean"), json!([3e-3, 8e-3]));
}
