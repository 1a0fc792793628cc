//! What a workbook's cell shows is what is read, or else it is refused.

use serde_json::Value;

use crate::support::{Folder, assert_says, fixture};

fn with(name: &str) -> Folder {
    let folder = Folder::empty();
    folder.write(name, std::fs::read(fixture(&format!("tables/{name}"))).unwrap());
    folder
}

fn users(name: &str) -> Vec<Value> {
    with(name).rows(&format!("allocate users_file={name} rows=users"))
}

#[test]
fn merged_cells_each_have_the_value_that_they_show() {
    let thetas: Vec<Value> =
        users("users-merged-theta.xlsx").iter().map(|it| it["user_theta"].clone()).collect();
    assert!(thetas.len() > 1 && thetas[0] != 0.0 && thetas.iter().all(|it| *it == thetas[0]));
    let name = "nodes-merged-cells.xlsx";
    let links = with(name).rows(&format!("simulate nodes_file={name} rows=links duration=1s"));
    assert!(links.len() > 1 && links.iter().all(|link| link["offered_rate"] == 1e6));
}

#[test]
fn a_percentage_is_read_as_it_shows() {
    assert!(users("users-percent-cells.xlsx").iter().any(|user| user["user_per"] == 0.1));
    let folder = with("delivered.xlsx");
    folder.write(
        "experiments/t.toml",
        "format = 2\n[stages.m]\nkind = \"table\"\nfile = \"../delivered.xlsx\"",
    );
    folder.ok("run");
    assert_says(&folder.ok("export t/m"), &["0.925"]);
}

#[test]
fn so_it_is_with_libreoffice() {
    let users = users("users-merged-percent.ods");
    let cells = |column: &str| [0, 1].map(|user| users[user][column].as_f64().unwrap());
    assert_eq!((cells("user_theta"), cells("user_per")), ([1e-3; 2], [0.1, 0.2]));
}

#[test]
fn a_formula_that_has_no_result_or_has_failed_is_refused() {
    for (name, cause) in [
        ("nodes-formula-without-result.xlsx", "a formula but no result"),
        ("nodes-failed-lookup.xlsx", "holds #N/A"),
    ] {
        assert_says(&with(name).exits(2, &format!("simulate nodes_file={name}")), &[cause]);
    }
    let folder = Folder::empty();
    folder.write("nodes.csv", "name,kind,to,arrival_rate\na,laa,b,#N/A\nb,laa,,\n");
    assert_says(&folder.exits(2, "simulate nodes_file=nodes.csv"), &["the cell D2 holds #N/A"]);
}
