//! The clean CSV of an attached table, which a dataset carries.
//!
//! It is read back exactly as it was written. None of the guesses and doubts about people's files
//! apply, so a dataset stays readable when those change.

use super::schema::{InputField, TableSchema};
use super::table::AttachedTable;
use crate::base::{Result, Value, sha256};
use crate::input::sheet::{Remark, SheetSource};
use crate::vocabulary::Domain;

fn written(cell: &Value, field: &InputField) -> String {
    if field.holds_numbers() {
        cell.to_string()
    } else {
        format!("\"{}\"", cell.to_string().replace('"', "\"\""))
    }
}

impl AttachedTable {
    /// The canonical file's name, which is its hash, and its text.
    pub fn canonical(&self) -> (String, String) {
        let fields =
            self.schema.fields.iter().filter(|it| it.is_always_written || self.has_any(it));
        let fields: Vec<(&InputField, &[Value])> = fields.map(|it| (it, self.cells(it))).collect();
        let names: Vec<&str> = fields.iter().map(|(field, _)| field.name).collect();
        let mut text = names.join(",") + "\n";
        for row in 0..self.height() {
            let cells: Vec<String> =
                fields.iter().map(|(field, cells)| written(&cells[row], field)).collect();
            text += &(cells.join(",") + "\n");
        }
        (format!("{}-{}.csv", self.schema.stem, &sha256(text.as_bytes())[..32]), text)
    }
}

fn parse(text: &str, field: &InputField) -> Option<Value> {
    let value = match field.domain {
        _ if text.is_empty() => return Some(Value::Null),
        Domain::Real(..) => Value::Float(text.parse().ok()?),
        Domain::Count(..) => Value::Int(text.parse().ok()?),
        Domain::Flag => Value::Bool(text.parse().ok()?),
        Domain::Choice(_) | Domain::Text | Domain::File(_) => text.to_owned().into(),
    };
    if field.infinity.is_some() && value.number() == field.infinity {
        return Some(value);
    }
    field.domain.check(value).ok()
}

fn from_text(
    schema: &'static TableSchema,
    source: SheetSource,
    text: &str,
) -> Option<AttachedTable> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().ok()?.clone();
    let records: Vec<csv::StringRecord> = reader.records().collect::<Result<_, _>>().ok()?;
    let mut table = AttachedTable::new(schema, source, (2..2 + records.len() as u64).collect());
    for (column, name) in header.iter().enumerate() {
        let field = &schema.fields[schema.position(name)?];
        let cells = records.iter().map(|record| parse(record.get(column)?, field));
        table.set_cells(field, cells.collect::<Option<_>>()?);
    }
    (1..=schema.most_rows).contains(&records.len()).then_some(table)
}

pub(super) fn read(schema: &'static TableSchema, name: &str, text: &str) -> Result<AttachedTable> {
    let source = SheetSource { name: name.to_owned(), is_binary: false };
    let damaged = Remark::from("is damaged, or comes from a newer effcap".to_owned());
    from_text(schema, source.clone(), text).ok_or_else(|| source.error(&damaged))
}
