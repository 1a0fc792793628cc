//! A workbook of Excel or LibreOffice as a sheet. What a cell shows is what is read.

mod book;
mod markup;
mod shown;
mod worksheet;

pub(super) use self::book::read;
