//! The site of one point.

use std::collections::BTreeMap;

use effcap_model::channel::Channel;
use effcap_model::units::{Decibels, Hertz, Watts, WattsPerHertz};
use effcap_model::{Error as ModelError, Traffic};
use effcap_sim::site::{
    Deployment, Flow, GivenLoss, IndoorHall, LinkModel, Radio, RadioKind, SiteDescription,
    SitePart, SiteSettings, Technology,
};

use super::access::wifi_sender;
use super::faults::complaint;
use super::flow::{self, DescribedFlow, FlowTarget};
use super::phy;
use super::radio::{acts_as_wifi, equip, sender};
use super::source::{InputsRead, RadioSource};
use crate::base::{Value, excerpt};
use crate::input::attached::{AttachedTable, losses, nodes};
use crate::plan::grid::Grid;
use crate::plan::point::{Point, invalid};
use crate::plan::site_files::{ListedLink, given_technology, technology, technology_of};
use crate::vocabulary::Param;
use crate::vocabulary::choices::LinkModelKind;

/// `None` for what is in no file.
type TableRow<'a> = Option<(&'a AttachedTable, usize)>;

/// A site that is described, and not yet checked as a whole.
pub(crate) struct SiteBlueprint<'a> {
    grid: &'a Grid,
    point: &'a Point,
    description: SiteDescription,
    /// The stations' traffic, if their largest load is sought.
    pub sought_traffic: Option<Traffic>,
    /// Those that flows have of their own, by the rows of a link's sender and receiver.
    pub targets: BTreeMap<(usize, usize), FlowTarget>,
    pub(super) read: InputsRead,
}

fn settings(grid: &Grid, point: &Point) -> Result<SiteSettings, ModelError> {
    let mut settings = SiteSettings::default();
    settings.slot = point.seconds(Param::Slot);
    settings.sensing_time = point.seconds(Param::SensingTime);
    settings.ack_timeout = point.seconds(Param::AckTimeout);
    settings.preamble_threshold = Watts(point.real(Param::PreambleThreshold));
    settings.bandwidth = Hertz(point.real(Param::Bandwidth));
    settings.noise_density = WattsPerHertz(point.real(Param::NoiseDensity));
    match point.choice(Param::LinkModel)? {
        LinkModelKind::Fixed => settings.required_sinr = Decibels(point.real(Param::RequiredSinr)),
        LinkModelKind::Adaptive => {
            let margin = Decibels(point.real(Param::LinkMargin));
            settings.link_model = LinkModel::Adaptive { margin };
        }
    }
    if grid.is_given(Param::LinkMargin) {
        settings.rate_margin = Decibels(point.real(Param::LinkMargin));
    }
    settings.capture = *point.get(Param::Capture) == Value::Bool(true);
    let carrier = Hertz(point.real(Param::Carrier));
    settings.channel = Some(Channel::new(point.choice(Param::Channel)?, carrier)?);
    Ok(settings)
}

/// `radios` are those of the `nodes` file.
fn given_losses(table: &AttachedTable, nodes: &AttachedTable, radios: &[Radio]) -> Vec<GivenLoss> {
    let rows = nodes::rows_by_name(nodes).ok();
    let loss_in = |row: usize| {
        let names = [losses::FROM, losses::TO].map(|end| table.text(&end, row));
        let ends = names.map(|name| Some(&radios[rows.as_ref()?.find(name)?]));
        let loss = match (table.number(&losses::RSSI, row), ends) {
            (Some(watts), [Some(from), Some(to)]) if watts > 0.0 => {
                10.0 * libm::log10(from.power.0 / watts) + from.antenna_gain.0 + to.antenna_gain.0
            }
            _ => table.number(&losses::LOSS, row).unwrap_or(f64::INFINITY),
        };
        let [from, to] = [0, 1].map(|end| ends[end].map_or(names[end], |radio| &radio.name));
        GivenLoss::new(from, to, Decibels(loss))
    };
    (0..table.height()).map(loss_in).collect()
}

