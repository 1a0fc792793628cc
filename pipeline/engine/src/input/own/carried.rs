//! The clean CSV of the user's own table, which a dataset carries. A comment above the header
//! describes the columns, so that it is read back without any guess.

use super::cells::ReadColumn;
use crate::base::{Column, EngineError, Result, Type, Value};

const COMMENT: &str = "# ";

pub(super) fn write(read: &[ReadColumn]) -> Result<String> {
    let failed = |error: &dyn std::error::Error| EngineError::Failed(error.to_string());
    let columns: Vec<&Column> = read.iter().map(|it| &it.column).collect();
    let mut text = format!("{COMMENT}{}\n", serde_json::json!(columns)).into_bytes();
    let mut writer = csv::Writer::from_writer(&mut text);
    writer.write_record(columns.iter().map(|it| &it.name)).map_err(|error| failed(&error))?;
    for row in 0..read.first().map_or(0, |it| it.values.len()) {
        let cells = read.iter().map(|it| it.values[row].to_string());
        writer.write_record(cells).map_err(|error| failed(&error))?;
    }
    writer.flush()?;
    drop(writer);
    String::from_utf8(text).map_err(|error| failed(&error))
}

fn value(text: &str, holds: Type) -> Option<Value> {
    Some(match holds {
        _ if text.is_empty() => Value::Null,
        Type::Bool => Value::Bool(text.parse().ok()?),
        Type::Int => Value::Int(text.parse().ok()?),
        Type::Float => text.parse::<f64>().ok()?.into(),
        Type::Text => text.to_owned().into(),
    })
}

/// `None` if it is damaged.
pub(super) fn read(text: &str) -> Option<Vec<ReadColumn>> {
    let (comment, body) = text.strip_prefix(COMMENT)?.split_once('\n')?;
    let columns: Vec<Column> = serde_json::from_str(comment).ok()?;
    let mut read: Vec<ReadColumn> =
        columns.into_iter().map(|column| ReadColumn { column, values: Vec::new() }).collect();
    for record in csv::Reader::from_reader(body.as_bytes()).records() {
        let record = record.ok().filter(|record| record.len() == read.len())?;
        for (ReadColumn { column, values }, text) in read.iter_mut().zip(&record) {
            values.push(value(text, column.holds)?);
        }
    }
    (!read.first()?.values.is_empty()).then_some(read)
}
