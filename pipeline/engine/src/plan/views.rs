//! A resolved point in the types of the model and the simulator.

use effcap_model::allocation::{Cell, EnergyAccounting, Objective, Scheme, Split};
use effcap_model::channel::{Channel, Fading, Propagation};
use effcap_model::units::{BitRate, Bits, Decibels, Hertz, Meters, Seconds, Watts, WattsPerHertz};
use effcap_model::{Backoff, DelayModel, Error, ErrorRate, LaaClass, Network, Traffic, WifiAccess};
use effcap_sim::{Protocol, Simulator};

use super::point::{Point, invalid};
use crate::vocabulary::Param;

impl Point {
    fn small(&self, param: Param) -> u32 {
        u32::try_from(self.count(param)).unwrap_or(u32::MAX)
    }

    pub(crate) fn seconds(&self, param: Param) -> Seconds {
        Seconds(self.real(param))
    }

    fn laa_class(&self) -> Option<LaaClass> {
        let classes = [LaaClass::One, LaaClass::Two, LaaClass::Three, LaaClass::Four];
        classes.get((self.count(Param::LaaClass) as usize).checked_sub(1)?).copied()
    }

    pub(super) fn apply_presets(&self, network: &mut Network) {
        if let Some(class) = self.laa_class() {
            class.apply(network);
        }
        let access = match self.choice(Param::WifiAccess) {
            "dcf" => WifiAccess::Dcf,
            "voice" => WifiAccess::Voice,
            "video" => WifiAccess::Video,
            "best-effort" => WifiAccess::BestEffort,
            "background" => WifiAccess::Background,
            _ => return,
        };
        access.apply(network);
    }

    pub(crate) fn network(&self) -> Result<Network, Error> {
        use Param::*;
        let mut network = Network::default();
        self.apply_presets(&mut network);
        let kinds = [
            (&mut network.laa, [LaaNodes, HiddenLaa, LaaWindow, LaaMaxWindow, LaaAttempts, LaaTx, LaaDefer]),
            (&mut network.wifi, [WifiNodes, HiddenWifi, WifiWindow, WifiMaxWindow, WifiAttempts, WifiTx, WifiDefer]),
        ];
        for (nodes, [count, hidden, window, cap, attempts, tx, defer]) in kinds {
            (nodes.count, nodes.hidden, nodes.attempts) = (self.small(count), self.small(hidden), self.small(attempts));
            (nodes.window, nodes.max_window) = (self.small(window), self.has(cap).then(|| self.small(cap)));
            (nodes.tx, nodes.defer) = (self.seconds(tx), self.seconds(defer));
        }
        network.backoff = if self.choice(Param::Backoff) == "fcw" { self::Backoff::Fcw } else { self::Backoff::Vcw };
        (network.slot, network.wifi_collision_tx) = (self.seconds(Slot), Some(self.seconds(WifiCollisionTx)));
        if let Some(longest) =
            self.laa_class().map(self::LaaClass::longest_burst).filter(|&longest| network.laa.tx > longest)
        {
            let class = self.count(Param::LaaClass);
            return Err(invalid(
                LaaTx,
                format!("is longer than {} ms, the limit of `laa_class` {class}", longest.0 * 1e3),
            ));
        }
        network.validate().map(|()| network)
    }

    pub(super) fn shannon_rate(&self) -> BitRate {
        effcap_model::shannon_rate(Hertz(self.real(Param::Bandwidth)), Decibels(self.real(Param::Snr)))
    }

    pub(crate) fn rate(&self) -> BitRate {
        BitRate(self.real(Param::Rate))
    }

    pub(crate) fn error_rate(&self) -> Result<ErrorRate, Error> {
        ErrorRate::new(self.real(Param::Per))
    }

    pub(crate) fn delay_model(&self) -> DelayModel {
        if self.choice(Param::DelayModel) == "paper" { DelayModel::Paper } else { DelayModel::Bound }
    }

