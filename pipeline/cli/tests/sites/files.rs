//! Files of nodes and of losses.

use super::scene::{FILES, PAIRS, number, room, site};
use crate::support::{Folder, assert_close, assert_says};

const LOSSES: &str = "from,to,loss_db\na,b,60\n";
const TWO: &str = "name,kind,to\na,laa,b\nb,laa,\n";

#[test]
fn a_fault_in_a_nodes_file_is_refused_with_its_line() {
    let cases = [
        ("name,kind,to\na,laa,bb\nb,laa,", "nodes.csv:2: `to`: no radio has the name `bb`"),
        ("name,kind,to\na,laa,\"b, c\"\nb,laa,\nc,laa,", "separate several receivers by `;`"),
        (
            "name,kind,to\na,laa,b\nb,laa,\n\na,laa,",
            ":5: the name `a` is used twice, first at line 2",
        ),
        ("name,kind,to\nb,laa,\na,laa,a", ":3: `to` leads from \"a\" to itself"),
        ("name,kind,to\na,laa,b;b\nb,laa,", ":2: `to` lists \"b\" twice"),
        ("name,kind,to\na,laa,b\nb,laa,\nc;d,laa,", ":4: the name `c;d` holds a `;`"),
        ("name,kind,to\na,lte,b\nb,laa,", ":2: `kind`: expected one of laa, wifi"),
        ("name,kind,to\na,laa,b\nb,,", ":3: `kind`: the cell is empty"),
        ("name,to\na,b\nb,", "no column is headed `kind`"),
        ("name,kind\na,laa\nb,laa", "nodes.csv: no radio has a receiver"),
        ("name,kind,to,class\na,wifi,b,3\nb,wifi,,", ":2: `class` is for stations"),
        ("name,kind,to,grid\na,wifi,b,1 ms\nb,wifi,,", ":2: `grid` is for stations"),
        ("name,kind,to,access\na,laa,b,dcf\nb,laa,,", ":2: `access` is for Wi-Fi"),
        ("name,kind,to,rate,burst_size\na,laa,b,1 Mbps,1 kB\nb,laa,,,", ":2: `burst_size` contra"),
        ("name,kind,to,x_m,y_m\na,laa,b,1,2\nb,laa,,3,", ":3: a position needs both"),
        ("name,kind,to,power\na,laa,b,20\nb,laa,,", ":2: `power`: `20` needs a unit"),
        ("name,kind,to,treshold\na,laa,b,\nb,laa,,", "did you mean `threshold`?"),
        ("name,kind,to,overhead\nb,laa,,\na,laa,b,1 ms", ":3: `overhead` must be shorter"),
        ("name,kind,to,class,tx\na,laa,b,1,3 ms\nb,laa,,,", ":2: `tx` is longer than 2 ms"),
        ("name,kind,to,window,max_window\na,laa,b,8,4\nb,laa,,,", ":2: `max_window` is 4"),
    ];
    for (nodes, cause) in cases {
        assert_says(&site(nodes, LOSSES).exits(2, FILES), &["nodes.csv", cause]);
    }
}

#[test]
fn a_fault_in_a_losses_file_is_refused_with_its_line() {
    let cases = [
        ("a,b,60\na,bb,60", "losses.csv:3: no radio has the name `bb`"),
        (
            "a,b,60\nb,a,61\na,b,62",
            ":4: this loss is given twice in the same direction, first at line 2",
        ),
        ("a,b,-60", ":2: `loss_db`: `-60` is outside the limits"),
        ("a,b,\na,a,0", "has a header but no pairs"),
    ];
    for (losses, cause) in cases {
        let folder = site(TWO, &format!("from,to,loss_db\n{losses}"));
        assert_says(&folder.exits(2, FILES), &["losses.csv", cause]);
    }
}

