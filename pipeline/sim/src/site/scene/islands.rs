//! The parts of a site that do not reach each other. Each is played by itself, with the random
//! streams that it would have in the whole.

use std::collections::BTreeMap;
use std::sync::Arc;

use effcap_model::Error;

use super::links::SiteLink;
use super::paths::RadioPaths;
use super::reach::SiteReach;

/// Some links of a drop, which ascend, and whom their radios reach.
#[derive(Debug, Clone)]
pub(crate) struct Island {
    pub links: Vec<usize>,
    pub reach: Arc<SiteReach>,
}

/// Disjoint sets of places. Each place leads to a lower one of its set, or to itself.
struct JoinedPlaces(Vec<usize>);

impl JoinedPlaces {
    fn lowest(&mut self, mut place: usize) -> usize {
        while self.0[place] != place {
            self.0[place] = self.0[self.0[place]];
            place = self.0[place];
        }
        place
    }

    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.lowest(one), self.lowest(other));
        self.0[one.max(other)] = one.min(other);
    }
}

fn connected_links(links: &[SiteLink], reach: &SiteReach) -> Vec<Vec<usize>> {
    let mut sets = JoinedPlaces((0..reach.radio_at.len()).collect());
    for link in links {
        sets.join(reach.place(link.sender), reach.place(link.receiver));
    }
    for (place, footprint) in reach.footprints.iter().enumerate() {
        for (sender, _) in footprint.hearers() {
            sets.join(place, sender);
        }
        for incidence in footprint.faint.iter().chain(&footprint.levels) {
            sets.join(place, incidence.place());
        }
    }
    let mut connected: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, link) in links.iter().enumerate() {
        connected.entry(sets.lowest(reach.place(link.sender))).or_default().push(index);
    }
    connected.into_values().collect()
}

impl Island {
    pub fn whole(links: &[SiteLink], reach: Arc<SiteReach>) -> Self {
        Self { links: (0..links.len()).collect(), reach }
    }

    /// The islands of the whole site that `self` is.
    pub fn split(&self, paths: &RadioPaths, links: &[SiteLink]) -> Result<Vec<Self>, Error> {
        let parts = connected_links(links, &self.reach);
        if parts.len() == 1 {
            return Ok(vec![self.clone()]);
        }
        let mut islands = Vec::new();
        for part in parts {
            let own: Vec<SiteLink> = part.iter().map(|&link| links[link]).collect();
            islands.push(Self { links: part, reach: Arc::new(SiteReach::new(paths, &own)?) });
        }
        Ok(islands)
    }
}
