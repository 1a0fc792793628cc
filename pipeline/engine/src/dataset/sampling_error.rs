//! Whether two versions of the product have estimated the same thing.
//!
//! Their estimators and random numbers may differ, so their estimates agree only to within the
//! intervals that they state.

use super::doubt::Doubt;
use super::table::Table;
use crate::base::{Column, Role, Type, Value};

/// A tally of events is taken to be known to twice its root, plus this share of it: events come in
/// clusters.
const TALLY_SHARE: f64 = 0.02;

/// A parameter that was taken from an estimate may differ by the widest reliable interval of one.
const TAKEN_SHARE: f64 = 0.1;

/// Why a difference between versions is no drift.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Excuse {
    WithinError,
    /// The new version gives no value.
    Withheld,
    /// The old version gave none.
    NewlyGiven,
    /// Either side says that its interval cannot be trusted.
    InDoubt,
    /// It tells how the estimates came about, as a flag or a method does.
    Incidental,
    /// It is a parameter that was taken from an estimate, so the row is for a slightly other point.
    OtherPoint,
}

/// The multiple of their joint 95% half-width by which two estimates may differ, if `count` such
/// pairs are compared. It is Bonferroni's for Student's t with 30 degrees of freedom, and one false
/// alarm in a thousand comparisons of whole datasets.
pub(super) fn allowance(count: usize) -> f64 {
    (3.2 + 0.9 * libm::log(count.max(1) as f64)).sqrt()
}

/// One side's values of a column, with their intervals and doubts.
pub(super) struct Estimates<'a> {
    table: &'a Table,
    ends: Option<[usize; 2]>,
    doubt: Doubt<'a>,
    is_tally: bool,
}

impl<'a> Estimates<'a> {
    /// `column` has the meaning that this version knows.
    pub fn new(table: &'a Table, column: &Column) -> Self {
        let is_tally = column.meaning.is_sampled && column.holds == Type::Int;
        Self { table, ends: table.interval_of(column), doubt: Doubt::of(table, [column]), is_tally }
    }

    /// How far a row's interval reaches from its `value` towards `other`.
    fn reach(&self, row: usize, value: f64, other: f64) -> Option<f64> {
        if self.is_tally {
            return Some(2.0 * value.abs().sqrt() + TALLY_SHARE * value.abs());
        }
        let [low, high] = self.ends?.map(|end| self.table.cell(row, end).number());
        let (low, high) = (low?, high?);
        let is_inside = (low..=high).contains(&value);
        Some(if !is_inside {
            0.5 * (high - low)
        } else if other > value {
            high - value
        } else {
            value - low
        })
    }
}

/// A column of two versions' datasets.
pub(super) struct VersionedColumn<'a> {
    pub column: &'a Column,
    pub old: Estimates<'a>,
    pub new: Estimates<'a>,
    pub allowance: f64,
}

impl VersionedColumn<'_> {
    /// For two cells that differ, each with its row.
    pub fn excuse(
        &self,
        (old_row, old): (usize, &Value),
        (new_row, new): (usize, &Value),
    ) -> Option<Excuse> {
        let Column { meaning, role, .. } = self.column;
        if self.column.is_interval_end() && meaning.is_sampled {
            return Some(Excuse::WithinError);
        }
        if new.is_null() {
            return Some(Excuse::Withheld);
        }
        if old.is_null() {
            return (meaning.is_sampled || *role == Role::Setting).then_some(Excuse::NewlyGiven);
        }
        if !meaning.is_sampled {
            return None;
        }
        let Some((was, is)) = old.number().zip(new.number()) else {
            return Some(Excuse::Incidental);
        };
        if *role != Role::Result {
            return ((was - is).abs() <= TAKEN_SHARE * is.abs()).then_some(Excuse::OtherPoint);
        }
        let reaches = (self.old.reach(old_row, was, is), self.new.reach(new_row, is, was));
        let joint = match reaches {
            (Some(one), Some(other)) => libm::hypot(one, other),
            (Some(only), None) | (None, Some(only)) => libm::hypot(only, only),
            (None, None) => 0.0,
        };
        if (was - is).abs() <= self.allowance * joint {
            return Some(Excuse::WithinError);
        }
        let is_in_doubt =
            self.old.doubt.is_flagged_in(old_row) || self.new.doubt.is_flagged_in(new_row);
        is_in_doubt.then_some(Excuse::InDoubt)
    }
}
