//! One radio, from its row and the stage's parameters.

use effcap_model::units::{BitRate, Bits, Decibels, Meters, Watts};
use effcap_model::{Error as ModelError, ErrorRate};
use effcap_sim::site::{BurstSize, Phy, Radio, RadioKind, RadioPosition, Technology};

use super::access::{station, wifi_sender};
use super::source::{RadioSource, real, whole};
use crate::base::Value;
use crate::input::attached::nodes;
use crate::vocabulary::Param;
use crate::vocabulary::choices::LinkModelKind;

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
    if has_fixed_rates(source) && radio.phy.is_none() {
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

/// Whether stations take the channel access of Wi-Fi.
pub(super) fn acts_as_wifi(source: &mut RadioSource) -> bool {
    *source.parameter(Param::LaaAsWifi) == Value::Bool(true)
}

/// A radio with all that it needs to send, but its receivers and their flows.
pub(super) fn sender(
    name: &str,
    (kind, technology): (RadioKind, Option<Technology>),
    source: &mut RadioSource,
) -> Result<Radio, ModelError> {
    let mut radio = match kind {
        RadioKind::Wifi => wifi_sender(name, technology, source),
        _ if acts_as_wifi(source) => {
            let mut radio = Radio::new(name, kind);
            radio.phy = technology.map(|technology| {
                let usual = Phy::new(technology);
                Phy {
                    streams: source
                        .outright(&nodes::STREAMS, Param::Streams)
                        .map_or(usual.streams, whole),
                    ..usual
                }
            });
            radio
        }
        _ => station(name, technology, source)?,
    };
    equip(&mut radio, source);
    if has_fixed_rates(source) && technology.is_none() {
        radio.burst_size = burst_size(source);
    }
    radio.per = ErrorRate::new(source.number(&nodes::PER, Param::Per))?;
    Ok(radio)
}
