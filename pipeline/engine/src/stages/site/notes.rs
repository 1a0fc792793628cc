//! What the user should know about a site's drops and their results.

use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};

use effcap_sim::site::{SitePart, SiteRemark};

use super::case::SiteCase;
use super::links::{DropFindings, is_shut_out, is_stable};
use super::rare::MOST_SPLIT_LINKS;
use crate::base::{excerpt, printable};
use crate::cache::Work;
use crate::input::attached::users;
use crate::plan::{Grid, about_part};
use crate::vocabulary::Param;
use crate::vocabulary::choices::{Estimator, RowKind};

/// So many notes of one sort are given, however many radios, drops and points there are.
const MOST_OF_A_SORT: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum NoteSort {
    Remark(Discriminant<SiteRemark>),
    Overloaded,
    ShutOut,
}

/// Gives each note once for its subject, which is a radio or the whole site.
#[derive(Default)]
pub(super) struct SiteNotes(HashMap<NoteSort, HashSet<Option<usize>>>);

fn radio_of(part: SitePart) -> Option<usize> {
    if let SitePart::Radio(radio) = part { Some(radio) } else { None }
}

fn tell_of_delays(work: &Work, found: &DropFindings) {
    let tails = found.links.iter().flat_map(|link| &link.tail).copied();
    for late in found.links.iter().filter_map(|link| link.late).chain(tails) {
        late.tell_of_doubt(work);
        if found.is_too_large_to_split && !late.is_reliable {
            work.note(&format!(
                "some links are late too seldom for plain runs; for more than {MOST_SPLIT_LINKS} \
                 links in all drops, splitting needs `estimator = \"splitting\"`"
            ));
        }
    }
}

impl SiteNotes {
    fn tell(&mut self, work: &Work, sort: NoteSort, subject: Option<usize>, message: &str) {
        let told = self.0.entry(sort).or_default();
        if told.len() < MOST_OF_A_SORT && told.insert(subject) {
            let end = if told.len() == MOST_OF_A_SORT { " (no more of these follow)" } else { "" };
            work.note(&format!("{}{end}", printable(message)));
        }
    }

    /// `point` is what sets the site apart in its sweep.
    pub fn tell_of(&mut self, work: &Work, site: &SiteCase, point: &str, found: &DropFindings) {
        let drop = found.site();
        let in_drop =
            if site.drops() > 1 { format!("in drop {}, ", drop.number()) } else { String::new() };
        let at_point = if point.is_empty() { String::new() } else { format!("at {point}, ") };
        let when = at_point + &in_drop;
        let mut hopeless = HashSet::new();
        for remark in drop.remarks() {
            // A layout's cell may well have no users.
            if matches!(remark, SiteRemark::Unused(_)) && site.grid.is_given(Param::Layout) {
                continue;
            }
            let (part, sort) = (remark.part(), NoteSort::Remark(discriminant(&remark)));
            let when = if part == SitePart::Whole { &in_drop } else { &when };
            let message = about_part(site.grid, part, &format!("{when}{remark}"));
            self.tell(work, sort, radio_of(part), &message);
            if let SiteRemark::NeverSucceeds { to, .. } = remark {
                hopeless.insert((radio_of(part), to));
            }
        }
        for (index, (link, outcome)) in drop.links().iter().zip(&found.links).enumerate() {
            let (sender, [name, to]) = (Some(link.sender), found.ends(index));
            let (sort, verdict) = match is_stable(&outcome.plain) {
                _ if hopeless.contains(&(sender, to.to_owned())) => continue,
                _ if is_shut_out(&outcome.plain) => {
                    (NoteSort::ShutOut, "delivers nothing: every attempt fails")
                }
                Some(false) => (
                    NoteSort::Overloaded,
                    "is overloaded, or too near to that for the `duration`, and has no delays",
                ),
                _ => continue,
            };
            let (name, to) = (excerpt(name), excerpt(to));
            let message = format!("{when}the link from \"{name}\" to \"{to}\" {verdict}");
            let message = about_part(site.grid, SitePart::Radio(link.sender), &message);
            self.tell(work, sort, sender, &message);
        }
        tell_of_delays(work, found);
    }
}

/// On a site, only splitting reads the estimator and the precision.
pub(super) fn idle_estimators(grid: &Grid) -> Vec<String> {
    let has_own_bounds =
        grid.table(Param::FlowsFile).is_some_and(|it| it.has_any(&users::DELAY_BOUND));
    let may_split = has_own_bounds
        || grid.is_given(Param::DelayBound)
        || grid.always_has(Param::Rows, RowKind::Tail);
    if may_split || grid.always_has(Param::Estimator, Estimator::Direct) {
        return Vec::new();
    }
    let reason = "on a site without a `delay_bound` or a tail, plain runs give every result";
    let given = [Param::Estimator, Param::Precision].into_iter().filter(|&it| grid.is_given(it));
    given.map(|param| format!("`{}` has no effect: {reason}", param.name())).collect()
}
