//! The site of one point.

use effcap_model::channel::Channel;
use effcap_model::units::{Decibels, Hertz, Watts, WattsPerHertz};
use effcap_model::{Error as ModelError, Traffic};
use effcap_sim::site::{
    Deployment, GivenLoss, IndoorHall, LinkModel, Radio, RadioKind, SiteDescription, SiteError,
    SiteFault, SitePart, SiteSettings,
};

use super::access::wifi_sender;
use super::radio::{acts_as_wifi, equip, sender, traffic};
use super::source::{InputsRead, RadioSource};
use crate::base::{excerpt, printable};
use crate::input::attached::{AttachedTable, losses, nodes};
use crate::plan::grid::Grid;
use crate::plan::point::{Point, invalid};
use crate::vocabulary::Param;
use crate::vocabulary::choices::LinkModelKind;

/// A site that is described, and not yet checked as a whole.
pub(crate) struct SiteBlueprint<'a> {
    grid: &'a Grid,
    point: &'a Point,
    description: SiteDescription,
    /// The stations' traffic, if their largest load is sought.
    pub sought_traffic: Option<Traffic>,
    pub(super) read: InputsRead,
}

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

fn complaint(grid: &Grid, part: SitePart, message: &str) -> ModelError {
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

fn settings(point: &Point) -> Result<SiteSettings, ModelError> {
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
        let (description, read) = Default::default();
        let mut blueprint = Self { grid, point, description, sought_traffic: None, read };
        match grid.table(Param::NodesFile) {
            Some(table) => blueprint.describe_file(table)?,
            None => blueprint.describe_hall()?,
        }
        let has_stations = blueprint.radios().iter().any(|radio| radio.kind == RadioKind::Laa);
        if has_stations && acts_as_wifi(&mut blueprint.source(None)) {
            let pattern = wifi_sender("Wi-Fi", &mut blueprint.source(None));
            blueprint.description.laa_as_wifi = Some(pattern);
        }
        Ok(blueprint)
    }

    pub fn radios(&self) -> &[Radio] {
        &self.description.radios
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

    fn source(&mut self, row: Option<(&'a AttachedTable, usize)>) -> RadioSource<'a, '_> {
        RadioSource { grid: self.grid, point: self.point, row, read: &mut self.read }
    }

    fn sender(
        &mut self,
        name: &str,
        kind: RadioKind,
        row: Option<(&'a AttachedTable, usize)>,
    ) -> Result<Radio, ModelError> {
        let (grid, part) = (self.grid, row.map_or(SitePart::Whole, |row| SitePart::Radio(row.1)));
        if kind == RadioKind::Laa && self.point.has(Param::Violation) {
            let own = traffic(&mut self.source(row));
            if *self.sought_traffic.get_or_insert(own) != own {
                let message = format!(
                    "`{}` has other traffic than the stations before it, and `violation` seeks \
                     one load for all of them",
                    excerpt(name)
                );
                return Err(complaint(grid, part, &message));
            }
            self.read.parameters.insert(Param::DelayBound);
        }
        sender(name, kind, &mut self.source(row))
            .map_err(|error| complaint(grid, part, &error.to_string()))
    }

    fn describe_file(&mut self, table: &'a AttachedTable) -> Result<(), ModelError> {
        self.description.settings = settings(self.point)?;
        for row in 0..table.height() {
            let name = table.text(&nodes::NAME, row);
            let kind = nodes::kind(table, row).unwrap_or(RadioKind::Wifi);
            let to: Vec<String> = nodes::receivers(table, row).map(str::to_owned).collect();
            let mut radio = Radio::new(name, kind);
            if to.is_empty() {
                equip(&mut radio, &mut self.source(Some((table, row))));
            } else {
                radio = self.sender(name, kind, Some((table, row)))?;
                radio.to = to;
            }
            self.description.radios.push(radio);
        }
        Ok(())
    }

    /// Operator `a` has stations, and operator `b` Wi-Fi.
    fn describe_hall(&mut self) -> Result<(), ModelError> {
        let mut cells = [RadioKind::Laa, RadioKind::Wifi].map(IndoorHall::cell);
        for cell in &mut cells {
            let (antenna_gain, noise_figure) = (cell.antenna_gain, cell.noise_figure);
            *cell = self.sender("cell", cell.kind, None)?;
            (cell.antenna_gain, cell.noise_figure) = (antenna_gain, noise_figure);
        }
        self.description = IndoorHall::describe(settings(self.point)?, &cells);
        if self.point.has(Param::NoiseFigure) {
            for radio in &mut self.description.radios {
                radio.noise_figure = Decibels(self.point.real(Param::NoiseFigure));
            }
        }
        Ok(())
    }
}
