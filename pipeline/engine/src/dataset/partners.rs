//! Which row of one dataset stands for which of another.

use super::codes::{Codes, Groups};
use super::view::{Row, View};
use crate::base::{Column, Result};

/// The rows of two datasets that have the same axes. Of several such, each takes the next.
#[derive(Default)]
pub(super) struct Partners {
    pub old: Vec<Row>,
    pub new: Vec<Row>,
    pub added: Vec<Row>,
    pub missing: Vec<Row>,
}

impl Partners {
    pub fn of(old: &View, new: &View, axes: &[&Column]) -> Result<Self> {
        let codes = Codes::read(&[old, new], axes.iter().copied())?;
        let (before, after) = codes.of_row.split_at(old.height());
        let (groups, mut claimed) = (Groups::new(before, codes.count), vec![0_u32; codes.count]);
        let mut partners = Self::default();
        for (row, &code) in (0..).zip(after) {
            let claimed = &mut claimed[code as usize];
            match groups.rows(code as usize).get(*claimed as usize) {
                Some(&other) => {
                    *claimed += 1;
                    partners.old.push(other);
                    partners.new.push(row);
                }
                None => partners.added.push(row),
            }
        }
        let unclaimed = groups.iter().zip(claimed).flat_map(|(rows, it)| &rows[it as usize..]);
        partners.missing.extend(unclaimed);
        partners.missing.sort_unstable();
        Ok(partners)
    }
}
