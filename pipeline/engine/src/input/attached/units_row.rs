//! A row of units just below the header, as instruments and spreadsheets write it.

use super::columns::ColumnPlan;
use crate::input::sheet::Sheet;
use crate::syntax::is_symbol_of;
use crate::syntax::text::plain_symbols;

/// Gives the columns the units in the first row and removes it, if it holds nothing else.
pub(super) fn take(sheet: &mut Sheet, plan: &mut ColumnPlan) {
    let [first, _, ..] = &sheet.rows[..] else { return };
    let mut symbols = Vec::new();
    for used in &plan.used {
        let text = plain_symbols(first.cell(used.position).text.trim_matches(['(', ')', '[', ']']));
        let symbol = match text.as_str() {
            "-" => "",
            "1/bit" => "/bit",
            other => other,
        };
        let fits = used.field.holds_numbers()
            && is_symbol_of(used.field.domain.unit(), symbol)
            && (used.symbol.is_empty() || used.symbol.eq_ignore_ascii_case(symbol));
        if !symbol.is_empty() && !fits {
            return;
        }
        symbols.push(symbol.to_owned());
    }
    if symbols.iter().all(String::is_empty) {
        return;
    }
    for (used, symbol) in plan.used.iter_mut().zip(symbols).filter(|it| !it.1.is_empty()) {
        used.symbol = symbol;
    }
    let row = sheet.rows.remove(0);
    sheet.notes.push(row.remark("the row is read as the units of the columns"));
}
