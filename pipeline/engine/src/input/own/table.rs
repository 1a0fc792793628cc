//! The user's own table, once it is read.

use super::carried;
use super::cells::ReadColumn;
use super::options::{KEYS, TableOptions};
use super::read::{known_columns, read};
use super::relations::relate;
use crate::base::{Column, EngineError, Result, sha256};
use crate::dataset::{Table, TableBuilder};
use crate::input::attached::GivenFile;
use crate::syntax::Element;

#[derive(Debug)]
pub struct OwnTable {
    /// In SI units.
    pub rows: Table,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
    /// The name, which is its hash, and the text of the file that a dataset carries.
    pub carried_name: String,
    pub carried_text: String,
}

fn to_table(read: &[ReadColumn], known: &[Column]) -> Result<Table> {
    let mut columns: Vec<Column> = read.iter().map(|it| it.column.clone()).collect();
    for column in &mut columns {
        let same = known.iter().find(|it| it.name == column.name);
        column.meaning.noise_floor = same.map_or(0.0, |it| it.meaning.noise_floor);
    }
    relate(&mut columns);
    let height = read.first().map_or(0, |it| it.values.len());
    let mut table = TableBuilder::with_capacity(columns.into(), height);
    for row in 0..height {
        table.push(read.iter().map(|it| it.values[row].clone()))?;
    }
    Ok(table.finish())
}

impl OwnTable {
    /// From the keys of a `stage`. A column that is named like one of the `results`, or like a
    /// parameter, is taken for it.
    pub fn load(
        stage: &Element,
        open: &dyn Fn(&Element) -> Result<GivenFile>,
        results: &[Column],
    ) -> Result<Self> {
        KEYS.check(stage)?;
        let (options, known) = (TableOptions::parse(stage)?, known_columns(results));
        let (columns, notes) = match open(stage.require("file")?)? {
            GivenFile::Saved { name, bytes } => read(&name, bytes, &options, &known)?,
            GivenFile::Large { refusal, .. } => return Err(EngineError::Input(refusal)),
            GivenFile::Carried { name, text } => {
                let damaged = format!("{name}: is damaged, or comes from a newer effcap");
                (carried::read(&text).ok_or(EngineError::Input(damaged))?, Vec::new())
            }
        };
        let carried_text = carried::write(&columns)?;
        let carried_name = format!("table-{}.csv", &sha256(carried_text.as_bytes())[..32]);
        Ok(Self { rows: to_table(&columns, &known)?, notes, carried_name, carried_text })
    }
}
