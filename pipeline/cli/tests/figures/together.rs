//! Paired axes on the command line and on a page.

use crate::support::{Folder, assert_says};

#[test]
fn each_together_option_pairs_one_group() {
    let axes = "analyze laa_nodes=1,2 wifi_nodes=9,8 per=0,0.1 theta=1e-6,1e-5";
    let folder = Folder::empty();
    let one = folder.rows(&format!("{axes} --together laa_nodes,wifi_nodes"));
    assert_eq!(one.len(), 8);
    assert!(one.iter().all(|row| (row["laa_nodes"] == 1) == (row["wifi_nodes"] == 9)));
    let two = folder.rows(&format!("{axes} --together laa_nodes,wifi_nodes --together per,theta"));
    assert_eq!(two.len(), 4);
    let misspelt = folder.exits(2, &format!("{axes} --together laa_nodes,wifi_node"));
    assert_says(&misspelt, &["together", "wifi_nodes"]);
}

#[test]
fn a_page_says_which_axes_are_paired() {
    let folder = Folder::after_run(
        r#"format = 2
        [stages.it]
        kind = "analysis"
        laa_nodes = [1, 2]
        wifi_nodes = [1, 2]
        together = ["laa_nodes", "wifi_nodes"]"#,
    );
    assert_says(&folder.read("reports/study.md"), &["`laa_nodes` and `wifi_nodes` together"]);
}
