//! What calamine does not tell of a workbook, from its XML.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufReader, Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

/// No more of a part is unpacked.
const MOST_BYTES: u64 = 1 << 30;
/// A longer run of like cells or rows is the empty rest of a sheet.
const LONGEST_RUN: u32 = 1000;

/// Visits each element of a part of the archive, as far as it can be read.
fn each_element(bytes: &[u8], part: &str, mut visit: impl FnMut(&BytesStart)) -> Option<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let part = BufReader::new(archive.by_name(part).ok()?.take(MOST_BYTES));
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(part), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(element) | Event::Empty(element) => visit(&element),
            Event::Eof => return Some(()),
            _ => {}
        }
        buffer.clear();
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.to_string())
}

/// Whether the program that wrote an `.xlsx` left its formulas for Excel to work out.
pub(super) fn awaits_calculation(bytes: &[u8]) -> bool {
    let mut awaits = false;
    each_element(bytes, "xl/workbook.xml", |element| {
        awaits |= matches!(attribute(element, "fullCalcOnLoad").as_deref(), Some("1" | "true"));
    });
    awaits
}

/// The merged cells of a sheet of an `.ods`, and those that show percentages.
#[derive(Debug, Default)]
pub(super) struct OdsLayout {
    pub merged: Vec<Dimensions>,
    pub percentages: BTreeSet<(u32, u32)>,
}

/// By the position of the sheet.
pub(super) fn ods_layouts(bytes: &[u8]) -> BTreeMap<usize, OdsLayout> {
    let mut layouts: BTreeMap<usize, OdsLayout> = BTreeMap::new();
    let (mut sheets, mut rows, mut column) = (0_usize, 0..0_u32, 0_u32);
    each_element(bytes, "content.xml", |element| {
        let count = |name: &str| {
            attribute(element, name).and_then(|it| it.parse::<u32>().ok()).unwrap_or(1).max(1)
        };
        match element.name().as_ref() {
            "table:table" => (sheets, rows) = (sheets + 1, 0..0),
            "table:table-row" => {
                let end = rows.end.saturating_add(count("table:number-rows-repeated"));
                (rows, column) = (rows.end..end, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let layout = layouts.entry(sheets.saturating_sub(1)).or_default();
                let next = column.saturating_add(count("table:number-columns-repeated"));
                let end = (
                    rows.start.saturating_add(count("table:number-rows-spanned") - 1),
                    column.saturating_add(count("table:number-columns-spanned") - 1),
                );
                if end != (rows.start, column) {
                    layout.merged.push(Dimensions { start: (rows.start, column), end });
                }
                if attribute(element, "office:value-type").as_deref() == Some("percentage") {
                    let columns = column..next.min(LONGEST_RUN);
                    let cells =
                        rows.clone().flat_map(|row| columns.clone().map(move |it| (row, it)));
                    layout.percentages.extend(cells.take((LONGEST_RUN * LONGEST_RUN) as usize));
                }
                column = next;
            }
            _ => {}
        }
    });
    layouts
}
