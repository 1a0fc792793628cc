//! What `analyze`, `simulate` and `allocate` put in their rows.

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, assert_close, assert_says};

fn rows(arguments: &str) -> Vec<Value> {
    Folder::empty().rows(arguments)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn axes_multiply_and_a_row_does_not_depend_on_its_neighbours() {
    let grid = rows("analyze laa_nodes=1..20 per=0,0.1 theta=1e-8..1e-2:601:log");
    assert_eq!(grid.len(), 24_040);
    // This row is in the second chunk, which starts in the middle of a network.
    assert_eq!(grid[13 * 1202 + 601 + 300], rows("analyze laa_nodes=14 per=0.1 theta=1e-5")[0]);
}

#[test]
fn rows_carry_their_parameters_in_si_units_and_null_for_what_does_not_apply() {
    let row = &rows("analyze wifi_nodes=0 snr=0dB bandwidth=20MHz slot=9us")[0];
    assert_eq!(
        [&row["rate"], &row["slot"], &row["snr"], &row["theta"]],
        [&json!(2e7), &json!(9e-6), &json!(0.0), &json!(0.0)]
    );
    assert!(
        [
            "wifi_collision_probability",
            "wifi_fairness",
            "delay_model",
            "laa_max_window",
            "packet_size"
        ]
        .iter()
        .all(|name| row[name].is_null())
    );
    assert!(rows("analyze rate=1Mbps")[0]["snr"].is_null());
}

#[test]
fn a_preset_is_its_parameters_and_one_given_outright_wins() {
    let spelled = "slot=9us laa_defer=43us laa_max_window=64 wifi_defer=34us wifi_window=16 wifi_max_window=1024 wifi_attempts=7";
    let capacity = |arguments: &str| {
        rows(&format!("analyze theta=1e-5 {arguments}"))[0]["effective_capacity"].clone()
    };
    assert_eq!(capacity("laa_class=3 wifi_access=dcf"), capacity(spelled));
    let row = &rows("analyze laa_class=1 laa_window=16 slot=10us laa_tx=2ms")[0];
    assert_eq!(
        [&row["laa_window"], &row["laa_max_window"], &row["slot"], &row["laa_defer"]],
        [&json!(16), &json!(16), &json!(1e-5), &json!(25e-6)]
    );
}

#[test]
fn an_axis_that_a_point_does_not_use_gives_it_no_second_row() {
    let rows = rows("analyze theta=1e-5 traffic=constant,poisson packet_size=100B,1500B");
    assert_eq!(
        rows.iter().map(|row| row["packet_size"].as_f64()).collect::<Vec<_>>(),
        [None, Some(800.0), Some(12e3)]
    );
    assert_eq!(rows[0]["admissible_rate"], rows[0]["effective_capacity"]);
    assert_close(
        &rows[2]["admissible_rate"],
        number(&rows[2]["effective_capacity"]) * 0.12 / libm::expm1(0.12),
        1e-14,
    );
}

#[test]
fn an_infeasible_target_gives_the_shortest_feasible_delay() {
    let row = &rows("analyze delay_bound=100ms violation=0.1%")[0];
    assert_eq!(
        [&row["effective_capacity"], &row["feasible"], &row["implied_theta"]],
        [&json!(0.0), &json!(false), &Value::Null]
    );
    let just = &rows(&format!(
        "analyze delay_bound={}s violation=0.1%",
        number(&row["shortest_delay"]) * 1.001
    ))[0];
    assert_eq!(just["feasible"], true);
    assert_close(
        &rows(&format!("analyze theta={}", just["implied_theta"]))[0]["effective_capacity"],
        number(&just["effective_capacity"]),
        1e-12,
    );
    let inverse = rows(&format!(
        "analyze delay_bound={}s arrival_rate={}bps,9Mbps",
        just["delay_bound"], just["effective_capacity"]
    ));
    assert_close(&inverse[0]["late_share"], 1e-3, 1e-8);
    assert_eq!([&inverse[1]["stable"], &inverse[1]["late_share"]], [&json!(false), &Value::Null]);
}

#[test]
fn auto_clones_just_where_the_direct_estimate_fails() {
    let rows = rows("simulate rate=50Mbps estimator=auto,direct,cloning theta=0,1e-7,1e-4");
    let outcomes: Vec<_> =
        rows.iter().map(|row| (row["method"].as_str().unwrap(), row["reliable"] == true)).collect();
    let (direct, cloning) = (("direct", true), ("cloning", true));
    assert_eq!(
        outcomes,
        [direct, direct, cloning, direct, direct, ("direct", false), direct, cloning, cloning]
    );
    assert_eq!(rows[0]["effective_capacity"], rows[0]["throughput"]);
    let [low, value, high] =
        ["_low", "", "_high"].map(|end| number(&rows[2][format!("effective_capacity{end}")]));
    assert!(low < value && value < high && (high - low) / value < 0.03);
}

#[test]
fn a_queue_gives_delays_and_a_tail_that_agree_and_an_overloaded_one_gives_none() {
    let load = "simulate traffic=poisson duration=30s estimator=direct arrival_rate=2Mbps,6Mbps";
    let (summary, tail) =
        (rows(&format!("{load} delay_bound=100ms")), rows(&format!("{load} rows=tail")));
    assert!(
        ["delay_p50", "mean_delay", "delay_p99", "delay_p999"]
            .map(|name| number(&summary[0][name]))
            .is_sorted()
    );
    assert_eq!(
        tail.iter().find(|row| row["delay"] == 0.1).unwrap()["late_share"],
        summary[0]["late_share"]
    );
    assert!(
        summary[1]["stable"] == false
            && summary[1]["mean_delay"].is_null()
            && summary[1]["late_share"].is_null()
    );
    assert_eq!(tail.iter().filter(|row| row["stable"] == false).count(), 1);
}

#[test]
fn schemes_and_thetas_see_the_same_drops_and_users_add_up_to_their_cell() {
    let cell = "allocate users=3 drops=2 fading=rayleigh scheme=proposed,equal theta=1e-6,1e-3";
    let (cells, users) = (rows(cell), rows(&format!("{cell} rows=users")));
    let losses: Vec<f64> = users.iter().map(|row| number(&row["path_loss_db"])).collect();
    assert!(losses.chunks(6).all(|drops| drops == &losses[..6]) && losses[0] != losses[3]);
    for (cell, users) in cells.iter().zip(users.chunks(3)) {
        assert_close(
            &cell["effective_capacity"],
            users.iter().map(|user| number(&user["effective_capacity"])).sum(),
            1e-14,
        );
        assert_close(
            &cell["energy_efficiency"],
            number(&cell["effective_capacity"]) / number(&cell["mean_power"]),
            1e-14,
        );
        assert_eq!(cell["optimality_gap"].is_null(), cell["scheme"] == "equal");
    }
}

#[test]
fn a_table_shows_what_varies_and_the_results_in_human_units() {
    let table = Folder::empty().ok("analyze rate=50Mbps theta=1e-6,1e-4");
    assert!(
        table.starts_with("theta  effective_capacity") && !table.contains("laa_window"),
        "{table}"
    );
    assert_says(&table, &["1e-6", "4.6935 Mbit/s", "271.32 kbit/s", "34.380%"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::empty();
    for format in ["table", "csv", "json", "arrow", "parquet"] {
        let mut command =
            folder.command(&format!("analyze theta=1e-8..1e-2:100000:log --format {format}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{format}: {output:?}");
    }
}

#[test]
fn a_parameter_that_changes_nothing_gets_a_note() {
    let cases = [
        ("analyze wifi_nodes=0 wifi_window=8", "`wifi_window` has no effect"),
        ("analyze laa_nodes=0 theta=1e-3", "`theta` has no effect"),
        ("analyze backoff=fcw laa_max_window=64", "never doubles"),
        ("simulate duration=1s estimator=cloning", "`estimator` has no effect"),
        ("analyze laa_class=3 wifi_access=background", "the two defers differ"),
        ("analyze laa_class=1 laa_window=64 wifi_defer=25us", "reaches the preset's cap"),
    ];
    let folder = Folder::empty();
    cases.iter().for_each(|(arguments, note)| assert_says(&folder.ok(arguments), &[note]));
    assert!(
        !folder
            .ok("analyze wifi_nodes=0,1 wifi_window=32 laa_class=3 wifi_access=dcf protocol=standard")
            .contains("note")
    );
}

#[test]
fn a_cap_below_a_presets_window_lowers_it_and_says_so() {
    let folder = Folder::empty();
    for (arguments, window) in [
        ("laa_class=3 backoff=fcw laa_max_window=8", "laa_window"),
        ("wifi_access=dcf wifi_max_window=8", "wifi_window"),
    ] {
        let said = folder.ok(&format!("analyze {arguments}"));
        assert!(
            said.contains(&format!("`{window}`, and replaces it")) && !said.contains("no effect"),
            "{said}"
        );
        assert_eq!(folder.rows(&format!("analyze {arguments}"))[0][window], 8);
    }
    assert_says(
        &folder.ok("analyze laa_class=3 backoff=fcw laa_max_window=32"),
        &["`laa_max_window` has no effect"],
    );
}

#[test]
fn a_users_own_theta_does_not_replace_the_axis() {
    let folder = Folder::empty();
    folder.write("u.csv", "path_loss_db,theta\n100,1e-4\n110,\n");
    let rows = folder.rows("allocate users_file=u.csv theta=1e-6,1e-3 rows=users");
    let thetas: Vec<_> =
        rows.iter().map(|row| (number(&row["theta"]), number(&row["user_theta"]))).collect();
    assert_eq!(thetas, [(1e-6, 1e-4), (1e-6, 1e-6), (1e-3, 1e-4), (1e-3, 1e-3)]);
}

#[test]
fn a_user_is_simulated_at_its_own_rate_or_not_at_all() {
    let folder = Folder::with(
        "format = 2\n[stages.cell]\nkind = \"allocation\"\nusers_file = \"users.csv\"\n\
         rows = \"users\"\n[stages.each]\nkind = \"simulation\"\nfrom = \"cell\"\nduration = \"1 s\"\n\
         estimator = \"direct\"\ntake = { theta = \"user_theta\" }",
    );
    folder.write("experiments/users.csv", "path_loss_db,theta\n90,1e-6\n290,1e-6\n");
    assert_says(&folder.exits(2, "run"), &["`rate = \"user_rate\"`"]);
    folder.edit("take = {", "take = { rate = \"user_rate\",");
    assert_says(&folder.ok("run"), &["leaves out 1 of the 2 rows"]);
    assert_eq!(
        folder.rows("export study/each")[0]["rate"],
        folder.rows("export study/cell")[0]["user_rate"]
    );
}
