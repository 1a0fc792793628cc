//! The limits on a site's values.

use effcap_model::units::Seconds;
use effcap_model::{Error, Network, Traffic};

use super::description::{LinkModel, SiteSettings};
use super::flow::{Flow, Pattern, Periodic};
use super::radio::{BurstSize, GridAlignment, OfferedLoad, Radio, RadioKind};
use super::technology::{Phy, WIFI_WIDTHS};
use crate::checks::{between, invalid};
use crate::time::{exact_ticks, ticks};

/// The limit on a countdown, in seconds. With the limit on a run, times then fit an event's key.
const LONGEST_COUNTDOWN: f64 = 1e4;
/// The limit on the packets or spells of a link in a second.
const MOST_ARRIVALS: f64 = 1e8;
/// A real frame must be noticed well before it ends.
const LONGEST_REAL_SENSING: Seconds = Seconds(20e-6);
/// In bits a second.
pub(crate) const LEAST_LOAD: f64 = 1e-3;

fn check_time(parameter: &'static str, time: Seconds, least: f64) -> Result<(), Error> {
    between(parameter, time.0, least, 1.0)?;
    exact_ticks(parameter, time).map(drop)
}

pub(crate) fn check_settings(settings: &SiteSettings) -> Result<(), Error> {
    check_time("slot", settings.slot, 1e-9)?;
    check_time("sensing_time", settings.sensing_time, 1e-9)?;
    check_time("ack_timeout", settings.ack_timeout, 0.0)?;
    between("preamble_threshold", settings.preamble_threshold.0, 1e-30, 1e6)?;
    between("required_sinr", settings.required_sinr.0, -100.0, 200.0)?;
    between("bandwidth", settings.bandwidth.0, 1.0, 1e12)?;
    between("noise_density", settings.noise_density.0, 1e-30, 1e-3)?;
    between("negligible_share", settings.negligible_share, 0.0, 0.5)?;
    match settings.link_model {
        LinkModel::Fixed => Ok(()),
        LinkModel::Adaptive { margin } => between("link_margin", margin.0, 0.0, 100.0),
    }
}

/// Checks what every radio has.
pub(crate) fn check_radio(radio: &Radio, settings: &SiteSettings) -> Result<(), Error> {
    if radio.name.is_empty() {
        return Err(invalid("name", "is empty"));
    }
    if let Some(position) = radio.position {
        for (parameter, coordinate) in
            [("x_m", position.x), ("y_m", position.y), ("z_m", position.z)]
        {
            between(parameter, coordinate.0, -1e8, 1e8)?;
        }
        if settings.channel.is_none() {
            return Err(invalid("channel", "is needed to find the losses between positions"));
        }
    }
    between("power", radio.power.0, 1e-15, 1e6)?;
    between("antenna_gain", radio.antenna_gain.0, -100.0, 100.0)?;
    between("noise_figure", radio.noise_figure.0, 0.0, 100.0)?;
    between("threshold", radio.threshold.0, 1e-30, 1e6)?;
    if let Some(required) = radio.required_sinr {
        between("required_sinr", required.0, -100.0, 200.0)?;
        if settings.link_model != LinkModel::Fixed {
            return Err(invalid(
                "required_sinr",
                "follows from the SNR when `link_model` is adaptive",
            ));
        }
    }
    match radio.kind {
        RadioKind::Laa if radio.collision_tx.is_some() => Err(invalid(
            "collision_tx",
            "is for Wi-Fi: a station's burst lasts `tx` whether it fails or not",
        )),
        RadioKind::Wifi if radio.grid.is_some() => {
            Err(invalid("grid", "is for stations: Wi-Fi may start at any time"))
        }
        _ => Ok(()),
    }
}

/// Checks what a radio needs to send.
pub(crate) fn check_sender(radio: &Radio, settings: &SiteSettings) -> Result<(), Error> {
    check_access(radio, settings)?;
    check_bursts(radio)?;
    check_grid(radio)?;
    radio.phy.map_or(Ok(()), |phy| check_phy(radio, phy, settings))?;
    radio.flows.iter().try_for_each(check_flow)?;
    radio.load.map_or(Ok(()), check_load)
}

