//! Names of the user's choosing: of stages, figures, tables, values and claims.

use super::element::Element;
use super::hint::suggest;
use crate::base::{Result, excerpt};

/// The limit on stages, and on figures, tables, values and claims.
pub const MAX_ENTRIES: usize = 1000;
const LONGEST_NAME: usize = 100;

/// Refuses a name that could not be part of a file's name on every system.
fn check_name(name: &str, entry: &Element) -> Result<()> {
    let is_plain = name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    if !is_plain || name.is_empty() {
        return Err(entry.error(
            "a name may hold only letters, digits, `-` and `_`, \
             since it becomes part of a file's name",
        ));
    }
    if name.len() > LONGEST_NAME {
        return Err(
            entry.error(format!("the name is longer than the limit of {LONGEST_NAME} bytes"))
        );
    }
    Ok(())
}

/// The entries of the table under `key`, whose own keys are such names.
pub fn named_entries<'a>(root: &'a Element, key: &str) -> Result<&'a [(String, Element)]> {
    let Some(table) = root.get(key) else { return Ok(&[]) };
    let entries = table.entries()?;
    if entries.len() > MAX_ENTRIES {
        return Err(table.error(format!("there are more than the limit of {MAX_ENTRIES}")));
    }
    for (index, (name, entry)) in entries.iter().enumerate() {
        check_name(name, entry)?;
        if entries[..index].iter().any(|(earlier, _)| earlier.eq_ignore_ascii_case(name)) {
            return Err(entry.error(
                "another name differs from this only in case, which some file systems ignore",
            ));
        }
    }
    Ok(entries)
}

/// The position of `name` among the `names` of some `kind` of thing.
pub fn position_of<'a>(
    name: &str,
    kind: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, String> {
    let position = names.clone().position(|known| known == name);
    position
        .ok_or_else(|| format!("there is no {kind} `{}`; {}", excerpt(name), suggest(name, names)))
}
