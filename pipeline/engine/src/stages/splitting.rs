//! What splitting asks of a point, on a site or off one.

use effcap_model::Error as ModelError;

use crate::plan::{Point, invalid};
use crate::vocabulary::Param;
use crate::vocabulary::choices::Estimator;

/// Each replication of splitting costs the same whatever `duration`, so it takes no more.
const MOST_REPLICATIONS: u64 = 256;

pub(super) fn replications(point: &Point) -> u64 {
    point.count(Param::Replications).min(MOST_REPLICATIONS)
}

/// Refuses to seek the largest load without splitting.
pub(super) fn check_estimator(point: &Point) -> Result<(), ModelError> {
    if point.has(Param::Violation) && point.is(Param::Estimator, Estimator::Direct) {
        let requirement =
            "cannot be \"direct\" with a `violation`: the largest load is found by splitting";
        return Err(invalid(Param::Estimator, requirement));
    }
    Ok(())
}
