//! One radio, from its row and the stage's parameters.

use effcap_model::units::{BitRate, Bits, Decibels, Meters, Seconds, Watts};
use effcap_model::{Error as ModelError, ErrorRate, Traffic};
use effcap_sim::site::{BurstSize, OfferedLoad, Radio, RadioKind, RadioPosition};

use super::access::{station, wifi_sender};
use super::source::{RadioSource, chosen, real};
use crate::base::Value;
use crate::input::attached::nodes;
use crate::vocabulary::Param;
use crate::vocabulary::choices::{LinkModelKind, TrafficKind};

fn has_fixed_rates(source: &RadioSource) -> bool {
    source.point.is(Param::LinkModel, LinkModelKind::Fixed)
}

fn position(source: &mut RadioSource) -> Option<RadioPosition> {
    let [x, y, z] = [nodes::X, nodes::Y, nodes::Z].map(|field| source.cell(&field).map(real));
    Some(RadioPosition::new(Meters(x?), Meters(y?), Meters(z.unwrap_or(0.0))))
}

/// Sets what senders and receivers both have.
pub(super) fn equip(radio: &mut Radio, source: &mut RadioSource) {
    let power = if radio.kind == RadioKind::Laa { Param::LaaPower } else { Param::WifiPower };
    radio.position = position(source);
    radio.power = Watts(source.number(&nodes::POWER, power));
    radio.antenna_gain = Decibels(source.cell(&nodes::ANTENNA_GAIN).map_or(0.0, real));
    radio.noise_figure = Decibels(source.number(&nodes::NOISE_FIGURE, Param::NoiseFigure));
    if has_fixed_rates(source) {
        radio.required_sinr = source.cell(&nodes::REQUIRED_SINR).map(real).map(Decibels);
    }
}

fn burst_size(source: &mut RadioSource) -> BurstSize {
    if let Some(bits) = source.cell(&nodes::BURST_SIZE) {
        return BurstSize::Fixed(Bits(real(bits)));
    }
    if source.cell(&nodes::RATE).is_none() && source.point.has(Param::BurstSize) {
        return BurstSize::Fixed(Bits(real(source.parameter(Param::BurstSize))));
    }
    BurstSize::AtRate(BitRate(source.number(&nodes::RATE, Param::Rate)))
}

pub(super) fn traffic(source: &mut RadioSource) -> Traffic {
    match chosen(source.value(&nodes::TRAFFIC, Param::Traffic)) {
        Some(TrafficKind::Constant) | None => Traffic::Constant,
        Some(TrafficKind::Poisson) => {
            source.read.parameters.insert(Param::DelayOf);
            Traffic::Poisson { packet: Bits(source.number(&nodes::PACKET_SIZE, Param::PacketSize)) }
        }
        Some(TrafficKind::OnOff) => Traffic::OnOff {
            on: Seconds(real(source.parameter(Param::OnTime))),
            off: Seconds(real(source.parameter(Param::OffTime))),
        },
    }
}

fn load(kind: RadioKind, source: &mut RadioSource) -> Option<OfferedLoad> {
    let own = if kind == RadioKind::Laa { Param::LaaArrivalRate } else { Param::WifiArrivalRate };
    let param = if source.point.has(own) { own } else { Param::ArrivalRate };
    let rate = source.value(&nodes::ARRIVAL_RATE, param).number().filter(|it| it.is_finite())?;
    source.read.parameters.insert(Param::DelayBound);
    Some(OfferedLoad::new(traffic(source), BitRate(rate)))
}

/// Whether stations take the channel access of Wi-Fi.
pub(super) fn acts_as_wifi(source: &mut RadioSource) -> bool {
    *source.parameter(Param::LaaAsWifi) == Value::Bool(true)
}

/// A radio with all that it needs to send, but its receivers.
pub(super) fn sender(
    name: &str,
    kind: RadioKind,
    source: &mut RadioSource,
) -> Result<Radio, ModelError> {
    let mut radio = match kind {
        RadioKind::Wifi => wifi_sender(name, source),
        _ if acts_as_wifi(source) => Radio::new(name, kind),
        _ => station(name, source)?,
    };
    equip(&mut radio, source);
    if has_fixed_rates(source) {
        radio.burst_size = burst_size(source);
    }
    radio.per = ErrorRate::new(source.number(&nodes::PER, Param::Per))?;
    radio.load = load(kind, source);
    Ok(radio)
}
