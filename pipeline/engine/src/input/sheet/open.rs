//! From the bytes of any kind of file to a sheet.

use super::cells::{Remark, Sheet, SheetSource};
use super::header::Expectation;
use super::{delimited, parquet, workbook};
use crate::base::Result;
use crate::syntax::{Signature, text};

fn read(
    bytes: Vec<u8>,
    signature: Option<Signature>,
    expectation: &dyn Expectation,
) -> Result<Sheet, Remark> {
    let sheet = match signature {
        None => delimited::read(&text::decode(&bytes)?, expectation)?,
        Some(Signature::Parquet) => parquet::read(bytes, expectation.most_rows())?,
        Some(Signature::Zip | Signature::Compound) => workbook::read(&bytes, expectation)?,
        Some(other) => return Err(other.complaint("CSV, a workbook or Parquet").into()),
    };
    if sheet.rows.len() > expectation.most_rows() {
        return Err(format!("has more rows than the limit of {}", expectation.most_rows()).into());
    }
    Ok(sheet)
}

/// `name` is the file's name in messages.
pub fn open(
    name: &str,
    bytes: Vec<u8>,
    expectation: &dyn Expectation,
) -> Result<(SheetSource, Sheet)> {
    let signature = Signature::of(&bytes);
    let source = SheetSource { name: name.to_owned(), is_binary: signature.is_some() };
    let sheet = read(bytes, signature, expectation).map_err(|remark| source.error(&remark))?;
    Ok((source, sheet))
}
