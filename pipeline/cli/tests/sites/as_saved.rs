//! Nodes and losses as people have them.

use serde_json::Value;

use super::scene::{FILES, number, site};
use crate::support::{assert_close, assert_says};

const NODES: &str = "name,kind,to,antenna_gain\n1,wifi,2,3 dB\n2,wifi,,\n3,wifi,4,\n4,wifi,,\n";

fn links(nodes: &str, losses: &str) -> Vec<Value> {
    site(nodes, losses).rows(&format!("{FILES} rows=links duration=1s"))
}

fn placed(nodes: &str) -> Vec<Value> {
    site(nodes, "").rows("simulate nodes_file=nodes.csv rows=links duration=1s")
}

#[test]
fn every_form_of_losses_is_read_as_the_plain_list_is() {
    let plain = links(NODES, "from,to,loss_db\n1,2,70\n3,4,75\n1,3,90\n");
    for losses in [
        ",1,2,3,4\n1,0,70,90,inf\n2,70,0,inf,inf\n3,90,inf,0,75\n4,inf,inf,75,0\n",
        "gain_db;1;2;3;4\n1;;-70;-90;NaN\n2;;;;\n3;;;;-75\n",
        "tx,rx,Path Loss (dB)\n1,1,0\n1,2,70\n3,4,75\n1,3,90\n2,4,NaN\n",
        "from,to,gain_db\n1.0,2.0,-70\n3.0,4.0,-75\n1.0,3.0,-90\n",
        "from,to,RSSI (dBm)\n1,2,-44\n3,4,-52\n1,3,-64\n",
    ] {
        for (link, plain) in links(NODES, losses).iter().zip(&plain) {
            assert_close(&link["snr"], number(plain, "snr"), 1e-12);
            assert_eq!(link["throughput"], plain["throughput"], "{losses}");
        }
    }
    assert_eq!(
        links(&NODES.replace(",2,3", ",2.0,3"), "from,to,loss_db\n1,2,70\n3,4,75\n1,3,90\n"),
        plain
    );
}

#[test]
fn positions_may_be_in_feet_or_degrees() {
    let link = &placed("name,kind,to,x (ft),y (cm)\na,wifi,b,0,0\nb,wifi,,100,250\n")[0];
    assert_close(&link["to_x_m"], 30.48, 1e-12);
    assert_close(&link["to_y_m"], 2.5, 1e-12);
    // At 48° a thousandth of a degree is 74.6 m to the east and 111.2 m to the north.
    let link = &placed(
        "name,kind,to,latitude,longitude\na,wifi,b,48.0,179.9995\nb,wifi,,48.001,-179.9995\n",
    )[0];
    for (column, metres) in [("x_m", -37.31), ("to_x_m", 37.31), ("y_m", -55.6), ("to_y_m", 55.6)] {
        assert_close(&link[column], metres, 1e-3);
    }
}

#[test]
fn a_point_that_groups_thousands_elsewhere_does_so_throughout() {
    let nodes = "name;kind;to;x_m;y_m;arrival_rate (bit/s)\na;wifi;b;0,5;1,25;1.250.000\nb;wifi;a;4,5;2,75;500.000\n";
    assert_eq!(placed(nodes)[1]["offered_rate"], 500e3);
}

#[test]
fn a_channel_outside_its_heights_or_carriers_says_so() {
    let folder = site("name,kind,to,x_m,y_m,z_m\na,wifi,b,0,0,1.5\nb,wifi,,100,0,1.5\n", "");
    let said = folder.ok("simulate nodes_file=nodes.csv duration=1s carrier=28GHz");
    assert_says(&said, &["pairs at other heights", "holds from 2 to 6 GHz"]);
}

#[test]
fn a_note_about_a_link_says_at_which_point() {
    let folder = site(NODES, "from,to,loss_db\n1,2,70\n3,4,75\n");
    let said = folder.ok(&format!("{FILES} duration=1s rate=10Mbps arrival_rate=1Mbps,50Mbps"));
    assert_says(&said, &["at arrival_rate=50000000.0, the link from \"1\""]);
}
