//! One link's traffic and target, from its row and the stage's parameters.

use effcap_model::Traffic;
use effcap_model::units::{BitRate, Bits, Seconds};
use effcap_sim::site::{Flow, OfferedLoad, Pattern, Periodic, RadioKind, Scatter};

use super::source::{RadioSource, chosen, real};
use crate::input::attached::{flows, nodes, users};
use crate::vocabulary::Param;
use crate::vocabulary::choices::TrafficKind;

/// TR 38.838's video: its period and jitter in seconds, and the spread of its sizes.
const XR_PERIOD: f64 = 1.0 / 60.0;
const XR_JITTER: f64 = 2e-3;
const XR_SPREAD: f64 = 0.105;

/// A flow's own delay target.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct FlowTarget {
    pub bound: Option<Seconds>,
    pub violation: Option<f64>,
}

impl FlowTarget {
    pub(super) fn is_given(self) -> bool {
        self.bound.is_some() || self.violation.is_some()
    }
}

/// What a row says of its link.
pub(super) struct DescribedFlow {
    pub flow: Flow,
    /// That of its load, or of a load that is sought.
    pub traffic: Traffic,
    pub target: FlowTarget,
}

fn packet(source: &mut RadioSource) -> Bits {
    source.read.parameters.insert(Param::DelayOf);
    Bits(source.number(&nodes::PACKET_SIZE, Param::PacketSize))
}

/// A row's own rate, or else the stage's. It is infinite for a link that is to be saturated.
fn given_rate(kind: RadioKind, source: &mut RadioSource) -> Option<f64> {
    let own = if kind == RadioKind::Laa { Param::LaaArrivalRate } else { Param::WifiArrivalRate };
    let param = if source.point.has(own) { own } else { Param::ArrivalRate };
    source.value(&nodes::ARRIVAL_RATE, param).number()
}

/// The mean rate of packets of this size, by the row's `period` or rate, or else the stage's.
fn packet_rate(kind: RadioKind, packet: Bits, source: &mut RadioSource) -> Option<f64> {
    let has_own_rate = source.has_cell(&nodes::ARRIVAL_RATE);
    let period = (!has_own_rate).then(|| source.value(&flows::PERIOD, Param::Period).number());
    period.flatten().map(|period| packet.0 / period).or_else(|| given_rate(kind, source))
}

/// Jitter is cut at so many `deviations`, and sizes at this share of their mean.
fn periodic(
    packet: Bits,
    defaults: [f64; 2],
    [deviations, share]: [f64; 2],
    source: &mut RadioSource,
) -> Pattern {
    let jitter = source.value(&flows::JITTER, Param::Jitter).number().unwrap_or(defaults[0]);
    let spread =
        source.value(&flows::SIZE_SPREAD, Param::SizeSpread).number().unwrap_or(defaults[1]);
    Pattern::Periodic(Periodic {
        packet,
        phase: source.value(&flows::PHASE, Param::Phase).number().map(Seconds),
        jitter: Scatter { deviation: jitter, limit: deviations * jitter },
        spread: Scatter { deviation: spread, limit: share },
    })
}

/// A rate gives the size of the frames, unless the row has one itself.
fn xr(kind: RadioKind, source: &mut RadioSource) -> Result<(Pattern, Option<f64>), String> {
    let period = source.value(&flows::PERIOD, Param::Period).number().unwrap_or(XR_PERIOD);
    let has_own_size = source.has_cell(&nodes::PACKET_SIZE);
    let rate =
        (!has_own_size || source.has_cell(&nodes::ARRIVAL_RATE)).then(|| given_rate(kind, source));
    let (frame, rate) = match rate.flatten() {
        Some(rate) if rate.is_finite() && !has_own_size => (Bits(rate * period), rate),
        _ if !has_own_size && !source.grid.is_given(Param::PacketSize) => {
            return Err("`traffic` is xr, which needs an `arrival_rate` or a `packet_size`".into());
        }
        rate => {
            let frame = packet(source);
            (frame, rate.unwrap_or(frame.0 / period))
        }
    };
    source.read.parameters.insert(Param::DelayOf);
    Ok((periodic(frame, [XR_JITTER, XR_SPREAD], [2.0, 0.5], source), Some(rate)))
}

