//! A table is read right, refused, or noted with its line.

use crate::support::{Folder, assert_close, assert_says, fixture};

const ALLOCATE: &str = "allocate users_file=users rows=users";

fn with_users(contents: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::empty();
    folder.write("users", contents);
    folder
}

fn with_fixture(name: &str) -> Folder {
    with_users(std::fs::read(fixture(&format!("tables/{name}"))).unwrap())
}

fn losses(folder: &Folder) -> Vec<Option<f64>> {
    folder.rows(ALLOCATE).iter().map(|row| row["path_loss_db"].as_f64()).collect()
}

#[test]
fn half_precision_numbers_keep_their_value() {
    let row = &with_fixture("theta-float16.parquet").rows("allocate users_file=users")[0];
    assert_close(&row["effective_capacity"], 55_736.0, 1e-5);
}

#[test]
fn what_people_ordinarily_save_is_read() {
    let folders = [
        with_fixture("users.xlsx"),
        with_fixture("brotli.parquet"),
        with_users("path_loss_db theta\n9.8e+01 1.0e-05\n1.12e+02 1.0e-04\n"),
        with_users("name,path_loss_db,quality\na,98,good\nb,112,average\n"),
        with_users("name,path_loss_db,theta\na,98,NA\nb,112,NaN\n"),
    ];
    for folder in folders {
        assert_eq!(losses(&folder), [Some(98.0), Some(112.0)]);
    }
}

#[test]
fn what_is_read_on_an_assumption_is_noted_with_its_line() {
    let cases: [(&str, &[&str]); 4] = [
        ("name,path_loss,theta\n,dB,1/bit\na,98,0\nb,112,0\n", &["users:2:", "units"]),
        ("\"path_loss_db\"\n\"1\",98\n\"2\",112\n", &["users:1:", "row name"]),
        ("name,path_loss_db\na,98\n#old,70\nb,112\n", &["users:3:", "comment"]),
        ("name,distance_m,path_loss_db\na,40,98\nb,90,112\n", &["users:2:", "`distance_m`"]),
    ];
    for (text, phrases) in cases {
        let folder = with_users(text);
        assert_says(&folder.ok(ALLOCATE), phrases);
        assert_eq!(losses(&folder), [Some(98.0), Some(112.0)]);
    }
    assert_says(
        &with_users("name,path_loss_db,theta\na,105,1e-5\n98,1e-5\n").ok(ALLOCATE),
        &["users:3: the line is short", "users:3: `1e-5` is implausible"],
    );
}

#[test]
fn what_cannot_be_read_with_certainty_is_refused() {
    let cases: [(Folder, &[&str]); 6] = [
        (with_fixture("theta-list.parquet"), &["`theta`", "type list"]),
        (with_users("path_loss_db,name\n100,\"one\n110,two\n"), &["users:2:", "never closed"]),
        (with_users("name,path_loss\na,1.4e-10\n"), &["users:2:", "no unit"]),
        (with_users("name,path_loss_db\na,98\nb,112\nmean,105\nstd,9.9\n"), &["users:4:", "mean"]),
        (with_users(b"\x1f\x8b\x08\0\0\0\0\0\0\x03abc"), &["gzip", "unpack"]),
        (with_users(b"ARROW1\0\0\xff\xff\xff\xff"), &["Arrow", "CSV"]),
    ];
    for (folder, phrases) in cases {
        assert_says(&folder.exits(2, ALLOCATE), phrases);
    }
}

#[test]
fn a_user_without_coverage_is_not_served() {
    let rows = with_users("name,gain_db\na,-98\nb,-inf\n").rows(ALLOCATE);
    assert_eq!([&rows[0]["served"], &rows[1]["served"]], [true, false]);
}

#[test]
fn a_user_outside_the_channel_models_range_is_noted() {
    let near = with_users("distance_m\n5\n");
    assert_says(&near.ok(ALLOCATE), &["users:2:", "nearer than the 10 m"]);
    assert_eq!(losses(&near), losses(&with_users("distance_m\n10\n")));
    assert_says(
        &with_users("distance_m\n50\n2500\n").ok(ALLOCATE),
        &["users:3:", "past the 2000 m"],
    );
    assert_says(
        &Folder::empty().ok("allocate channel=3gpp-office laa_nodes=1"),
        &["72% of the users fall past the 150 m"],
    );
}

#[test]
fn a_row_of_units_scales_its_columns() {
    let below = with_users("distance,min_rate\n(km),[kbit/s]\n0.05,64\n");
    assert_eq!(
        below.rows(ALLOCATE),
        with_users("distance_m,min_rate\n50,64 kbit/s\n").rows(ALLOCATE)
    );
}
