//! Saying where in its files a site's fault is.

use effcap_model::Error as ModelError;
use effcap_sim::site::{SiteError, SiteFault, SitePart};

use crate::base::printable;
use crate::input::attached::{AttachedTable, nodes};
use crate::plan::grid::Grid;
use crate::plan::point::invalid;
use crate::vocabulary::Param;

/// The parameter and the file that a part of a site comes from, and its row there.
fn origin(grid: &Grid, part: SitePart) -> Option<(Param, &AttachedTable, usize)> {
    let (param, row) = match part {
        SitePart::Radio(row) => (Param::NodesFile, row),
        SitePart::Loss(row) => (Param::LossesFile, row),
        _ => return None,
    };
    Some((param, grid.table(param)?, row))
}

/// A `message` with the file and the line of the part that it is about, if that has one.
pub(crate) fn about_part(grid: &Grid, part: SitePart, message: &str) -> String {
    let located = origin(grid, part).and_then(|(_, table, row)| table.note_on([row], message));
    located.unwrap_or_else(|| message.to_owned())
}

pub(super) fn complaint(grid: &Grid, part: SitePart, message: &str) -> ModelError {
    match origin(grid, part) {
        Some((param, ..)) => invalid(param, about_part(grid, part, message)),
        None if grid.is_given(Param::Layout) => {
            invalid(Param::Layout, format!("for its cells, {message}"))
        }
        None => invalid(Param::NodesFile, message),
    }
}

impl Grid {
    /// Gives a site's fault the line of its radio or its loss.
    pub(crate) fn site_fault(&self, SiteError { part, fault, .. }: SiteError) -> ModelError {
        let files = self.table(Param::NodesFile).zip(self.table(Param::LossesFile));
        let message = match (fault, files) {
            (SiteFault::Parameter(error), _) if part == SitePart::Whole => return error,
            (SiteFault::UnknownRadio(name), Some((nodes, _))) => nodes::unknown_radio(nodes, &name),
            (fault @ SiteFault::RepeatedLoss { first, .. }, Some((_, losses))) => {
                format!("{fault}, first at {}", losses.place_of(first))
            }
            (fault, _) => printable(&fault.to_string()),
        };
        complaint(self, part, &message)
    }
}