impl<'a> SiteBlueprint<'a> {
    pub fn new(grid: &'a Grid, point: &'a Point) -> Result<Self, ModelError> {
        let (description, targets, read) = Default::default();
        let mut blueprint = Self { grid, point, description, sought_traffic: None, targets, read };
        match grid.table(Param::NodesFile) {
            Some(table) => blueprint.describe_file(table)?,
            None => blueprint.describe_hall()?,
        }
        let has_stations = blueprint.radios().iter().any(|radio| radio.kind == RadioKind::Laa);
        if has_stations && acts_as_wifi(&mut blueprint.source(None)) {
            let technology = blueprint.technology_of_the_yardstick();
            let pattern = wifi_sender("Wi-Fi", technology, &mut blueprint.source(None));
            blueprint.description.laa_as_wifi = Some(pattern);
        }
        Ok(blueprint)
    }

    pub fn radios(&self) -> &[Radio] {
        &self.description.radios
    }

    pub fn flows(&self) -> impl Iterator<Item = &Flow> {
        self.radios().iter().flat_map(|radio| &radio.flows)
    }

    /// Adds the losses, and checks the whole.
    pub fn deploy(mut self) -> Result<Deployment, ModelError> {
        if let Some((table, nodes)) =
            self.grid.table(Param::LossesFile).zip(self.grid.table(Param::NodesFile))
        {
            self.description.losses = given_losses(table, nodes, self.radios());
        }
        Deployment::new(self.description).map_err(|error| self.grid.site_fault(error))
    }

    fn source(&mut self, row: TableRow<'a>) -> RadioSource<'a, '_> {
        RadioSource { grid: self.grid, point: self.point, row, read: &mut self.read }
    }

    /// That of the site's own Wi-Fi, or else Wi-Fi of the stations' generation.
    fn technology_of_the_yardstick(&self) -> Option<Technology> {
        let senders = self.grid.site_files().senders(self.point);
        let of_wifi = senders.iter().find(|sender| sender.0 == RadioKind::Wifi).map(|it| it.1);
        let of_stations = senders.iter().find_map(|sender| sender.1);
        let like_them = of_stations
            .map(|it| if it == Technology::Laa { Technology::Wifi5 } else { Technology::Wifi6 });
        given_technology(self.point, RadioKind::Wifi).or(of_wifi.unwrap_or(like_them))
    }

    /// A complaint about a row of a file, or about the whole site.
    fn fault_in(&self, row: TableRow, message: &str) -> ModelError {
        match row {
            Some((table, row))
                if self.grid.table(Param::FlowsFile).is_some_and(|it| std::ptr::eq(it, table)) =>
            {
                invalid(Param::FlowsFile, table.note_on([row], message).unwrap_or_default())
            }
            _ => complaint(
                self.grid,
                row.map_or(SitePart::Whole, |row| SitePart::Radio(row.1)),
                message,
            ),
        }
    }

    fn flow(
        &mut self,
        sender: &Radio,
        row: TableRow<'a>,
    ) -> Result<(Flow, FlowTarget), ModelError> {
        let is_sought = sender.kind == RadioKind::Laa && self.point.has(Param::Violation);
        let described = flow::describe(sender.kind, is_sought, &mut self.source(row));
        let DescribedFlow { flow, traffic, target } =
            described.map_err(|it| self.fault_in(row, &it))?;
        if is_sought && *self.sought_traffic.get_or_insert(traffic) != traffic {
            let message = format!(
                "`{}` has other traffic than the stations before it, and `violation` seeks one \
                 load for all of them",
                excerpt(&sender.name)
            );
            return Err(self.fault_in(row, &message));
        }
        Ok((flow, target))
    }