#[test]
fn what_is_odd_in_a_file_gets_a_note_with_its_line() {
    let cases = [
        ("name,kind,to\nb,laa,\nc,laa,\na,laa,b;c", ":4: the link to \"c\" can never succeed"),
        ("name,kind,to,power\na,laa,b,-40 dBm\nb,laa,,", ":2: the link to \"b\" can never succeed"),
        ("name,kind,to\na,laa,b\nb,laa,\nc,laa,", ":4: this radio neither sends nor receives"),
        ("name,kind,to,arrival_rate\na,laa,b,\nb,laa,,1 Mbps", ":3: `arrival_rate` has no effect"),
        ("name,kind,to,traffic\na,laa,b,poisson\nb,laa,,", ":2: `traffic` has no effect"),
        ("name,kind,to,alignment\na,laa,b,gap\nb,laa,,", ":2: `alignment` has no effect"),
        ("name,kind,to,owner\na,laa,b,us\nb,laa,,", "these columns are not used: owner"),
    ];
    for (nodes, cause) in cases {
        assert_says(&site(nodes, LOSSES).ok(&format!("{FILES} duration=1s")), &[cause]);
    }
}

#[test]
fn a_messy_spreadsheet_gives_the_bytes_of_a_clean_one() {
    let clean = site(
        "name,kind,to,x_m,y_m,power,antenna_gain,arrival_rate\n\
         a,laa,b;c,0,0,20 dBm,2.5 dB,inf\nb,laa,,10.5,0,,,\nc,wifi,b,0,20,,,1.5 Mbit/s\n",
        "from,to,loss_db\na,b,60.5\n",
    );
    let messy = site(
        "\u{feff}Second floor\r\n\r\nKind;Name;To;X (m);Y (m);Tx Power (dBm);Antenna gain (dBi);\
         Arrival rate (Mbit/s)\r\nNR-U;a;\"b ; c;\";0;0;20;2,5;Saturated\r\nLAA;b;;10,5;0;;;\r\n\
         Wi-Fi;c;b;0;20;;-;1,5\r\n",
        "From\tTo\tPath Loss (dB)\na\tb\t60,5\n",
    );
    let [clean, messy] = [clean, messy].map(|folder| {
        folder.ok(&format!("{FILES} rows=links duration=1s --output out.parquet"));
        folder.files()["out.parquet"].clone()
    });
    assert!(clean == messy);
}

#[test]
fn a_loss_holds_both_ways_unless_both_are_given() {
    let nodes = "name,kind,to\na,laa,b\nb,laa,a\n";
    let snrs = |losses: &str| {
        let links = site(nodes, losses).rows(&format!("{FILES} rows=links duration=1s"));
        [0, 1].map(|link| number(&links[link], "snr").round())
    };
    // 23 dBm, less the loss, over −107 dBm of noise in 5 MHz.
    assert_eq!(snrs("from,to,loss_db\na,b,60\n"), [70.0, 70.0]);
    assert_eq!(snrs("from,to,loss_db\na,b,60\nb,a,80\n"), [70.0, 50.0]);
}

/// The share of time of a lone station with these cells.
fn lone_share(header: &str, cells: &str, settings: &str) -> serde_json::Value {
    let blanks = ",".repeat(header.matches(',').count());
    let folder = site(&format!("name,kind,to,{header}\na,laa,b,{cells}\nb,laa,,{blanks}"), LOSSES);
    folder.rows(&format!("{FILES} duration=5s {settings}"))[0]["laa_share"].clone()
}

#[test]
fn a_cell_wins_over_a_parameter_and_that_over_a_preset() {
    let share = |defer: f64, window: f64| 1e3 / (1e3 + defer + 9.0 * (window - 1.0) / 2.0);
    let cases = [
        ("class", "1", "", share(25.0, 4.0)),
        ("class", "1", "laa_class=4", share(25.0, 4.0)),
        ("class", "", "laa_class=4", share(79.0, 16.0)),
        ("class", "1", "laa_window=16", share(25.0, 16.0)),
        ("class,window", "1,64", "laa_window=16", share(25.0, 64.0)),
        ("class,max_window", "3,2", "", share(43.0, 2.0)),
    ];
    for (header, cells, settings, expected) in cases {
        assert_close(&lone_share(header, cells, settings), expected, 2e-3);
    }
}

