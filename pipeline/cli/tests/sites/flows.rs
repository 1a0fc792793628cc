//! Flows files and traces.

use serde_json::Value;

use super::scene::{FILES, number, room};
use crate::support::{Folder, assert_close, assert_says};

const COMMAND: &str = "flows_file=in/flows.csv rows=links duration=5s estimator=direct";

fn cell(technology: &str, flows: &str) -> Folder {
    let folder = room(&format!("name,kind,technology\ncell,laa,{technology}\na,,\nb,,\n"));
    folder.write("in/flows.csv", flows);
    folder
}

fn links(folder: &Folder) -> Vec<Value> {
    folder.rows(&format!("{FILES} {COMMAND}"))
}

#[test]
fn every_kind_of_traffic_offers_its_rate_on_real_and_generic_radios() {
    for technology in ["nr-u", "generic"] {
        for flow in [
            "constant,,,2 Mbit/s",
            "on-off,,,2 Mbit/s",
            "poisson,4 ms,1000 B,",
            "periodic,4 ms,1000 B,",
            "periodic,,250 B,2 Mbit/s",
            "xr,,,2 Mbit/s",
            "xr,10 ms,2500 B,",
        ] {
            let flows = format!("from,to,traffic,period,packet_size,arrival_rate\ncell,a,{flow}\n");
            let link = &links(&cell(technology, &flows))[0];
            assert_close(&link["offered_rate"], 2e6, 1e-12);
            assert_close(&link["throughput"], 2e6, 0.04);
        }
    }
}

#[test]
fn each_flow_is_judged_by_its_own_target() {
    let flows = "from,to,period,packet_size,delay_bound,violation\n\
        cell,a,20 ms,200 B,2 ms,5%\ncell,b,20 ms,200 B,0.1 ms,5%\n";
    let rows = links(&cell("nr-u", flows));
    assert_close(&rows[0]["late_share"], 0.01, 0.4);
    assert_eq!([&rows[0]["verdict"], &rows[1]["verdict"]], ["holds", "fails"]);
    assert_eq!([&rows[1]["late_share"], &rows[1]["flow_delay_bound"]], [1.0, 1e-4]);
}

#[test]
fn discarding_bounds_an_overloaded_queue_and_what_is_lost_is_late() {
    let flows = "from,to,traffic,packet_size,arrival_rate,discard_after,delay_bound\n\
        cell,a,periodic,100 B,30 Mbit/s,5 ms,1 s\n";
    for (technology, slow) in [("nr-u", "mcs=2 streams=1"), ("generic", "rate=10Mbps")] {
        let folder = cell(technology, flows);
        let link =
            &folder.rows(&format!("{FILES} {COMMAND} {slow} delay_of=packets replications=4"))[0];
        assert_close(&link["lost_share"], 1.0 - number(link, "throughput") / 30e6, 0.03);
        assert_close(&link["late_share"], number(link, "lost_share"), 1e-9);
        assert!(number(link, "mean_delay") < 7e-3 && link["delay_p99"].is_null(), "{link}");
    }
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
fn a_trace_reads_alike_from_a_table_and_from_captures_and_travels_with_its_dataset() {
    let packets = [(0, 1000), (1000, 200), (9000, 1800)];
    let mut table = "\"No.\",\"Time\",\"Source\",\"Length\",\"Info\"\n".to_owned();
    let mut pcap = words(&[0xa1b2_c3d4, 0x0004_0002, 0, 0, 64, 1]);
    let mut pcapng = words(&[0x0a0d_0d0a, 28, 0x1a2b_3c4d, 1, !0, !0, 28, 1, 20, 1, 0, 20]);
    for (micros, bytes) in packets {
        table += &format!("\"1\",\"0.{micros:06}\",\"10.0.0.1\",\"{bytes}\",\"a, b\"\n");
        pcap.extend(words(&[1_700_000_000, micros, 4, bytes, 0]));
        pcapng.extend(words(&[6, 32, 0, 7, micros, 0, bytes, 32]));
    }
    let folder = cell("nr-u", "from,to,trace_file\ncell,a,t\n");
    let results = [table.as_bytes(), &pcap, &pcapng].map(|trace| {
        folder.write("in/t", trace);
        links(&folder)
    });
    assert!(results[0] == results[1] && results[0] == results[2]);
    // A loop lasts 9 ms and a mean gap.
    assert_close(&results[0][0]["throughput"], 24_000.0 / 13.5e-3, 0.01);
    folder.ok(&format!("{FILES} {COMMAND} --output out.parquet"));
    folder.write("in/t", &pcap[..pcap.len() - 2]);
    assert_says(&folder.ok("reproduce out.parquet"), &["identical"]);
    assert_says(&folder.exits(2, &format!("{FILES} {COMMAND}")), &["damaged or cut short"]);
}

#[test]
fn a_trace_may_be_larger_than_other_files() {
    let folder = cell("nr-u", "from,to,trace_file\ncell,a,t.csv\n");
    let note = "x".repeat(200);
    let rows: String = (0..170_000).map(|packet| format!("{packet},500,{note}\n")).collect();
    folder.write("in/t.csv", format!("time (ms),length,info\n{rows}"));
    assert_close(&links(&folder)[0]["offered_rate"], 4e6, 1e-9);
    folder.write("in/t.csv", format!("time (ms),length,info\n{rows}7,,\n"));
    assert_says(&folder.exits(2, &format!("{FILES} {COMMAND}")), &["t.csv: line 170002 lacks"]);
}

#[test]
fn a_fault_in_a_flow_is_refused_with_its_line() {
    for (flows, cause) in [
        ("cell,c,,,,", "flows.csv:2: no radio has the name `c`"),
        ("cell,a,,,,\ncell,a,,,,", "flows.csv:3: this link has a flow already, at line 2"),
        ("cell,a,periodic,,,", "flows.csv:2: `traffic` is periodic, which needs a `period`"),
        ("cell,a,trace,,,", "flows.csv:2: `traffic` is trace, which needs a `trace_file`"),
        ("cell,a,xr,,,", "flows.csv:2: `traffic` is xr, which needs an `arrival_rate`"),
        ("cell,a,,1 ms,1 Mbit/s,", "flows.csv:2: `period` contradicts `arrival_rate`"),
        ("cell,a,,1 ms,,1%", "flows.csv:2: `violation` needs a `delay_bound`"),
    ] {
        let folder =
            cell("laa", &format!("from,to,traffic,period,arrival_rate,violation\n{flows}\n"));
        assert_says(&folder.exits(2, &format!("{FILES} {COMMAND}")), &[cause]);
    }
    let idle = cell("laa", "from,to,traffic,jitter\ncell,a,saturated,1 ms\n");
    assert_says(&idle.ok(&format!("{FILES} {COMMAND}")), &["flows.csv:2: `jitter` has no effect"]);
}