    /// Without a flows file, one flow serves all of a sender's links.
    fn sender(
        &mut self,
        name: &str,
        sort: (RadioKind, Option<Technology>),
        row: TableRow<'a>,
        links: &[ListedLink],
    ) -> Result<Radio, ModelError> {
        let described = sender(name, sort, &mut self.source(row));
        let mut radio = described.map_err(|error| self.fault_in(row, &error.to_string()))?;
        let Some((file, (_, from))) = self.grid.table(Param::FlowsFile).zip(row) else {
            radio.flows = vec![self.flow(&radio, row)?.0];
            return Ok(radio);
        };
        for link in links {
            let (flow, target) = self.flow(&radio, link.flow.map(|flow| (file, flow)))?;
            radio.flows.push(flow);
            self.targets.extend(target.is_given().then_some(((from, link.to), target)));
        }
        Ok(radio)
    }

    fn describe_file(&mut self, table: &'a AttachedTable) -> Result<(), ModelError> {
        self.description.settings = settings(self.grid, self.point)?;
        let links = self.grid.site_files().links().unwrap_or_default();
        // A receiver follows the most able of its senders, so that each link can use its own.
        let mut followed = vec![None; table.height()];
        for (row, links) in links.iter().enumerate() {
            let sort =
                nodes::kind(table, row).map(|kind| (technology(table, row, self.point), kind));
            links.iter().for_each(|link| followed[link.to] = followed[link.to].max(sort));
        }
        for (row, links) in links.iter().enumerate() {
            let radio = match nodes::kind(table, row).filter(|_| !links.is_empty()) {
                Some(kind) => self.listed_sender((table, row), kind, links)?,
                None => self.listed_receiver((table, row), followed[row]),
            };
            self.description.radios.push(radio);
        }
        Ok(())
    }

    fn listed_sender(
        &mut self,
        (table, row): (&'a AttachedTable, usize),
        kind: RadioKind,
        links: &[ListedLink],
    ) -> Result<Radio, ModelError> {
        if nodes::technology(table, row).is_none() {
            self.read.parameters.insert(technology_of(kind));
        }
        let (name, sort) =
            (table.text(&nodes::NAME, row), (kind, technology(table, row, self.point)));
        let mut radio = self.sender(name, sort, Some((table, row)), links)?;
        radio.to = links.iter().map(|link| table.text(&nodes::NAME, link.to).to_owned()).collect();
        Ok(radio)
    }

    /// What its row leaves out, it takes from the sender that it has `followed`.
    fn listed_receiver(
        &mut self,
        (table, row): (&'a AttachedTable, usize),
        followed: Option<(Option<Technology>, RadioKind)>,
    ) -> Radio {
        let kind = nodes::kind(table, row).or(followed.map(|it| it.1)).unwrap_or(RadioKind::Wifi);
        let inherited = followed.filter(|it| it.1 == kind).and_then(|it| it.0);
        let technology = nodes::technology(table, row).unwrap_or(inherited);
        let (mut radio, mut source) =
            (Radio::new(table.text(&nodes::NAME, row), kind), self.source(Some((table, row))));
        radio.phy = technology.map(|technology| phy::receiving(technology, &mut source));
        equip(&mut radio, &mut source);
        radio
    }

    /// Operator `a` has stations, and operator `b` Wi-Fi.
    fn describe_hall(&mut self) -> Result<(), ModelError> {
        let mut cells = [RadioKind::Laa, RadioKind::Wifi].map(IndoorHall::cell);
        for cell in &mut cells {
            let (antenna_gain, noise_figure) = (cell.antenna_gain, cell.noise_figure);
            self.read.parameters.insert(technology_of(cell.kind));
            *cell = self.sender(
                "cell",
                (cell.kind, given_technology(self.point, cell.kind)),
                None,
                &[],
            )?;
            (cell.antenna_gain, cell.noise_figure) = (antenna_gain, noise_figure);
        }
        self.description = IndoorHall::describe(settings(self.grid, self.point)?, &cells);
        if self.point.has(Param::NoiseFigure) {
            for radio in &mut self.description.radios {
                radio.noise_figure = Decibels(self.point.real(Param::NoiseFigure));
            }
        }
        Ok(())
    }
}