/// Only a row's own rate changes the pace of a trace.
fn trace(source: &mut RadioSource) -> Result<(Pattern, Option<f64>), String> {
    let name = source.cell(&flows::TRACE_FILE).and_then(|cell| cell.text());
    let mut traces = source.row.iter().flat_map(|(table, _)| &table.traces);
    let trace = traces.find(|trace| Some(trace.name.as_str()) == name);
    let packets = trace
        .ok_or("`traffic` is trace, which needs a `trace_file` in a `flows_file`")?
        .packets
        .clone();
    source.read.parameters.insert(Param::DelayOf);
    let rate = source.cell(&nodes::ARRIVAL_RATE).map_or(packets.rate().0, real);
    Ok((Pattern::Trace(packets), Some(rate)))
}

/// A row that names no traffic has what its cells imply, unless the stage gives one.
fn traffic_kind(source: &mut RadioSource) -> Option<TrafficKind> {
    match source.cell(&nodes::TRAFFIC) {
        Some(own) => chosen(own),
        None if source.has_cell(&flows::TRACE_FILE) => Some(TrafficKind::Trace),
        None if source.has_cell(&flows::PERIOD) && !source.grid.is_given(Param::Traffic) => {
            Some(TrafficKind::Periodic)
        }
        None => chosen(source.parameter(Param::Traffic)),
    }
}

fn arrivals(
    kind: RadioKind,
    source: &mut RadioSource,
) -> Result<(Traffic, Option<Pattern>, Option<f64>), String> {
    let (pattern, rate) = match traffic_kind(source) {
        Some(TrafficKind::Saturated) => return Ok((Traffic::Constant, None, None)),
        Some(TrafficKind::Constant) | None => {
            return Ok((Traffic::Constant, None, given_rate(kind, source)));
        }
        Some(TrafficKind::OnOff) => {
            let [on, off] =
                [Param::OnTime, Param::OffTime].map(|it| Seconds(real(source.parameter(it))));
            return Ok((Traffic::OnOff { on, off }, None, given_rate(kind, source)));
        }
        Some(TrafficKind::Poisson) => {
            let packet = packet(source);
            return Ok((Traffic::Poisson { packet }, None, packet_rate(kind, packet, source)));
        }
        Some(TrafficKind::Periodic) => {
            let packet = packet(source);
            let rate = packet_rate(kind, packet, source);
            if rate.is_none() && !source.point.has(Param::Violation) {
                return Err(
                    "`traffic` is periodic, which needs a `period` or an `arrival_rate`".into()
                );
            }
            (periodic(packet, [0.0, 0.0], [6.0, 1.0], source), rate)
        }
        Some(TrafficKind::Xr) => xr(kind, source)?,
        Some(TrafficKind::Trace) => trace(source)?,
    };
    Ok((Traffic::Constant, Some(pattern), rate))
}

/// `is_sought` if the stage seeks the link's largest load. What a saturated link has no use for
/// does not count as read.
pub(super) fn describe(
    kind: RadioKind,
    is_sought: bool,
    source: &mut RadioSource,
) -> Result<DescribedFlow, String> {
    let mut read = Default::default();
    let (traffic, pattern, rate) = arrivals(kind, &mut source.reading_into(&mut read))?;
    let load =
        rate.filter(|rate| rate.is_finite()).map(|rate| OfferedLoad::new(traffic, BitRate(rate)));
    if load.is_none() && !is_sought {
        if rate.is_some() {
            given_rate(kind, source);
        }
        if traffic_kind(&mut source.reading_into(&mut read)) == Some(TrafficKind::Saturated) {
            traffic_kind(source);
        }
        return Ok(DescribedFlow { flow: Flow::default(), traffic, target: FlowTarget::default() });
    }
    source.read.absorb(read);
    let discard_after =
        source.value(&flows::DISCARD_AFTER, Param::DiscardAfter).number().map(Seconds);
    let mut target = FlowTarget::default();
    if !source.point.has(Param::Violation) {
        target.bound = source.cell(&users::DELAY_BOUND).map(real).map(Seconds);
        target.violation = source.cell(&users::VIOLATION).map(real);
    }
    if target.bound.is_none()
        && source.parameter(Param::DelayBound).is_null()
        && target.violation.is_some()
    {
        return Err("`violation` needs a `delay_bound`".to_owned());
    }
    Ok(DescribedFlow { flow: Flow { load, pattern, discard_after }, traffic, target })
}