    pub(crate) fn traffic(&self) -> Traffic {
        match self.choice(Param::Traffic) {
            "poisson" => Traffic::Poisson { packet: Bits(self.real(Param::PacketSize)) },
            "on-off" => Traffic::OnOff { on: self.seconds(Param::OnTime), off: self.seconds(Param::OffTime) },
            _ => Traffic::Constant,
        }
    }

    pub(crate) fn simulator(&self) -> Result<Simulator, Error> {
        let protocol = if self.choice(Param::Protocol) == "standard" { Protocol::Standard } else { Protocol::Slotted };
        Simulator::new(&self.network()?, protocol, self.count(Param::Seed))
    }

    pub(crate) fn cell(&self) -> Cell {
        let watts = |param| Watts(self.real(param));
        let mut cell = Cell::default();
        (cell.bandwidth, cell.total_power) = (Hertz(self.real(Param::Bandwidth)), watts(Param::TotalPower));
        cell.noise_density = WattsPerHertz(self.real(Param::NoiseDensity));
        cell.noise_figure = Decibels(self.real(Param::NoiseFigure));
        (cell.static_power, cell.idle_power) = (watts(Param::StaticPower), watts(Param::IdlePower));
        cell.amplifier_efficiency = self.real(Param::AmplifierEfficiency);
        cell.energy_accounting = if self.choice(Param::EnergyAccounting) == "paper" {
            EnergyAccounting::Paper
        } else {
            EnergyAccounting::Exact
        };
        cell
    }

    pub(crate) fn scheme(&self) -> Result<Scheme, Error> {
        let split = match self.choice(Param::BandwidthSplit) {
            "continuous" => Split::Continuous,
            "subchannels" if self.has(Param::Subchannels) => Split::Subchannels(self.small(Param::Subchannels)),
            "subchannels" => {
                return Err(invalid(
                    Param::BandwidthSplit,
                    "is \"subchannels\", so `subchannels` must say how many there are",
                ));
            }
            _ => Split::Equal,
        };
        let objective =
            if self.choice(Param::Objective) == "efficiency" { Objective::Efficiency } else { Objective::Capacity };
        let baseline = match self.choice(Param::Scheme) {
            "water-filling" => Scheme::WaterFilling,
            "channel-inversion" => Scheme::ChannelInversion,
            "equal" => Scheme::EqualPower,
            _ => return Ok(Scheme::Proposed(objective, split)),
        };
        if split != Split::Equal {
            let requirement = format!(
                "must be \"equal\" for `scheme` {}: only `proposed` divides the bandwidth",
                self.choice(Param::Scheme)
            );
            return Err(invalid(Param::BandwidthSplit, requirement));
        }
        Ok(baseline)
    }

    /// The channel model, unless a users file gives the path losses.
    pub(crate) fn channel(&self) -> Result<Option<Channel>, Error> {
        let propagation = match self.choice(Param::Channel) {
            "itu-umi" => Propagation::ItuUmi,
            "3gpp-umi" => Propagation::StreetCanyon,
            "3gpp-office" => Propagation::Office,
            _ => return Ok(None),
        };
        Channel::new(propagation, Hertz(self.real(Param::Carrier))).map(Some)
    }

    pub(crate) fn fading(&self) -> Fading {
        if self.choice(Param::Fading) == "rayleigh" { Fading::Rayleigh } else { Fading::None }
    }

    /// The side of the square in which one station's users fall.
    pub(crate) fn cell_side(&self) -> Meters {
        Meters(self.real(Param::Area) / self.real(Param::LaaNodes).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::usage::Usage;
    use crate::vocabulary::Kind;

    #[test]
    fn the_tables_defaults_are_the_librarys() {
        let point = Point::default().resolve(Usage::new(Kind::Allocation, None));
        let mut network = Network::default();
        network.wifi_collision_tx = Some(network.wifi.tx);
        assert_eq!((point.network(), point.cell()), (Ok(network), Cell::default()));
    }
}
