use serde_json::Value;

use crate::support::Folder;

/// A project whose experiment `study` has these stages, and `own.csv` beside it.
pub fn project(stages: &str, file: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with(&format!("format = 2\ntitle = \"A study\"\n{stages}"));
    folder.write("experiments/own.csv", file);
    folder
}

pub fn rows_of(folder: &Folder, stage: &str) -> Vec<Value> {
    folder.rows(&format!("export study/{stage}"))
}

pub fn column(rows: &[Value], name: &str) -> Value {
    rows.iter().map(|row| row.get(name).unwrap_or_else(|| panic!("no `{name}`")).clone()).collect()
}
