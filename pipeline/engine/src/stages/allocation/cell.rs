//! A point's cell and scheme, in the types of the model.

use effcap_model::Error as ModelError;
use effcap_model::allocation::{Cell, Scheme, Split};
use effcap_model::units::{Decibels, Hertz, Watts, WattsPerHertz};

use crate::plan::{Point, invalid};
use crate::vocabulary::Param;
use crate::vocabulary::choices::{SchemeKind, SplitKind};

pub(super) fn cell(point: &Point) -> Result<Cell, ModelError> {
    let mut cell = Cell::default();
    cell.bandwidth = Hertz(point.real(Param::Bandwidth));
    cell.total_power = Watts(point.real(Param::TotalPower));
    cell.noise_density = WattsPerHertz(point.real(Param::NoiseDensity));
    cell.noise_figure = Decibels(point.real(Param::NoiseFigure));
    cell.static_power = Watts(point.real(Param::StaticPower));
    cell.idle_power = Watts(point.real(Param::IdlePower));
    cell.amplifier_efficiency = point.real(Param::AmplifierEfficiency);
    cell.energy_accounting = point.choice(Param::EnergyAccounting)?;
    Ok(cell)
}

fn split(point: &Point) -> Result<Split, ModelError> {
    match point.choice(Param::BandwidthSplit)? {
        SplitKind::Equal => Ok(Split::Equal),
        SplitKind::Continuous => Ok(Split::Continuous),
        SplitKind::Subchannels if point.has(Param::Subchannels) => {
            Ok(Split::Subchannels(point.small_count(Param::Subchannels)))
        }
        SplitKind::Subchannels => Err(invalid(
            Param::BandwidthSplit,
            "is \"subchannels\", so `subchannels` must say how many there are",
        )),
    }
}

pub(super) fn scheme(point: &Point) -> Result<Scheme, ModelError> {
    let split = split(point)?;
    let baseline = match point.choice(Param::Scheme)? {
        SchemeKind::Proposed => {
            return Ok(Scheme::Proposed(point.choice(Param::Objective)?, split));
        }
        SchemeKind::WaterFilling => Scheme::WaterFilling,
        SchemeKind::ChannelInversion => Scheme::ChannelInversion,
        SchemeKind::EqualPower => Scheme::EqualPower,
    };
    if split != Split::Equal {
        let requirement = format!(
            "must be \"equal\" for `scheme` {}: only `proposed` divides the bandwidth",
            point.get(Param::Scheme)
        );
        return Err(invalid(Param::BandwidthSplit, requirement));
    }
    Ok(baseline)
}

#[cfg(test)]
mod tests {
    use effcap_model::Network;

    use super::*;
    use crate::plan::{Cases, Grid};
    use crate::syntax::Place;
    use crate::vocabulary::GridKind;

    #[test]
    fn the_tables_defaults_are_the_librarys() {
        let grid = Grid::new(GridKind::Allocation, Place::default());
        let point = Cases::new(&grid, None).unwrap().get(0).unwrap().point;
        let mut network = Network::default();
        network.wifi_collision_tx = Some(network.wifi.tx);
        assert_eq!((point.network(), cell(&point)), (Ok(network), Ok(Cell::default())));
    }
}
