//! Who sends to whom on a site, and by which technology, as its files say.

use effcap_sim::site::{IndoorHall, RadioKind, Technology};

use super::point::Point;
use crate::base::{Result, excerpt};
use crate::input::attached::{AttachedTable, flows, nodes};
use crate::vocabulary::Param;

/// A radio's link to one receiver.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ListedLink {
    /// The receiver's row in the nodes file.
    pub to: usize,
    /// Its row in the flows file, if there is one.
    pub flow: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SiteFiles<'a> {
    /// `None` for a layout.
    pub nodes: Option<&'a AttachedTable>,
    pub flows: Option<&'a AttachedTable>,
}

pub(crate) fn technology_of(kind: RadioKind) -> Param {
    if kind == RadioKind::Laa { Param::LaaTechnology } else { Param::WifiTechnology }
}

/// The technology that a point gives to radios of a kind; `None` is generic.
pub(crate) fn given_technology(point: &Point, kind: RadioKind) -> Option<Technology> {
    point.optional::<Option<Technology>>(technology_of(kind)).flatten()
}

/// A radio's own technology, or else that of its kind.
pub(crate) fn technology(nodes: &AttachedTable, row: usize, point: &Point) -> Option<Technology> {
    nodes::technology(nodes, row)
        .unwrap_or_else(|| given_technology(point, nodes::kind(nodes, row)?))
}

impl SiteFiles<'_> {
    /// Each radio's links.
    pub fn links(self) -> Result<Vec<Vec<ListedLink>>> {
        let Some(table) = self.nodes else { return Ok(Vec::new()) };
        let (rows, mut links) = (nodes::rows_by_name(table)?, vec![Vec::new(); table.height()]);
        let Some(file) = self.flows else {
            for (row, links) in links.iter_mut().enumerate() {
                let receivers = nodes::receivers(table, row).filter_map(|name| rows.find(name));
                links.extend(receivers.map(|to| ListedLink { to, flow: None }));
            }
            return Ok(links);
        };
        for flow in 0..file.height() {
            let [from, to] = [flows::FROM, flows::TO].map(|end| {
                let name = file.text(&end, flow);
                rows.find(name)
                    .ok_or_else(|| file.error_in(flow, nodes::unknown_radio(table, name)))
            });
            let (from, to) = (from?, to?);
            let earlier =
                links[from].iter().find_map(|it: &ListedLink| it.flow.filter(|_| it.to == to));
            let complaint = match earlier {
                Some(first) => format!("this link has a flow already, at {}", file.place_of(first)),
                None if from == to => {
                    format!(
                        "`to` leads from \"{}\" to itself",
                        excerpt(file.text(&flows::TO, flow))
                    )
                }
                None => {
                    links[from].push(ListedLink { to, flow: Some(flow) });
                    continue;
                }
            };
            return Err(file.error_in(flow, complaint));
        }
        Ok(links)
    }

    /// Refuses files in which nobody sends, or somebody does without a kind.
    pub fn check(self) -> Result<()> {
        let (Some(table), links) = (self.nodes, self.links()?) else { return Ok(()) };
        let mut senders = (0..links.len()).filter(|&row| !links[row].is_empty()).peekable();
        if senders.peek().is_none() {
            return Err(table.error(
                "no radio has a receiver under `to`, so nobody transmits; or give a `flows_file`",
            ));
        }
        match senders.find(|&row| nodes::kind(table, row).is_none()) {
            Some(row) => {
                Err(table
                    .error_in(row, "a radio that sends needs a `technology` or a `kind`".into()))
            }
            None => Ok(()),
        }
    }

    /// The kind and the technology of each radio that sends.
    pub fn senders(self, point: &Point) -> Vec<(RadioKind, Option<Technology>)> {
        let Some(table) = self.nodes else {
            let cells = |kind| [(kind, given_technology(point, kind)); IndoorHall::CELLS];
            return [RadioKind::Laa, RadioKind::Wifi].map(cells).concat();
        };
        let links = self.links().unwrap_or_default();
        let rows = (0..links.len()).filter(|&row| !links[row].is_empty());
        rows.filter_map(|row| Some((nodes::kind(table, row)?, technology(table, row, point))))
            .collect()
    }
}