#[test]
fn every_column_of_a_nodes_file_changes_a_result() {
    let station = "power=10dBm antenna_gain=3dBi noise_figure=5dB threshold=-20dBm \
        required_sinr=5dB class=1 window=4 max_window=16 attempts=1 defer=90us tx=2ms rate=9Mbps \
        burst_size=1kB overhead=100us per=0.1 arrival_rate=1Mbps grid=500us";
    let wifi = "access=voice collision_tx=500us traffic=poisson";
    let cases = [
        ("cell,laa,phone", "", station),
        ("cell,laa,phone", "laa_grid=1ms", "alignment=gap grid_offset=1us"),
        ("laptop,wifi,router", "arrival_rate=20Mbps", wifi),
        ("laptop,wifi,router", "arrival_rate=2Mbps traffic=poisson", "packet_size=1kB"),
    ];
    // Every radio sends and receives, so that noise figures count and each kind collides.
    let nodes = PAIRS.replace("phone,laa,", "phone,laa,cell").replace("r,wifi,", "r,wifi,laptop");
    let run = |folder: &Folder, settings| {
        folder.rows(&format!("{FILES} rows=links duration=1s replications=2 {settings}"))
    };
    for (row, settings, cells) in cases {
        let folder = room(&nodes);
        let before = run(&folder, settings);
        for (column, cell) in cells.split_whitespace().filter_map(|it| it.split_once('=')) {
            let changed = nodes.replacen('\n', &format!(",{column}\n"), 1);
            folder.write("nodes.csv", changed.replace(row, &format!("{row},{cell}")));
            let after = run(&folder, settings);
            let is_same = |name: &&str| after.iter().zip(&before).all(|(a, b)| a[name] == b[name]);
            assert!(!["throughput", "snr", "link_required_sinr"].iter().all(is_same), "{column}");
        }
    }
}

#[test]
fn an_infinite_loss_is_out_of_range_like_an_omitted_pair() {
    let nodes = "name,kind,to\na,laa,b;c\nb,laa,\nc,laa,\n";
    let command = format!("{FILES} rows=links duration=1s --columns name,to,snr,throughput");
    let infinite = site(nodes, &format!("{LOSSES}a,c,inf\n")).rows(&command);
    assert!(infinite[1]["to"] == "c" && infinite[1]["snr"].is_null());
    assert_eq!(infinite, site(nodes, LOSSES).rows(&command));

    // It also holds against positions, and against the loss of the other direction.
    let placed = "name,kind,to,x_m,y_m\na,laa,b,0,0\nb,laa,a,20,0\n";
    let links = site(placed, "from,to,loss_db\na,b,inf\nb,a,60\n").rows(&command);
    assert!(links[0]["snr"].is_null() && number(&links[1], "snr") > 0.0);
}

#[test]
fn a_radio_past_the_txop_limit_of_its_preset_gets_a_note() {
    for (cells, settings, is_past) in [
        ("voice,10 ms", "", true),
        ("voice,", "wifi_tx=1ms,10ms", true),
        (",10 ms", "wifi_access=voice", true),
        ("voice,1 ms", "", false),
        ("dcf,10 ms", "", false),
    ] {
        let folder =
            site(&format!("name,kind,to,access,tx\na,wifi,b,{cells}\nb,wifi,,,\n"), LOSSES);
        let said = folder.ok(&format!("{FILES} duration=1s {settings}"));
        assert_eq!(said.contains("TXOP"), is_past, "{said}");
        if is_past {
            assert_says(&said, &["nodes.csv:2: `tx` is past", "`access` voice"]);
        }
    }
}
