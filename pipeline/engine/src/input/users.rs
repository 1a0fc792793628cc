//! Users files: CSV or Parquet, one user a row.

use effcap_model::allocation::Allocator;

use super::quantity::{self, is_symbol_of, may_group_thousands};
use super::spreadsheet::{Row, Sheet};
use super::{excerpt, text};
use crate::dataset::Table;
use crate::error::{Error, Result};
use crate::value::{Unit, Value};

/// A column that means something.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Field {
    PathLoss,
    Gain,
    Distance,
    Theta,
    Per,
    Name,
}

impl Field {
    const ALL: [Self; 6] = [Self::PathLoss, Self::Gain, Self::Distance, Self::Theta, Self::Per, Self::Name];

    /// The name, other spellings without punctuation, the unit, and the limits.
    fn spec(self) -> (&'static str, &'static [&'static str], Unit, f64, f64) {
        match self {
            Self::PathLoss => ("path_loss_db", &["pathloss"], Unit::Decibels, 0.0, 300.0),
            Self::Gain => ("gain_db", &["gain", "channelgain", "pathgain"], Unit::Decibels, -300.0, 0.0),
            Self::Distance => ("distance_m", &["distance"], Unit::Meters, 0.0, 1e5),
            Self::Theta => ("theta", &["theta", "θ", "qosexponent", "qosexponentθ"], Unit::PerBit, 0.0, 1e6),
            Self::Per => ("per", &["per", "packeterrorrate", "errorrate"], Unit::Fraction, 0.0, 0.999_999),
            Self::Name => ("name", &["name"], Unit::None, 0.0, 0.0),
        }
    }

    fn places_the_user(self) -> bool {
        matches!(self, Self::PathLoss | Self::Gain | Self::Distance)
    }

    /// The field that a header names, and the unit that it gives bare numbers.
    fn from_header(header: &str) -> Option<(Self, String)> {
        let bare = bare(header);
        Self::ALL.into_iter().find_map(|field| {
            let (_, spellings, unit, ..) = field.spec();
            spellings.iter().filter_map(|spelling| bare.strip_prefix(spelling)).find_map(|symbol| match symbol {
                "" if field == Self::PathLoss => Some((field, "dB".to_owned())),
                "1bit" | "bit" | "perbit" if field == Self::Theta => Some((field, String::new())),
                _ => (symbol.is_empty() || is_symbol_of(unit, symbol)).then(|| (field, symbol.to_owned())),
            })
        })
    }
}

fn bare(header: &str) -> String {
    header.to_lowercase().chars().filter(|&character| character.is_alphanumeric() || character == '%').collect()
}

#[derive(Debug, Clone, PartialEq)]
pub struct User {
    pub name: Option<String>,
    /// The path loss in decibels, or the distance in metres.
    pub place: f64,
    pub theta: Option<f64>,
    pub per: Option<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Users {
    pub by_distance: bool,
    pub rows: Vec<User>,
    /// The headers that mean nothing here.
    pub ignored: Vec<String>,
}

/// A column in use: where it is, what it holds, and its header's unit.
type Used = (usize, Field, String);

impl Users {
    pub fn parse(file: &str, bytes: Vec<u8>) -> Result<Self> {
        let complain = |message: String| Error::Input(format!("{file}: {message}"));
        let (sheet, is_text) = if bytes.starts_with(b"PAR1") {
            (parquet_sheet(bytes).map_err(complain)?, false)
        } else {
            let text = text::decode(&bytes).map_err(complain)?;
            let score = |cells: &[String]| {
                let fields: Vec<Field> =
                    cells.iter().filter_map(|cell| Field::from_header(cell)).map(|it| it.0).collect();
                if fields.iter().any(|field| field.places_the_user()) { fields.len() } else { 0 }
            };
            let first = || excerpt(text.lines().find(|line| !line.trim().is_empty()).unwrap_or(""));
            (
                Sheet::read(&text, score)
                    .ok_or_else(|| complain(format!("{NO_PLACE}; the file begins with `{}`", first())))?,
                true,
            )
        };
        let at = |row: &Row, message: String| match is_text {
            true => Error::Input(format!("{file}:{}: {message}", row.line)),
            false => Error::Input(format!("{file}: row {}: {message}", row.line)),
        };
        let (used, ignored) = columns(&sheet.header.cells).map_err(|message| at(&sheet.header, message))?;
        if sheet.rows.is_empty() {
            return Err(complain("has a header but no users".to_owned()));
        }
        if sheet.rows.len() > Allocator::MAX_USERS as usize {
            return Err(complain(format!("has more users than the limit of {}", Allocator::MAX_USERS)));
        }
        let is_aggregate =
            |cell: &&String| ["total", "grandtotal", "sum", "mean", "average"].contains(&bare(cell).as_str());
        if let Some((row, cell)) = sheet.rows.last().and_then(|row| Some((row, row.cells.iter().find(is_aggregate)?))) {
            return Err(at(
                row,
                format!("the last row, `{}`, looks like a total and not a user: remove or rename it", excerpt(cell)),
            ));
        }
        let numeric: Vec<usize> = used.iter().filter(|it| it.1 != Field::Name).map(|it| it.0).collect();
        let (mark, width) = (sheet.decimal_mark(&numeric), sheet.header.cells.len());
        let rows = sheet.rows.iter().map(|row| user(row, width, &used, mark).map_err(|message| at(row, message)));
        Ok(Self {
            by_distance: used.iter().any(|it| it.1 == Field::Distance),
            rows: rows.collect::<Result<_>>()?,
            ignored,
        })
    }

