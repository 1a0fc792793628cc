//! What each column of a file is called, and what unit its bare numbers have.

use super::heading::{HeadingUnit, INTERVAL_ENDS, OwnHeading, si_symbol};
use super::looks::lone_symbol;
use super::options::{StatedUnit, TableOptions, new_name};
use crate::base::{Column, Result, Unit, excerpt};
use crate::input::sheet::{Sheet, SheetSource, bare};
use crate::syntax::{Element, suggest};
use crate::vocabulary::Param;

/// Shorter names are too easily one letter from another word.
const SHORTEST_GUARDED_NAME: usize = 5;

#[derive(Debug, Clone)]
pub(super) struct FileColumn {
    pub position: usize,
    /// As the file has it.
    pub text: String,
    pub heading: OwnHeading,
    /// The unit that a dataset of ours states for it.
    pub stored_unit: Option<Unit>,
    pub stated: Option<StatedUnit>,
}

impl FileColumn {
    pub fn name(&self) -> &str {
        &self.heading.name
    }

    /// The unit of a bare number, if anything gives one.
    pub fn symbol(&self) -> Option<&str> {
        match &self.stated {
            Some(StatedUnit::Symbol(symbol)) => Some(symbol),
            Some(StatedUnit::Text) => None,
            None => self.heading.symbol().or(self.stored_unit.map(si_symbol)),
        }
    }

    /// The name of the column whose interval it would end.
    pub fn estimate(&self) -> Option<&str> {
        let (stem, end) = self.name().rsplit_once('_')?;
        INTERVAL_ENDS.contains(&end).then_some(stem)
    }

    pub fn known<'a>(&self, known: &'a [Column]) -> Option<&'a Column> {
        known.iter().find(|column| column.name == self.name())
    }

    /// What the user should know of how its heading was read.
    fn remark(&self) -> Option<String> {
        let (text, name) = (excerpt(&self.text), self.name());
        let is_near = |param: &Param| {
            let is_long = name.len() >= SHORTEST_GUARDED_NAME;
            is_long && strsim::damerau_levenshtein(name, param.name()) == 1
        };
        match &self.heading.unit {
            HeadingUnit::Unknown(inner) if self.stated.is_none() => Some(format!(
                "`{}` is not taken for a unit, so `{text}` is read as `{name}`, just as it stands",
                excerpt(inner)
            )),
            HeadingUnit::Ending(symbol)
                if self.stated.is_none() && symbol.len() == 1 && text != name =>
            {
                Some(format!("`{text}` is read as `{name}`, in {symbol}"))
            }
            _ if Param::named(name).is_some() => None,
            _ => Param::all()
                .find(is_near)
                .map(|param| format!("`{text}` is no parameter; did you mean `{}`?", param.name())),
        }
    }
}

/// What pandas calls the numbers of the rows.
fn is_an_index(text: &str) -> bool {
    text.starts_with("Unnamed: ") || text.starts_with("__index_level_")
}

fn headed_columns(sheet: &Sheet, known: &[Column]) -> Vec<FileColumn> {
    let mut columns = Vec::new();
    for (position, cell) in sheet.header.cells.iter().enumerate() {
        if cell.text.is_empty() || is_an_index(&cell.text) {
            continue;
        }
        let stored = sheet.described.get(position);
        let mut heading = match stored {
            Some(Column { name, label, .. }) => {
                OwnHeading { name: name.clone(), label: label.clone(), unit: HeadingUnit::Absent }
            }
            None => OwnHeading::parse(&cell.text, known),
        };
        if heading.name.is_empty() {
            heading.name = format!("column_{}", position + 1);
            heading.label = format!("Column {}", position + 1);
        }
        let (text, stored_unit) = (cell.text.clone(), stored.map(|column| column.unit));
        columns.push(FileColumn { position, text, heading, stored_unit, stated: None });
    }
    columns
}

/// Moves a row of units, just below the header, into the headings.
fn take_row_of_units(sheet: &mut Sheet, columns: &mut [FileColumn]) {
    let [first, second, ..] = &sheet.rows[..] else { return };
    let mut symbols = Vec::new();
    for FileColumn { position, heading, .. } in columns.iter() {
        let Some(symbol) = lone_symbol(first.cell(*position)) else { return };
        let is_text = second.cell(*position).text.starts_with(char::is_alphabetic)
            && !second.cell(*position).is_missing_number();
        let contradicts = heading.symbol().is_some_and(|own| !own.eq_ignore_ascii_case(&symbol));
        if !symbol.is_empty() && (is_text || contradicts) {
            return;
        }
        symbols.push(symbol);
    }
    // In a single column, a dash is a missing value.
    if symbols == [""] {
        return;
    }
    for (column, symbol) in columns.iter_mut().zip(symbols).filter(|it| !it.1.is_empty()) {
        column.heading.unit = HeadingUnit::Bracketed(symbol);
    }
    let row = sheet.rows.remove(0);
    sheet.notes.push(row.remark("the row is read as the units of the columns"));
}

