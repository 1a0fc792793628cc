//! Least rates, weights, delay targets and fair objectives, through the command.

use serde_json::Value;

use crate::support::{Folder, assert_close, assert_says, given, reference_cases, users_csv};

fn with_users(text: &str) -> Folder {
    let folder = Folder::empty();
    folder.write("users.csv", text);
    folder
}

#[test]
fn every_objective_meets_other_optimizers() {
    let cases = reference_cases("fair-allocation");
    assert_eq!(cases.len(), 7);
    for case in cases {
        let folder = with_users(&users_csv(&case["users"]));
        let rows =
            folder.rows(&format!("allocate{} users_file=users.csv rows=users", given(&case)));
        for (row, expected) in rows.iter().zip(case["capacities"].as_array().unwrap()) {
            assert_close(&row["effective_capacity"], expected.as_f64().unwrap(), 1e-4);
        }
        let power: f64 = rows.iter().map(|row| row["transmit_power"].as_f64().unwrap()).sum();
        assert_close(&power.into(), case["transmit_power"].as_f64().unwrap(), 1e-4);
    }
}

#[test]
fn a_user_under_a_delay_target_gets_what_the_analysis_promises_at_its_rate() {
    let folder = with_users("path_loss_db,Delay bound (ms),theta\n100,900,\n110,,\n105,,1e-5\n");
    let rows = folder.rows("allocate users_file=users.csv delay_bound=2s violation=1% rows=users");
    let guarantees =
        ["delay_bound=900ms violation=1%", "delay_bound=2s violation=1%", "theta=1e-5"];
    for (row, guarantee) in rows.iter().zip(guarantees) {
        let alone = &folder.rows(&format!("analyze {guarantee} rate={}bps", row["user_rate"]))[0];
        assert_close(
            &row["effective_capacity"],
            alone["effective_capacity"].as_f64().unwrap(),
            1e-9,
        );
    }
}

#[test]
fn demands_beyond_the_budget_give_no_allocation_and_the_power_that_would_do() {
    let folder = with_users("path_loss_db,min_rate\n100,1 Mbit/s\n120,1.5 Mbit/s\n");
    let rows = folder.rows("allocate users_file=users.csv scheme=proposed,water-filling");
    assert!(rows[0]["feasible"] == false && rows[0]["effective_capacity"].is_null());
    assert!(rows[1]["feasible"] == false && rows[1]["users_short"] == 1);
    let needed = rows[0]["needed_power"].as_f64().unwrap();
    let budgets = format!("total_power={}W,{}W", 0.999 * needed, 1.001 * needed);
    let rows = folder.rows(&format!("allocate users_file=users.csv {budgets}"));
    assert_eq!([&rows[0]["feasible"], &rows[1]["feasible"]], [false, true]);
}

#[test]
fn a_user_that_no_power_can_satisfy_is_named() {
    let folder = with_users(
        "name,path_loss_db,theta,min_rate\nfine,100,0,1 kbit/s\nstrict,100,1e-2,64 kbit/s\n\
         dark,inf,0,1 kbit/s\n",
    );
    let rows = folder.rows("allocate users_file=users.csv rows=users");
    assert_eq!(rows[0]["unmet"], "no power satisfies strict, dark");
    let short: Vec<&Value> = rows.iter().map(|row| &row["short"]).collect();
    assert_eq!(short, [&Value::Null, &true.into(), &true.into()]);
    assert!(rows.iter().all(|row| row["feasible"] == false && row["transmit_power"].is_null()));
}

#[test]
fn every_objective_keeps_its_gap_with_every_split_and_protocol() {
    let rows = Folder::empty().rows(
        "allocate users=5 area=150m theta=1e-5 min_rate=100kbit/s protocol=slotted,standard \
         objective=capacity,efficiency,proportional,max-min,power \
         bandwidth_split=equal,continuous,subchannels subchannels=12",
    );
    assert_eq!(rows.len(), 30);
    for row in rows {
        assert!(row["optimality_gap"].as_f64().unwrap() < 1e-8, "{row}");
        assert!(row["least_capacity"].as_f64().unwrap() >= 100e3, "{row}");
    }
}

#[test]
fn an_incomplete_or_contradictory_guarantee_is_refused_with_its_line() {
    let cases: [(&str, &[&str]); 3] = [
        ("path_loss_db,delay_bound\n100,\n100,1 s\n", &["users.csv:3:", "needs a `violation`"]),
        ("path_loss_db,violation\n100,1%\n", &["users.csv:2:", "needs a `delay_bound`"]),
        ("path_loss_db,theta,delay_bound\n100,1e-5,1 s\n", &["users.csv:2:", "contradicts"]),
    ];
    for (text, phrases) in cases {
        assert_says(&with_users(text).exits(2, "allocate users_file=users.csv"), phrases);
    }
    assert_says(&Folder::empty().exits(2, "allocate objective=power"), &["needs a `min_rate`"]);
}
