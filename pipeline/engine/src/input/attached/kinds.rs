//! Reading each kind of attached table.

use super::schema::TableSchema;
use super::table::AttachedTable;
use super::{canonical, losses, nodes, read, users};
use crate::base::Result;
use crate::vocabulary::TableKind;

/// A file that a manifest names, with its name for messages.
#[derive(Debug, Clone)]
pub enum GivenFile {
    /// As somebody saved it.
    Saved { name: String, bytes: Vec<u8> },
    /// In canonical form, from a dataset.
    Carried { name: String, text: String },
}

fn schema(kind: TableKind) -> &'static TableSchema {
    match kind {
        TableKind::Users => &users::SCHEMA,
        TableKind::Nodes => &nodes::SCHEMA,
        TableKind::Losses => &losses::SCHEMA,
    }
}

pub fn load(kind: TableKind, file: GivenFile) -> Result<AttachedTable> {
    let mut table = match file {
        GivenFile::Saved { name, bytes } => read::read(schema(kind), &name, bytes)?,
        GivenFile::Carried { name, text } => canonical::read(schema(kind), &name, &text)?,
    };
    match kind {
        TableKind::Users => users::settle(&mut table)?,
        TableKind::Nodes => nodes::settle(&mut table)?,
        TableKind::Losses => losses::settle(&mut table),
    }
    Ok(table)
}
