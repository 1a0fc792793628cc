//! Joining the rows of two views.

use crate::dataset::{CodedColumn, Codes, Groups, Row};

/// The pairs of a left and a right row that agree in the `keys`, in order. Those have the `left`
/// rows and then the `right` ones. A row that has no use for a parameter agrees with every value.
pub(super) fn matches(keys: &[CodedColumn], left: usize, right: usize) -> Vec<(Row, Row)> {
    let (split, rows) = (left as Row, (left + right) as Row);
    let mut patterns = Codes::alike(rows as usize);
    for key in keys.iter().filter(|key| key.null.is_some()) {
        patterns.refine((0..rows).map(|row| key.is_null(row).into()), 2);
    }
    let patterns = Groups::of(&patterns);
    let (lefts, rights): (Vec<_>, Vec<_>) =
        patterns.iter().map(|rows| rows.split_at(rows.partition_point(|&it| it < split))).unzip();
    let mut pairs = Vec::new();
    for lefts in lefts.iter().filter(|rows| !rows.is_empty()) {
        for rights in rights.iter().filter(|rows| !rows.is_empty()) {
            pair_up(lefts, rights, keys, |row, other| pairs.push((row, other - split)));
        }
    }
    pairs.sort_unstable();
    pairs
}

/// The rows of each side have values in the same keys.
fn pair_up(lefts: &[Row], rights: &[Row], keys: &[CodedColumn], mut found: impl FnMut(Row, Row)) {
    let mut codes = Codes::alike(lefts.len() + rights.len());
    for key in keys.iter().filter(|key| !key.is_null(lefts[0]) && !key.is_null(rights[0])) {
        let further = lefts.iter().chain(rights).map(|&row| key.codes.of_row[row as usize]);
        codes.refine(further, key.codes.count);
    }
    let (ours, theirs) = codes.of_row.split_at(lefts.len());
    let partners = Groups::new(theirs, codes.count);
    for (&row, &code) in lefts.iter().zip(ours) {
        partners.rows(code as usize).iter().for_each(|&other| found(row, rights[other as usize]));
    }
}

/// How many of `height` rows are not among these.
pub(super) fn rows_without(rows: impl Iterator<Item = Row>, height: usize) -> usize {
    let mut is_among = vec![false; height];
    rows.for_each(|row| is_among[row as usize] = true);
    is_among.into_iter().filter(|is_among| !is_among).count()
}