/// The position among `columns` of the one that the manifest calls `name`.
pub(super) fn find(name: &str, element: &Element, columns: &[FileColumn]) -> Result<usize> {
    let by_name = || columns.iter().position(|column| column.name() == name);
    let by_text = || columns.iter().position(|column| column.text == name);
    let loosely = || columns.iter().position(|column| bare(&column.text) == bare(name));
    by_name().or_else(by_text).or_else(loosely).ok_or_else(|| {
        let hint = suggest(name, columns.iter().map(FileColumn::name));
        element.error(format!("the file has no column `{}`; {hint}", excerpt(name)))
    })
}

/// The ends of an interval follow their estimate.
fn rename(columns: &mut [FileColumn], options: &TableOptions, known: &[Column]) -> Result<()> {
    let before = columns.to_vec();
    let mut renamed = Vec::new();
    for (old, element) in options.rename {
        let (index, name) = (find(old, element, &before)?, element.parse(new_name)?);
        if renamed.contains(&index) {
            return Err(element.error("that column is renamed twice"));
        }
        renamed.push(index);
        for (other, end) in before.iter().enumerate().filter(|it| !renamed.contains(&it.0)) {
            if let Some(stem) = end.estimate().filter(|&stem| stem == before[index].name()) {
                columns[other].heading.name = format!("{name}{}", &end.name()[stem.len()..]);
            }
        }
        columns[index].heading.label = OwnHeading::parse(&name, known).label;
        columns[index].heading.name = name;
    }
    Ok(())
}

fn state_units(columns: &mut [FileColumn], options: &TableOptions, known: &[Column]) -> Result<()> {
    for (name, element) in options.units {
        let index = find(name, element, columns)?;
        let (column, stated) = (&mut columns[index], element.parse(StatedUnit::parse)?);
        let is_certain = column.stored_unit.is_some_and(|unit| unit != Unit::None)
            || matches!(column.heading.unit, HeadingUnit::Bracketed(_));
        if let Some(own) = column.symbol().filter(|_| is_certain)
            && stated != StatedUnit::Symbol(own.to_owned())
        {
            return Err(element.error(format!("contradicts the file, which says `{own}`")));
        }
        column.stated = Some(stated);
    }
    for column in columns.iter_mut().filter(|it| options.is_si && it.symbol().is_none()) {
        let name = column.estimate().unwrap_or(column.name());
        let same = known.iter().find(|it| it.name == name && it.is_numeric());
        column.stated = same.map(|it| StatedUnit::Symbol(si_symbol(it.unit).to_owned()));
    }
    Ok(())
}

/// Those under `columns`, with the ends of their intervals.
fn selected(columns: Vec<FileColumn>, options: &TableOptions) -> Result<Vec<FileColumn>> {
    let Some(listed) = options.columns else { return Ok(columns) };
    let mut wanted = Vec::new();
    for item in listed {
        wanted.push(&columns[find(item.text()?, item, &columns)?]);
    }
    let is_wanted = |column: &&FileColumn| {
        wanted
            .iter()
            .any(|it| it.position == column.position || column.estimate() == Some(it.name()))
    };
    Ok(columns.iter().filter(is_wanted).cloned().collect())
}

/// The columns to read, each with a name of its own.
pub(super) fn name_columns(
    source: &SheetSource,
    sheet: &mut Sheet,
    options: &TableOptions,
    known: &[Column],
) -> Result<Vec<FileColumn>> {
    let mut columns = headed_columns(sheet, known);
    take_row_of_units(sheet, &mut columns);
    rename(&mut columns, options, known)?;
    state_units(&mut columns, options, known)?;
    let columns = selected(columns, options)?;
    for (index, column) in columns.iter().enumerate() {
        if let Some(twin) = columns[..index].iter().find(|it| it.name() == column.name()) {
            return Err(source.error(&sheet.header.remark(format!(
                "the columns `{}` and `{}` would both be `{}`: `rename` one, or change its heading",
                excerpt(&twin.text),
                excerpt(&column.text),
                excerpt(column.name())
            ))));
        }
        sheet.notes.extend(column.remark().map(|remark| sheet.header.remark(remark)));
    }
    Ok(columns)
}