    /// The clean file that reads back as the same users.
    pub fn to_csv(&self) -> String {
        let place = if self.by_distance { Field::Distance } else { Field::PathLoss };
        let mut text = format!("{},theta,per,name\n", place.spec().0);
        for User { name, place, theta, per } in &self.rows {
            let [place, theta, per] = [Some(*place), *theta, *per].map(Value::from);
            text += &format!("{place},{theta},{per},\"{}\"\n", name.as_deref().unwrap_or("").replace('"', "\"\""));
        }
        text
    }
}

const NO_PLACE: &str = "no column is headed `path_loss_db`, `gain_db` or `distance_m`";

fn parquet_sheet(bytes: Vec<u8>) -> Result<Sheet, String> {
    let table = Table::from_bytes(bytes, Allocator::MAX_USERS.into())?;
    let row = |row: usize| Row {
        line: row as u64 + 1,
        cells: table.row(row).map(|cell| cell.to_string().trim().to_owned()).collect(),
    };
    let header = Row { line: 0, cells: table.columns().iter().map(|column| column.name.clone()).collect() };
    let rows = (0..table.height()).map(row).filter(|row| row.cells.iter().any(|cell| !cell.is_empty()));
    Ok(Sheet { header, rows: rows.collect() })
}

fn columns(header: &[String]) -> Result<(Vec<Used>, Vec<String>), String> {
    let (mut used, mut ignored): (Vec<Used>, _) = (Vec::new(), Vec::new());
    for (index, cell) in header.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let Some((field, symbol)) = Field::from_header(cell) else {
            if strsim::damerau_levenshtein(&excerpt(&bare(cell)), "theta") == 1 {
                return Err(format!("the column `{}` would be ignored; did you mean `theta`?", excerpt(cell)));
            }
            if let Some((field, _)) = cell
                .split_once(['(', '['])
                .and_then(|(name, _)| Field::from_header(name))
                .filter(|it| it.0 != Field::Name)
            {
                return Err(format!("the column `{}` has a unit that `{}` cannot have", excerpt(cell), field.spec().0));
            }
            ignored.push(excerpt(cell));
            continue;
        };
        if let Some(rival) = used.iter().find(|it| it.1 == field || it.1.places_the_user() && field.places_the_user()) {
            return Err(format!(
                "the columns `{}` and `{}` contradict each other: keep one",
                excerpt(&header[rival.0]),
                excerpt(cell)
            ));
        }
        used.push((index, field, symbol));
    }
    if !used.iter().any(|it| it.1.places_the_user()) {
        return Err(NO_PLACE.to_owned());
    }
    Ok((used, ignored))
}

fn user(row: &Row, width: usize, used: &[Used], mark: Option<char>) -> Result<User, String> {
    if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
        return Err(
            "the row has more cells than the header; with decimal commas, separate cells by semicolons".to_owned()
        );
    }
    let mut user = User { name: None, place: 0.0, theta: None, per: None };
    for (index, field, symbol) in used {
        let cell = row.cells.get(*index).map_or("", String::as_str);
        let read = || number(cell, *field, symbol, mark).map_err(|message| format!("`{}`: {message}", field.spec().0));
        match field {
            Field::PathLoss | Field::Distance => user.place = read()?,
            Field::Gain => user.place = 0.0 - read()?,
            _ if cell.is_empty() => {}
            Field::Theta => user.theta = Some(read()?),
            Field::Per => user.per = Some(read()?),
            Field::Name => user.name = Some(cell.to_owned()),
        }
    }
    Ok(user)
}

/// Reads a cell. `1,234` or `1.234` follows the file's decimal `mark`, or else the only reading
/// that is within the limits.
fn number(cell: &str, field: Field, header_symbol: &str, mark: Option<char>) -> Result<f64, String> {
    let (_, _, unit, least, most) = field.spec();
    if cell.is_empty() {
        return Err("the cell is empty".to_owned());
    }
    let (digits, exponent, symbol) = quantity::split(cell.trim_start_matches('\''));
    if !digits.contains(|character: char| character.is_ascii_digit()) {
        return Err(format!("expected a finite number, found `{}`", excerpt(cell)));
    }
    let symbol = if symbol.is_empty() { header_symbol } else { &symbol };
    let read = |digits: String| {
        let exponent = exponent.map_or(String::new(), |exponent| format!("e{exponent}"));
        let value = quantity::parse(format!("{digits}{exponent} {symbol}").trim_end(), unit)?.value;
        if (least..=most).contains(&value) {
            return Ok(value);
        }
        let hint = if (least..=most).contains(&-value) && unit == Unit::Decibels {
            "; a loss is positive and a gain negative"
        } else {
            ""
        };
        Err(format!("`{}` is outside the limits: expected {least} to {most}{hint}", excerpt(cell)))
    };
    // With both marks, the last is the decimal one.
    let as_decimal = || match (digits.rfind('.'), digits.rfind(',')) {
        (Some(point), Some(comma)) if point > comma => read(digits.replace(',', "")),
        (Some(_), Some(_)) => read(digits.replace('.', "").replace(',', ".")),
        _ => read(digits.replace(',', ".")),
    };
    let is_doubtful = exponent.is_none()
        && (may_group_thousands(&digits, ',') && mark != Some(',')
            || may_group_thousands(&digits, '.') && mark == Some(','));
    let grouped = digits.replace([',', '.'], "");
    if is_doubtful && read(grouped.clone()).is_ok() && as_decimal().is_ok() {
        return Err(format!("`{}` is ambiguous: write {grouped}, or give it a fourth decimal", excerpt(cell)));
    }
    as_decimal()
}
