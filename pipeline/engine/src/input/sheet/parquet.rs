//! A Parquet file as a sheet.

use super::cells::{MOST_CELLS, Remark, Sheet, SheetCell, SheetRow};
use crate::base::Value;
use crate::dataset::{LoadedBytes, Unreadable, load_bytes};

fn cell(value: Value, unreadable: Option<&Unreadable>) -> SheetCell {
    match (value, unreadable) {
        (_, Some(Unreadable { stored_as, .. })) => SheetCell::faulty(format!(
            "the column has the type {stored_as}, which cannot be read: store numbers or text"
        )),
        (Value::Null, _) => SheetCell::default(),
        (Value::Text(text), _) => SheetCell::text(&text, true),
        (Value::Bool(flag), _) => SheetCell::text(&flag.to_string(), false),
        (number, _) => SheetCell::number(number),
    }
}

pub(super) fn read(bytes: Vec<u8>, most_rows: usize) -> Result<Sheet, Remark> {
    let LoadedBytes { table, unreadable, is_ours } = load_bytes(bytes, most_rows as u64)?;
    if table.height() * table.columns().len() > MOST_CELLS {
        return Err(format!("has more than the limit of {MOST_CELLS} cells").into());
    }
    let names = table.columns().iter().map(|column| &column.name);
    let faults: Vec<Option<&Unreadable>> =
        names.clone().map(|name| unreadable.iter().find(|it| it.column == *name)).collect();
    let header =
        SheetRow { line: 0, cells: names.map(|name| SheetCell::text(name, true)).collect() };
    let mut rows = Vec::new();
    for row in 0..table.height() {
        let cells = table.row(row).zip(&faults).map(|(value, fault)| cell(value, *fault));
        rows.push(SheetRow { line: row as u64 + 1, cells: cells.collect() });
    }
    rows.retain(|row| !row.is_blank());
    let described = if is_ours { table.columns().to_vec() } else { Vec::new() };
    Ok(Sheet { header, rows, notes: Vec::new(), described })
}
