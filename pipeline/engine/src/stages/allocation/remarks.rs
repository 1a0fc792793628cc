//! What is valid in an allocation, but may not be what the user expects.

use effcap_model::allocation::Objective;
use effcap_model::channel::Propagation;

use super::need::{Need, Question};
use super::population::CellUsers;
use super::verify;
use crate::base::Value;
use crate::input::attached::users::{DISTANCE, WEIGHT};
use crate::plan::Cases;
use crate::vocabulary::Param;

/// So many cases are looked at.
const MOST_CASES: u64 = 200;
/// A smaller share of users beyond a channel model's range goes unsaid.
const NOTABLE_SHARE: f64 = 0.005;

pub(super) fn remarks(cases: &Cases) -> Vec<String> {
    let points: Vec<_> = cases.sample(MOST_CASES).map(|case| case.point).collect();
    let cells: Vec<CellUsers> = points.iter().map(|it| CellUsers::of(cases.grid, it)).collect();
    let mut notes: Vec<String> = cells.iter().flat_map(|&it| distances_out_of_range(it)).collect();
    notes.extend(drops_out_of_range(&cells));
    notes.extend(idle_weights(cases));
    notes.extend(unmeasured_targets(cases, &cells));
    notes
}

/// About the users of a file that lie outside the distances that the channel model holds for.
fn distances_out_of_range(users: CellUsers) -> Vec<String> {
    let propagation = users.point.optional::<Propagation>(Param::Channel);
    let Some((propagation, file)) = propagation.zip(users.file) else { return Vec::new() };
    let channel = users.point.get(Param::Channel);
    let (nearest, farthest) = (propagation.nearest().0, propagation.farthest().0);
    let distances =
        || (0..file.height()).filter_map(|row| Some((row, file.number(&DISTANCE, row)?)));
    let near = file.note_on(
        distances().filter(|&(_, distance)| distance < nearest).map(|(row, _)| row),
        &format!(
            "the user is nearer than the {nearest} m that `channel` {channel} holds from, and is \
             put at that distance"
        ),
    );
    let far = file.note_on(
        distances().filter(|&(_, distance)| distance > farthest).map(|(row, _)| row),
        &format!(
            "the user is past the {farthest} m that `channel` {channel} holds to, so its loss is \
             extrapolated"
        ),
    );
    near.into_iter().chain(far).collect()
}

/// The share of a cell's random users that fall past its channel model's range.
fn share_too_far(users: CellUsers) -> Option<(f64, Propagation)> {
    let propagation = users.point.optional::<Propagation>(Param::Channel)?;
    let share = propagation.share_too_far(users.cell_side()).ok()?;
    (users.file.is_none() && share >= NOTABLE_SHARE).then_some((share, propagation))
}

fn drops_out_of_range(cells: &[CellUsers]) -> Option<String> {
    let shares = cells.iter().filter_map(|&users| Some((share_too_far(users)?, users)));
    let ((share, propagation), users) = shares.max_by(|(a, _), (b, _)| a.0.total_cmp(&b.0))?;
    Some(format!(
        "{}{:.0}% of the users fall past the {} m that `channel` {} holds to, so their losses are \
         extrapolated; lower `area`",
        if cells.len() > 1 { "up to " } else { "" },
        100.0 * share,
        propagation.farthest().0,
        users.point.get(Param::Channel),
    ))
}

fn idle_weights(cases: &Cases) -> Option<String> {
    let has_weights = cases.grid.table(Param::UsersFile).is_some_and(|it| it.has_any(&WEIGHT));
    let note =
        "`weight` does not change the allocation: the least power meets each least rate alike";
    (has_weights && cases.grid.always_has(Param::Objective, Objective::Power))
        .then(|| note.to_owned())
}

/// Whoever gives `capacity_from` knows of it.
fn unmeasured_targets(cases: &Cases, cells: &[CellUsers]) -> Option<String> {
    let has_target = |&users: &CellUsers| {
        Need::all(users).iter().any(|(need, _)| need.question != Question::Throughput)
    };
    let has_theta = cases.grid.constant(Param::Theta) != Some(Value::Float(0.0));
    let is_known =
        cases.grid.is_given(Param::CapacityFrom) || cells.iter().copied().any(verify::is_asked);
    let note = "the users' targets are kept by the analysis's estimate, which may be off; \
        `capacity_from = \"simulation\"` measures them, and `verify = true` checks each promise";
    (!is_known && (has_theta || cells.iter().any(has_target))).then(|| note.to_owned())
}
