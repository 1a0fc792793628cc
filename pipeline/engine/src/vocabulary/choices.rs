//! The names of what parameters choose between.

use effcap_model::allocation::{EnergyAccounting, Objective};
use effcap_model::channel::{Fading, Propagation};
use effcap_model::{Backoff, DelayModel, WifiAccess};
use effcap_sim::site::{GridAlignment, RadioKind, Technology};
use effcap_sim::{DelayOf, Protocol};

use crate::syntax::Choice;

type Options<T> = &'static [(&'static str, T)];

impl Choice for Backoff {
    const OPTIONS: Options<Self> = &[("fcw", Self::Fcw), ("vcw", Self::Vcw)];
}

impl Choice for WifiAccess {
    const OPTIONS: Options<Self> = &[
        ("dcf", Self::Dcf),
        ("voice", Self::Voice),
        ("video", Self::Video),
        ("best-effort", Self::BestEffort),
        ("background", Self::Background),
        ("ap-voice", Self::ApVoice),
        ("ap-video", Self::ApVideo),
        ("ap-best-effort", Self::ApBestEffort),
        ("ap-background", Self::ApBackground),
    ];
}

impl Choice for Protocol {
    const OPTIONS: Options<Self> = &[("slotted", Self::Slotted), ("standard", Self::Standard)];
}

impl Choice for DelayOf {
    const OPTIONS: Options<Self> = &[("bits", Self::Bits), ("packets", Self::Packets)];
}

impl Choice for DelayModel {
    const OPTIONS: Options<Self> = &[("bound", Self::Bound), ("paper", Self::Paper)];
}

impl Choice for Propagation {
    const OPTIONS: Options<Self> = &[
        ("itu-umi", Self::ItuUmi),
        ("3gpp-umi", Self::StreetCanyon),
        ("3gpp-office", Self::Office),
        ("itu-inh", Self::ItuInh),
    ];
}

impl Choice for Fading {
    const OPTIONS: Options<Self> = &[("none", Self::None), ("rayleigh", Self::Rayleigh)];
}

impl Choice for EnergyAccounting {
    const OPTIONS: Options<Self> = &[("exact", Self::Exact), ("paper", Self::Paper)];
}

impl Choice for Objective {
    const OPTIONS: Options<Self> = &[
        ("capacity", Self::Capacity),
        ("efficiency", Self::Efficiency),
        ("proportional", Self::Proportional),
        ("max-min", Self::MaxMin),
        ("power", Self::Power),
    ];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Estimator {
    Auto,
    Direct,
    Cloning,
    Splitting,
}

impl Choice for Estimator {
    const OPTIONS: Options<Self> = &[
        ("auto", Self::Auto),
        ("direct", Self::Direct),
        ("cloning", Self::Cloning),
        ("splitting", Self::Splitting),
    ];
}

/// Traffic without its sizes and times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TrafficKind {
    Constant,
    Poisson,
    OnOff,
    Saturated,
    Periodic,
    Xr,
    Trace,
}

impl Choice for TrafficKind {
    const OPTIONS: Options<Self> = &[
        ("constant", Self::Constant),
        ("poisson", Self::Poisson),
        ("on-off", Self::OnOff),
        ("saturated", Self::Saturated),
        ("periodic", Self::Periodic),
        ("xr", Self::Xr),
        ("trace", Self::Trace),
    ];
}

/// A scheme without its objective and split.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SchemeKind {
    Proposed,
    WaterFilling,
    ChannelInversion,
    EqualPower,
}

impl Choice for SchemeKind {
    const OPTIONS: Options<Self> = &[
        ("proposed", Self::Proposed),
        ("water-filling", Self::WaterFilling),
        ("channel-inversion", Self::ChannelInversion),
        ("equal", Self::EqualPower),
    ];
}

/// A split of the bandwidth without its number of subchannels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SplitKind {
    Equal,
    Continuous,
    Subchannels,
}

impl Choice for SplitKind {
    const OPTIONS: Options<Self> = &[
        ("equal", Self::Equal),
        ("continuous", Self::Continuous),
        ("subchannels", Self::Subchannels),
    ];
}

/// An NR-U station follows the rules of an LAA station, on a finer grid.
impl Choice for RadioKind {
    const OPTIONS: Options<Self> = &[("laa", Self::Laa), ("wifi", Self::Wifi), ("nr-u", Self::Laa)];
}

/// `None` is a generic radio.
impl Choice for Option<Technology> {
    const OPTIONS: Options<Self> = &[
        ("generic", None),
        ("wifi5", Some(Technology::Wifi5)),
        ("wifi6", Some(Technology::Wifi6)),
        ("laa", Some(Technology::Laa)),
        ("nr-u", Some(Technology::NrU)),
    ];
}

fn technologies(kind: RadioKind) -> Vec<&'static str> {
    let fits = |option: &Option<Technology>| option.is_none_or(|it| it.kind() == kind);
    <Option<Technology>>::all().filter(fits).map(Choice::name).collect()
}

pub(super) fn station_technologies() -> Vec<&'static str> {
    technologies(RadioKind::Laa)
}

pub(super) fn wifi_technologies() -> Vec<&'static str> {
    technologies(RadioKind::Wifi)
}

impl Choice for GridAlignment {
    const OPTIONS: Options<Self> = &[("reservation", Self::Reservation), ("gap", Self::Gap)];
}

/// A link model without its margin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LinkModelKind {
    Fixed,
    Adaptive,
}

impl Choice for LinkModelKind {
    const OPTIONS: Options<Self> = &[("fixed", Self::Fixed), ("adaptive", Self::Adaptive)];
}

/// Where an allocation takes its users' capacities from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CapacitySource {
    Analysis,
    Simulation,
}

impl Choice for CapacitySource {
    const OPTIONS: Options<Self> =
        &[("analysis", Self::Analysis), ("simulation", Self::Simulation)];
}

/// A site that places its own radios.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SiteLayout {
    IndoorHall,
}

impl Choice for SiteLayout {
    const OPTIONS: Options<Self> = &[("3gpp-indoor", Self::IndoorHall)];
}

/// What a stage has a row for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    Summary,
    Tail,
    Users,
    Links,
}

impl Choice for RowKind {
    const OPTIONS: Options<Self> = &[
        ("summary", Self::Summary),
        ("tail", Self::Tail),
        ("users", Self::Users),
        ("links", Self::Links),
    ];
}
