//! What another stage was given in a file, and a stage that reads its rows cannot inherit.

use super::settings::{GivenAs, Settings};
use crate::base::Result;
use crate::plan::Grid;
use crate::syntax::Element;
use crate::vocabulary::Param;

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

/// Says which of the users' own values stay behind.
pub(super) fn left_with_the_users(grid: &Grid, input: &Settings) -> Option<String> {
    let GivenAs::Table(users) = &input.get(&Param::UsersFile)?.given else { return None };
    let is_taken = |param: Param| {
        let fed = grid.feed.as_ref().and_then(|feed| feed.parameters.get(&param));
        fed.is_some_and(|fed| fed.is_taken)
    };
    let lost = OF_EACH_USER.into_iter().filter(|&it| !users.lacks(it.name()) && !is_taken(it));
    let takes: Vec<String> = lost.map(|it| format!("{0} = \"user_{0}\"", it.name())).collect();
    (!takes.is_empty() && !grid.is_given(Param::UsersFile)).then(|| {
        format!(
            "the users' own values in their file do not pass to this stage; from `rows = \"users\"`, \
             `take = {{ {} }}` passes them",
            takes.join(", ")
        )
    })
}
