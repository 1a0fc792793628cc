//! Which column of a file holds which field.

use super::schema::{InputField, TableSchema, no_column_for};
use crate::base::excerpt;
use crate::input::sheet::{SheetRow, bare};
use crate::syntax::our_names;

/// Shorter names are too easily one letter from another word.
const SHORTEST_GUARDED_NAME: usize = 5;

pub(super) struct UsedColumn {
    pub position: usize,
    pub field: &'static InputField,
    /// The header's unit; it may be empty.
    pub symbol: String,
}

pub(super) struct ColumnPlan {
    pub used: Vec<UsedColumn>,
    /// The headers that mean nothing here.
    pub ignored: Vec<String>,
}

impl ColumnPlan {
    pub fn new(header: &SheetRow, schema: &'static TableSchema) -> Result<Self, String> {
        let mut plan = Self { used: Vec::new(), ignored: Vec::new() };
        let mut present = Vec::new();
        let named = header.cells.iter().filter_map(|cell| schema.field_under(&cell.text));
        let named: Vec<&str> = named.map(|(index, _)| schema.fields[index].name).collect();
        // A column with a field's very name, or for a field that comes first, makes another idle.
        let is_idle = |field: &InputField, heading: &str| {
            field.second_to.is_some_and(|first| named.contains(&first))
                || !field.holds_numbers()
                    && bare(heading) != field.name
                    && header.cells.iter().any(|cell| bare(&cell.text) == field.name)
        };
        for (position, cell) in header.cells.iter().enumerate().filter(|(_, it)| !it.is_blank()) {
            let under = schema.field_under(&cell.text);
            if under.is_none() {
                check_foreign(&cell.text, schema)?;
            }
            let Some((index, symbol)) =
                under.filter(|it| !is_idle(&schema.fields[it.0], &cell.text))
            else {
                let names: Vec<&str> = schema.fields.iter().map(|field| field.name).collect();
                let hint = our_names(&cell.text, &names)
                    .first()
                    .map(|it| format!(" (here that is `{it}`)"));
                plan.ignored.push(excerpt(&cell.text) + &hint.unwrap_or_default());
                continue;
            };
            let field = &schema.fields[index];
            if let Some(twin) = plan.position_of(field.name) {
                return Err(contradiction(&header.cell(twin).text, &cell.text));
            }
            present.push(index);
            plan.used.push(UsedColumn { position, field, symbol });
        }
        for [first, second] in schema.exclusive {
            if let Some((a, b)) = plan.position_of(first).zip(plan.position_of(second)) {
                return Err(contradiction(&header.cell(a).text, &header.cell(b).text));
            }
        }
        schema.unmet_need(&present).map_or(Ok(plan), |group| Err(no_column_for(group)))
    }

    pub fn position_of(&self, field: &str) -> Option<usize> {
        self.used.iter().find(|used| used.field.name == field).map(|used| used.position)
    }
}

fn contradiction(first: &str, second: &str) -> String {
    let (first, second) = (excerpt(first), excerpt(second));
    format!("the columns `{first}` and `{second}` contradict each other: keep one")
}

/// Refuses a header that was probably meant for a field.
fn check_foreign(header: &str, schema: &TableSchema) -> Result<(), String> {
    let (shown, letters) = (excerpt(header), excerpt(&bare(header)));
    let numeric = schema.fields.iter().filter(|field| field.holds_numbers());
    for field in numeric
        .filter(|field| field.name.len() >= SHORTEST_GUARDED_NAME && field.second_to.is_none())
    {
        if strsim::damerau_levenshtein(&letters, &bare(field.name)) == 1 {
            let name = field.name;
            return Err(format!("the column `{shown}` would be ignored; did you mean `{name}`?"));
        }
    }
    let before_unit = header.split_once(['(', '[']).and_then(|(name, _)| schema.field_under(name));
    match before_unit.map(|(index, _)| &schema.fields[index]) {
        Some(field) if field.holds_numbers() => {
            Err(format!("the column `{shown}` has a unit that `{}` cannot have", field.name))
        }
        _ => Ok(()),
    }
}
