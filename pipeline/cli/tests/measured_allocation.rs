//! Allocations on measured capacity, and `verify`.

use serde_json::{Value, json};

use crate::support::{Folder, assert_close, assert_says, fixture, given, reference_cases};

const NETWORK: &str = "protocol=standard laa_nodes=1 laa_class=3 wifi_nodes=2 \
    wifi_access=best-effort bandwidth=20MHz";
const MEASURED: &str = "capacity_from=simulation";

fn number(row: &Value, column: &str) -> f64 {
    row[column].as_f64().unwrap_or_else(|| panic!("no `{column}` in {row}"))
}

/// One user whose link has this rate: its SNR is 1.
fn lone_user(folder: &Folder, case: &Value, more: &str) -> Value {
    let mut case = case.clone();
    let rate = case["given"].as_object_mut().unwrap().remove("rate").unwrap();
    let hertz = 1e6 * rate.as_str().unwrap().trim_end_matches(" Mbit/s").parse::<f64>().unwrap();
    folder.write("u.csv", "path_loss_db\n100\n");
    let link = format!("bandwidth={hertz}Hz total_power=1W noise_density={}W/Hz", 1e-10 / hertz);
    let command = format!("allocate users_file=u.csv rows=users {MEASURED} {link} {more}");
    let row = folder.rows(&format!("{command} {}", given(&case))).remove(0);
    assert_close(&row["user_rate"], hertz, 1e-9);
    row
}

#[test]
fn capacity_is_within_two_per_cent_of_the_exact_chains() {
    for case in reference_cases("exact-chain") {
        let (row, exact) =
            (lone_user(&Folder::empty(), &case, ""), number(&case["expect"], "effective_capacity"));
        assert_close(&row["effective_capacity"], exact, 0.02);
        let [low, high] =
            ["low", "high"].map(|it| number(&row, &format!("effective_capacity_{it}")));
        assert!(
            low < exact && exact < high && high < 1.08 * low && row["reliable"] == true,
            "{row}"
        );
    }
}

#[test]
fn a_promised_load_is_just_below_the_true_largest_one() {
    for case in
        reference_cases("delay-tails").iter().filter(|it| it["given"]["traffic"].is_null()).take(3)
    {
        let target = format!("violation={}", case["late_share"]);
        let row = lone_user(&Folder::empty(), case, &target);
        let share = number(&row, "effective_capacity") / number(case, "load");
        assert!((0.96..=1.0).contains(&share), "{share} of {case}");
        assert_eq!(row["effective_capacity"], row["effective_capacity_low"]);
    }
}

#[test]
fn verify_finds_the_promises_that_the_analysis_breaks_and_measurement_keeps_them() {
    let folder = Folder::empty();
    folder.write("u.csv", std::fs::read(fixture("promises.users.csv")).unwrap());
    let command = format!(
        "allocate {NETWORK} users_file=u.csv rows=users objective=max-min verify=true precision=0.02"
    );
    let served = |source: &str| {
        let mut rows = folder.rows(&format!("{command} capacity_from={source}"));
        assert!(rows.iter().all(|row| row["verdict"].is_null() == (row["served"] == false)));
        rows.retain(|row| row["served"] == true);
        rows
    };
    let broken: Vec<Value> =
        served("analysis").into_iter().filter(|it| it["verdict"] == "fails").collect();
    assert!(broken.len() >= 3, "{broken:?}");
    for row in &broken {
        assert!(number(row, "late_share_low") > number(row, "user_violation"), "{row}");
        assert!(number(row, "measured_capacity") < number(row, "effective_capacity"), "{row}");
    }
    for row in served("simulation") {
        assert_ne!(row["verdict"], "fails", "{row}");
        assert_close(&row["effective_capacity"], number(&row, "measured_capacity"), 0.1);
    }
}

#[test]
fn a_target_that_no_power_keeps_is_named_with_the_shortest_delay() {
    let folder = Folder::empty();
    folder.write(
        "u.csv",
        "name,path_loss_db,delay_bound,violation\nrobot,80,3 ms,0.1%\ncall,90,200 ms,1%\n",
    );
    for source in ["analysis", "simulation"] {
        let command =
            format!("allocate {NETWORK} users_file=u.csv rows=users capacity_from={source}");
        assert_says(&folder.ok(&command), &["no power keeps the delay target of robot (3 ms, "]);
        let rows = folder.rows(&command);
        assert_eq!([&rows[0]["served"], &rows[1]["shortest_delay"]], [&json!(false), &Value::Null]);
        let bound = format!("{} s", 1.15 * number(&rows[0], "shortest_delay"));
        folder.replace("u.csv", "3 ms", &bound);
        assert_eq!(folder.rows(&command)[0]["served"], true);
        folder.replace("u.csv", &bound, "3 ms");
    }
}

#[test]
fn the_analysis_says_once_that_its_targets_are_estimates() {
    let said = |more: &str| {
        Folder::empty().ok(&format!("allocate {more}")).matches("capacity_from = ").count()
    };
    assert_eq!(
        ["theta=1e-4,1e-3 drops=3", "drops=3", "theta=1e-4 capacity_from=analysis"].map(said),
        [1, 0, 0]
    );
}

#[test]
fn every_objective_is_proven_optimal_on_a_measured_curve() {
    let rows = Folder::empty().rows(&format!(
        "allocate {NETWORK} {MEASURED} precision=0.03 users=6 drops=4 theta=0,1e-7,1e-5,1e-3,1e-1 \
         min_rate=10bit/s objective=capacity,efficiency,proportional,max-min,power \
         bandwidth_split=equal,continuous,subchannels subchannels=10 area=200m"
    ));
    assert_eq!(rows.len(), 300);
    for row in rows {
        assert!(number(&row, "optimality_gap") < 1e-6, "{row}");
        assert!(number(&row, "effective_capacity_low") < number(&row, "effective_capacity_high"));
    }
}

#[test]
fn shards_measure_and_further_drops_need_no_measurement() {
    let manifest = "format = 2\n[stages.cell]\nkind = \"allocation\"\ncapacity_from = \"simulation\"\n\
        laa_nodes = 1\nwifi_nodes = 1\nbackoff = \"fcw\"\ndelay_bound = [\"50 ms\", \"80 ms\"]\n\
        violation = \"1%\"\nprecision = 0.05\ndrops = 2\n";
    let (whole, sharded) = (Folder::after_run(manifest), Folder::with(manifest));
    sharded.ok("run --shard 1/2");
    sharded.ok("run --shard 2/2");
    let pieces =
        |folder: &Folder| folder.files().into_keys().filter(|it| it.contains("pieces")).count();
    let measured = pieces(&sharded);
    sharded.ok("run");
    assert_eq!(sharded.results(), whole.results());
    sharded.edit("drops = 2", "drops = 5");
    sharded.ok("run");
    assert!(measured > 0 && pieces(&sharded) == measured);
    assert_says(&sharded.ok("reproduce study/cell"), &["identical"]);
}

#[test]
fn precision_still_passes_through_an_allocation_that_measures_nothing() {
    let folder = Folder::after_run(
        "format = 2\n[stages.a]\nkind = \"simulation\"\nduration = \"1 s\"\ntheta = 1e-7\n\
         precision = 0.05\n[stages.b]\nkind = \"allocation\"\nfrom = \"a\"\n\
         [stages.c]\nkind = \"simulation\"\nfrom = \"b\"",
    );
    assert!(folder.rows("export study/b")[0].get("precision").is_none());
    assert_eq!(folder.rows("export study/c")[0]["precision"], 0.05);
}
