//! What another stage was given in a file, and a stage that reads its rows cannot inherit.

use super::settings::{GivenAs, Settings};
use crate::base::Result;
use crate::plan::Grid;
use crate::syntax::Element;
use crate::vocabulary::{GridKind, Param};

/// What a users file may give each user, and a later stage only by `take`.
const OF_EACH_USER: [Param; 4] = [Param::Theta, Param::Per, Param::DelayBound, Param::Violation];
/// What a site decides by itself.
const OF_A_SITE: [Param; 3] = [Param::LaaNodes, Param::WifiNodes, Param::Protocol];

/// Refuses to put the default network in the place of a site.
pub(super) fn check_network(grid: &Grid, input: &Settings, from: &Element) -> Result<()> {
    let is_from_a_site =
        input.contains_key(&Param::NodesFile) || input.contains_key(&Param::Layout);
    if !is_from_a_site || grid.is_site() || OF_A_SITE.iter().all(|&it| grid.is_given(it)) {
        return Ok(());
    }
    Err(from.error(
        "that stage is a site, whose radios cannot pass to this one: give `laa_nodes`, \
         `wifi_nodes` and `protocol` here",
    ))
}

/// Refuses to follow up a user's guarantee on a link that is not the user's.
pub(super) fn check_users_rates(grid: &Grid, from: &Element) -> Result<()> {
    let mut taken = grid.feed.iter().flat_map(|feed| feed.parameters.values());
    let is_of_a_user = taken.any(|fed| fed.is_taken && fed.column.name.starts_with("user_"));
    let has_a_rate = grid.is_given(Param::Rate) || grid.is_given(Param::Snr) || grid.is_site();
    if grid.kind != GridKind::Simulation || !is_of_a_user || has_a_rate {
        return Ok(());
    }
    Err(from.error(
        "each user would be simulated at the default link rate, and not at its own: add \
         `rate = \"user_rate\"` under `take`",
    ))
}

/// Says which of the users' own values stay behind.
pub(super) fn left_with_the_users(grid: &Grid, input: &Settings) -> Option<String> {
    let GivenAs::Table(users) = &input.get(&Param::UsersFile)?.given else { return None };
    let is_taken = |param: Param| {
        let fed = grid.feed.as_ref().and_then(|feed| feed.parameters.get(&param));
        fed.is_some_and(|fed| fed.is_taken)
    };
    let lost = OF_EACH_USER.into_iter().filter(|&it| !users.lacks(it.name()) && !is_taken(it));
    let lost: Vec<Param> = lost.collect();
    let rate =
        (!lost.is_empty() && Param::Rate.is_taken_by(grid.kind) && !grid.is_given(Param::Rate))
            .then_some(Param::Rate);
    let takes: Vec<String> =
        lost.into_iter().chain(rate).map(|it| format!("{0} = \"user_{0}\"", it.name())).collect();
    (!takes.is_empty() && !grid.is_given(Param::UsersFile)).then(|| {
        format!(
            "the users' own values in their file do not pass to this stage; from `rows = \"users\"`, \
             `take = {{ {} }}` passes them",
            takes.join(", ")
        )
    })
}
