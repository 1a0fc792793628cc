//! Reading each kind of attached table.

use super::given_file::GivenFile;
use super::schema::TableSchema;
use super::table::AttachedTable;
use super::{canonical, flows, losses, nodes, read, users};
use crate::base::{EngineError, Result};
use crate::vocabulary::TableKind;

fn schema(kind: TableKind) -> &'static TableSchema {
    match kind {
        TableKind::Users => &users::SCHEMA,
        TableKind::Nodes => &nodes::SCHEMA,
        TableKind::Losses => &losses::SCHEMA,
        TableKind::Flows => &flows::SCHEMA,
    }
}

pub fn load(kind: TableKind, file: GivenFile) -> Result<AttachedTable> {
    let mut table = match file {
        GivenFile::Saved { name, bytes } => read::read(schema(kind), &name, bytes)?,
        GivenFile::Large { refusal, .. } => return Err(EngineError::Input(refusal)),
        GivenFile::Carried { name, text } => canonical::read(schema(kind), &name, &text)?,
    };
    match kind {
        TableKind::Users => users::settle(&mut table)?,
        TableKind::Nodes => nodes::settle(&mut table)?,
        TableKind::Losses => losses::settle(&mut table),
        TableKind::Flows => flows::settle(&table)?,
    }
    Ok(table)
}