fn check_phy(radio: &Radio, phy: Phy, settings: &SiteSettings) -> Result<(), Error> {
    if phy.technology.kind() != radio.kind {
        return Err(invalid("technology", "is of another `kind`"));
    }
    between("streams", phy.streams.into(), 1.0, Phy::MAX_STREAMS.into())?;
    between("aggregation", phy.aggregation.into(), 1.0, Phy::MAX_AGGREGATION.into())?;
    if settings.sensing_time > LONGEST_REAL_SENSING {
        return Err(invalid("sensing_time", "must be at most 20 µs on a site with real radios"));
    }
    let highest = phy.levels(settings.bandwidth).len() - 1;
    if phy.mcs.is_some_and(|mcs| mcs as usize > highest) {
        return Err(invalid("mcs", &format!("is above {highest}, the highest of this radio")));
    }
    if radio.kind == RadioKind::Wifi {
        let is_a_width = WIFI_WIDTHS.iter().any(|width| width.0 == settings.bandwidth.0);
        let requirement = "must be 20, 40, 80 or 160 MHz for real Wi-Fi";
        return is_a_width.then_some(()).ok_or_else(|| invalid("bandwidth", requirement));
    }
    check_time("tti", phy.tti, 3e-5)?;
    check_time("harq_delay", phy.harq_delay, 0.0)?;
    let reservation = radio.grid.filter(|grid| grid.alignment == GridAlignment::Reservation);
    if ticks(phy.tti) + reservation.map_or(0, |grid| ticks(grid.period)) > ticks(radio.tx) {
        return Err(invalid("tx", "must hold a `tti` after the longest wait for the `grid`"));
    }
    Ok(())
}

fn check_flow(flow: &Flow) -> Result<(), Error> {
    flow.discard_after.map_or(Ok(()), |age| between("discard_after", age.0, 1e-6, 1e4))?;
    if let Some(Pattern::Periodic(Periodic { packet, phase, jitter, spread })) = flow.pattern {
        between("packet_size", packet.0, 1.0, 1e12)?;
        between("phase", phase.map_or(0.0, |phase| phase.0), 0.0, 1e6)?;
        between("jitter", jitter.deviation, 0.0, 10.0 * jitter.limit)?;
        between("size_spread", spread.deviation, 0.0, 10.0 * spread.limit.min(1.0))?;
    }
    let Some(load) = flow.load else { return Ok(()) };
    let packet = load.packet(flow.pattern.as_ref());
    check_load(OfferedLoad {
        traffic: packet.map_or(load.traffic, |packet| Traffic::Poisson { packet }),
        ..load
    })
}

fn check_access(radio: &Radio, settings: &SiteSettings) -> Result<(), Error> {
    between("window", radio.window.into(), 1.0, Network::MAX_WINDOW.into())?;
    between("attempts", radio.attempts.into(), 1.0, Network::MAX_ATTEMPTS.into())?;
    check_time("defer", radio.defer, 0.0)?;
    if let Some(cap) = radio.max_window.filter(|&cap| cap < radio.window) {
        return Err(invalid("max_window", &format!("is {cap}, below `window` ({})", radio.window)));
    }
    let most = Network::MAX_WINDOW.min((LONGEST_COUNTDOWN / settings.slot.0) as u32);
    if radio.windows().iter().any(|&window| window > most) {
        let requirement = format!(
            "grows past the limit of {most} slots: lower it or `attempts`, or set `max_window`"
        );
        return Err(invalid("window", &requirement));
    }
    Ok(())
}

fn check_bursts(radio: &Radio) -> Result<(), Error> {
    check_time("tx", radio.tx, 1e-9)?;
    check_time("overhead", radio.overhead, 0.0)?;
    if ticks(radio.overhead) >= ticks(radio.tx) {
        return Err(invalid("overhead", "must be shorter than `tx`, or a burst carries no data"));
    }
    if let Some(data) = radio.collision_tx {
        check_time("collision_tx", data, 1e-9)?;
        if ticks(data) > ticks(radio.tx) {
            return Err(invalid(
                "collision_tx",
                "is the frame's part of `tx` in a site, and cannot be longer",
            ));
        }
    }
    match radio.burst_size {
        BurstSize::AtRate(rate) => between("rate", rate.0, 1e-3, 1e15),
        BurstSize::Fixed(bits) => between("burst_size", bits.0, 1e-3, 1e15),
    }
}

fn check_grid(radio: &Radio) -> Result<(), Error> {
    let Some(grid) = radio.grid else { return Ok(()) };
    check_time("grid", grid.period, 1e-9)?;
    if grid.alignment == GridAlignment::Reservation && ticks(grid.period) > ticks(radio.tx) {
        return Err(invalid(
            "grid",
            "is longer than `tx`, so a reservation signal could outlast its burst",
        ));
    }
    grid.offset.map_or(Ok(()), |offset| check_time("grid_offset", offset, 0.0))
}

pub(crate) fn check_load(load: OfferedLoad) -> Result<(), Error> {
    load.traffic.validate()?;
    between("arrival_rate", load.arrival_rate.0, LEAST_LOAD, 1e15)?;
    match load.traffic {
        Traffic::Poisson { packet } if load.arrival_rate.0 > MOST_ARRIVALS * packet.0 => {
            Err(invalid("packet_size", "gives more packets than the limit of 1e8 a second"))
        }
        _ => Ok(()),
    }
}
