//! Small sites that several tests use.

use serde_json::Value;

use crate::support::Folder;

/// The arguments that name a site's two files.
pub const FILES: &str = "simulate nodes_file=nodes.csv losses_file=losses.csv";

/// A station and a Wi-Fi sender, each with its receiver.
pub const PAIRS: &str =
    "name,kind,to\ncell,laa,phone\nphone,laa,\nlaptop,wifi,router\nrouter,wifi,\n";

pub fn site(nodes: &str, losses: &str) -> Folder {
    let folder = Folder::empty();
    folder.write("nodes.csv", nodes);
    folder.write("losses.csv", losses);
    folder
}

/// A site with 60 dB between any two of its radios, whose names come first in their rows.
pub fn room(nodes: &str) -> Folder {
    let names: Vec<&str> = nodes.lines().skip(1).filter_map(|row| row.split(',').next()).collect();
    let mut losses = "from,to,loss_db\n".to_owned();
    for (index, from) in names.iter().enumerate() {
        losses.extend(names[..index].iter().map(|to| format!("{from},{to},60\n")));
    }
    site(nodes, &losses)
}

/// A room with so many senders of each kind.
pub fn crowd(each: u32) -> Folder {
    let senders: String =
        (0..each).map(|it| format!("cell-{it},laa,phone\nlaptop-{it},wifi,router\n")).collect();
    room(&format!("name,kind,to\n{senders}phone,laa,\nrouter,wifi,\n"))
}

#[track_caller]
pub fn number(row: &Value, column: &str) -> f64 {
    row[column].as_f64().unwrap_or_else(|| panic!("`{column}` is no number in {row}"))
}
