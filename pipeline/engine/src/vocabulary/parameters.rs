//! The parameters, in the order of columns and of axes, slowest first.

use std::sync::LazyLock;

use effcap_model::Network;
use effcap_model::allocation::{self, Allocator, Split};
use effcap_model::channel::{self, Propagation};
use effcap_sim::site::{GridAlignment, Phy};

use self::Param::*;
use super::choices::{
    self, CapacitySource, LinkModelKind, RowKind, SchemeKind, SplitKind, TrafficKind,
};
use super::declaration::Fact::{
    self, Absent, Fills, FillsOneOf, Given, In, Lacks, OffSite, OnSite,
};
use super::declaration::Subject::{Queue, Stations, Wifi};
use super::declaration::{Declaration, choice, count, file, flag, real};
use super::domain::TableKind;
use super::kind::GridKind::{Allocation, Analysis, Simulation};
use crate::base::Unit::{
    BitRate, Bits, Decibels, Fraction, Hertz, Meters, PerBit, Seconds, Watts, WattsPerHertz,
};
use crate::syntax::Choice;

/// Makes each row a variant of `Param` and its declaration.
macro_rules! parameters {
    ($($variant:ident => $declaration:expr,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Param {
            $($variant,)*
        }

        pub(super) const ALL: &[Param] = &[$($variant,)*];
        pub(super) static TABLE: LazyLock<Vec<Declaration<Param>>> =
            LazyLock::new(|| vec![$($declaration,)*]);
    };
}

const UNLOADED: [Fact<Param>; 4] =
    [In(Simulation), OffSite, Absent(ArrivalRate), Absent(Violation)];
const NO_QUEUE: &str = "without an `arrival_rate` or a `violation` the simulation has no queue";
const WHOLE_TAIL: &str = "`rows = \"tail\"` gives the whole tail and no capacity";
const NO_DELAY_BOUND: &str = "it needs a `delay_bound`";
const NO_TARGET: [Fact<Param>; 2] = [Absent(DelayBound), Lacks(UsersFile, "delay_bound")];
const GUARANTEED: Fact<Param> = FillsOneOf(UsersFile, &["theta", "delay_bound"]);
const GUARANTEES_GIVEN: &str = "the users file gives every user's `theta` or `delay_bound`";
const THETAS_GIVEN: &str = "the users file gives every user's `theta`";
const NOT_ON_OFF: &str = "it needs `traffic = \"on-off\"`";
const NOT_THE_FILES_TRAFFIC: Fact<Param> = Lacks(NodesFile, "traffic");
const RADIOS_LISTED: &str = "a site has the radios of its `nodes_file` or its `layout`";
const ADAPTIVE: &str = "with `link_model = \"adaptive\"` it follows from each link's SNR";
const USERS_PLACED: &str = "the users file places the users";
const LOSSES_GIVEN: &str = "the users file gives the path losses";
const NOTHING_RANDOM: &str =
    "the users file gives the path losses, and without `fading` nothing is random";

fn by_analysis() -> Fact<Param> {
    Fact::is(CapacityFrom, CapacitySource::Analysis)
}

parameters! {
    LaaNodes => count("laa_nodes", "LAA stations N", 0, Network::MAX_NODES)
        .default("5")
        .unused([OnSite], RADIOS_LISTED)
        .help("LAA stations that hear each other; 0 gives a Wi-Fi-only network. A site counts \
            its own"),
    WifiNodes => count("wifi_nodes", "Wi-Fi nodes M", 0, Network::MAX_NODES)
        .default("5")
        .unused([OnSite], RADIOS_LISTED)
        .help("Wi-Fi nodes that hear each other and the stations. A site counts its own"),
    Backoff => choice("backoff", "Backoff", effcap_model::Backoff::names)
        .default("vcw").about(Stations)
        .help("Whether a station's window stays fixed or doubles after a collision"),
    LaaClass => count("laa_class", "Priority class", 1, 4)
        .preset()
        .help("Preset for `slot`, `laa_defer`, `laa_window` and `laa_max_window`; class 4 \
            also sets 7 attempts; limits `laa_tx`"),
    WifiAccess => choice("wifi_access", "Wi-Fi access", effcap_model::WifiAccess::names)
        .preset()
        .help("Preset for `slot`, `wifi_defer`, `wifi_window`, `wifi_max_window`, \
            `wifi_attempts` and the countdown rule; `ap-` marks an access point's"),
    LaaWindow => count("laa_window", "LAA window", 1, Network::MAX_WINDOW)
        .default("16").about(Stations).beside_presets()
        .help("A station's first counter is drawn below this: a standard's CW plus one"),
    WifiWindow => count("wifi_window", "Wi-Fi window", 1, Network::MAX_WINDOW)
        .default("32").about(Wifi).beside_presets()
        .help("A Wi-Fi node's first counter is drawn below this"),
    LaaMaxWindow => count("laa_max_window", "LAA window cap", 1, Network::MAX_WINDOW)
        .otherwise("no cap").about(Stations).beside_presets()
        .help("Where a station's window stops doubling"),
    WifiMaxWindow => count("wifi_max_window", "Wi-Fi window cap", 1, Network::MAX_WINDOW)
        .otherwise("no cap").about(Wifi).beside_presets()
        .help("Where a Wi-Fi window stops doubling"),
    LaaAttempts => count("laa_attempts", "LAA attempts", 1, Network::MAX_ATTEMPTS)
        .default("6").about(Stations).beside_presets()
        .help("A station's attempts before it drops a packet, the first included"),
    WifiAttempts => count("wifi_attempts", "Wi-Fi attempts", 1, Network::MAX_ATTEMPTS)
        .default("6").about(Wifi).beside_presets()
        .help("A Wi-Fi node's attempts before it drops a packet"),
    Slot => real("slot", "Slot", Seconds, 1e-9, 1.0)
        .default("10 us").beside_presets()
        .help("An idle backoff slot"),
    LaaTx => real("laa_tx", "LAA burst", Seconds, 1e-9, 1.0)
        .default("1 ms").about(Stations).beside_presets()
        .help("The length of a station's burst"),
    WifiTx => real("wifi_tx", "Wi-Fi transmission", Seconds, 1e-9, 1.0)
        .default("1 ms").about(Wifi).beside_presets()
        .help("The length of a successful Wi-Fi transmission, with its acknowledgement"),
    WifiCollisionTx => real("wifi_collision_tx", "Wi-Fi collision", Seconds, 1e-9, 1.0)
        .otherwise("as `wifi_tx`").about(Wifi).beside_presets()
        .help("The length of a collided Wi-Fi transmission"),
    LaaDefer => real("laa_defer", "LAA defer", Seconds, 0.0, 1.0)
        .default("34 us").about(Stations).beside_presets()
        .help("The idle time that a station waits before it counts down"),
    WifiDefer => real("wifi_defer", "Wi-Fi defer", Seconds, 0.0, 1.0)
        .default("50 us").about(Wifi).beside_presets()
        .help("The idle time that a Wi-Fi node waits: DIFS or AIFS"),
    HiddenLaa => count("hidden_laa", "Hidden LAA stations", 0, Network::MAX_NODES)
        .default("0").not_on_sites(RADIOS_LISTED)
        .help("Further stations that disturb without being heard, by the paper's formula; to \
            simulate them, describe a site"),
    HiddenWifi => count("hidden_wifi", "Hidden Wi-Fi nodes", 0, Network::MAX_NODES)
        .default("0").not_on_sites(RADIOS_LISTED)
        .help("Further Wi-Fi nodes that disturb without being heard, by the paper's formula; to \
            simulate them, describe a site"),
    Per => real("per", "Packet error rate", Fraction, 0.0, 0.999_999)
        .default("0").about(Stations)
        .unused([Fills(UsersFile, "per")], "the users file gives every user's `per`")
        .help("The probability that the channel corrupts a collision-free burst: a station's, or \
            on a site any radio's"),
    Rate => real("rate", "Link rate", BitRate, 1e-3, 1e15)
        .otherwise("from `snr`").stages(&[Analysis, Simulation]).about(Stations)
        .rival(Snr, &[Analysis, Simulation])
        .unused([OnSite, Given(BurstSize)], "`burst_size` is given")
        .unused([OnSite, Fact::is(LinkModel, LinkModelKind::Adaptive)], ADAPTIVE)
        .help("The rate during a burst: a station's, or on a site any radio's"),
    Snr => real("snr", "SNR", Decibels, -100.0, 200.0)
        .default("30 dB").stages(&[Analysis, Simulation]).about(Stations)
        .not_on_sites("a site finds each link's SNR itself; give `rate`, or `link_model`")
        .unused([Given(Rate)], "`rate` is given")
        .help("Gives the Shannon rate over `bandwidth`, in place of `rate`"),
    Bandwidth => real("bandwidth", "Bandwidth", Hertz, 1.0, 1e12)
        .default("5 MHz").about(Stations)
        .unused([OffSite, Given(Rate)], "it only turns `snr` into a rate, and `rate` is given")
        .help("The width of the channel"),
    Protocol => choice("protocol", "Protocol", effcap_sim::Protocol::names)
        .default("slotted").stages(&[Simulation]).later_stages(&[Analysis, Allocation])
        .help("The paper's slots, or separate defers with the countdown rules of the standards, \
            which a site always has"),
    Duration => real("duration", "Duration", Seconds, 1e-3, 1e8)
        .default("100 s").stages(&[Simulation])
        .help("The simulated time of a replication; cloning chooses its own"),
    Replications => count("replications", "Replications", 1, 100_000)
        .default("16").stages(&[Simulation])
        .help("Independent runs of each point; sixteen run at once on a core"),
    Seed => count("seed", "Seed", 0, i64::MAX)
        .default("1").stages(&[Simulation, Allocation])
        .unused([Fills(UsersFile, "path_loss_db"), Fact::is(Fading, channel::Fading::None),
            by_analysis(), Fact::is(Verify, false)], NOTHING_RANDOM)
        .help("Names the random streams"),
    Estimator => choice("estimator", "Estimator", choices::Estimator::names)
        .default("auto").stages(&[Simulation])
        .help("Where plain runs (`direct`) are unreliable or miss `precision`, `auto` measures \
            capacity by `cloning` and the share of late bits by `splitting`"),
    Precision => real("precision", "Precision", Fraction, 1e-4, 0.1)
        .default("0.01").stages(&[Simulation]).later_stages(&[Allocation]).about(Stations)
        .unused([In(Allocation), by_analysis(), Fact::is(Verify, false)],
            "an allocation measures only with `capacity_from = \"simulation\"` or `verify`")
        .unused([Fact::is(Estimator, choices::Estimator::Direct)],
            "the direct estimator's precision follows from `duration`")
        .help("The relative half-width to aim for with 16 replications: of a capacity or a \
            largest load, and ten times as much of a share of late bits"),
    Traffic => choice("traffic", "Traffic", TrafficKind::names)
        .default("constant").stages(&[Analysis, Simulation])
        .unused(UNLOADED, NO_QUEUE)
        .help("How bits arrive at a station, or for a link of a site; the last four are for sites"),
    PacketSize => real("packet_size", "Packet size", Bits, 1.0, 1e12)
        .default("1500 B").stages(&[Analysis, Simulation])
        .unused(UNLOADED, NO_QUEUE)
        .unused([Fact::is_not(Traffic, TrafficKind::Poisson), NOT_THE_FILES_TRAFFIC,
            Fact::is_not(Traffic, TrafficKind::Periodic), Fact::is_not(Traffic, TrafficKind::Xr),
            Absent(FlowsFile)], "it needs `traffic = \"poisson\"`, or on a site \"periodic\"")
        .help("The size of a Poisson or periodic packet"),
    OnTime => real("on_time", "Mean time on", Seconds, 1e-6, 1e6)
        .default("10 ms").stages(&[Analysis, Simulation])
        .unused(UNLOADED, NO_QUEUE)
        .unused([Fact::is_not(Traffic, TrafficKind::OnOff), NOT_THE_FILES_TRAFFIC,
            Absent(FlowsFile)], NOT_ON_OFF)
        .help("How long an on-off source stays on, exponentially distributed"),
    OffTime => real("off_time", "Mean time off", Seconds, 1e-6, 1e6)
        .default("10 ms").stages(&[Analysis, Simulation])
        .unused(UNLOADED, NO_QUEUE)
        .unused([Fact::is_not(Traffic, TrafficKind::OnOff), NOT_THE_FILES_TRAFFIC,
            Absent(FlowsFile)], NOT_ON_OFF)
        .help("How long an on-off source stays off, exponentially distributed"),
    ArrivalRate => real("arrival_rate", "Arrival rate", BitRate, 1e-3, 1e15)
        .otherwise("no queue").stages(&[Analysis, Simulation]).about(Queue)
        .unused([In(Analysis), Absent(DelayBound)], "an analysis needs a `delay_bound` with it")
        .unused([In(Analysis), Given(Violation)],
            "with `violation`, the analysis finds the rate itself")
        .help("The mean load on each station, or on each link of a site, Wi-Fi's too; in an \
            analysis it takes the place of `violation`"),
    LaaArrivalRate => real("laa_arrival_rate", "LAA arrival rate", BitRate, 1e-3, 1e15)
        .otherwise("as `arrival_rate`").of_sites()
        .help("The mean load on each link of a site's stations"),
    WifiArrivalRate => real("wifi_arrival_rate", "Wi-Fi arrival rate", BitRate, 1e-3, 1e15)
        .otherwise("as `arrival_rate`").of_sites()
        .help("The mean load on each Wi-Fi link of a site"),
    DelayModel => choice("delay_model", "Delay model", effcap_model::DelayModel::names)
        .default("bound").stages(&[Analysis]).later_stages(&[Allocation]).about(Queue)
        .unused(NO_TARGET, NO_DELAY_BOUND)
        .unused([Fills(UsersFile, "theta")], THETAS_GIVEN)
        .unused([Fact::is(CapacityFrom, CapacitySource::Simulation)], "the delays are measured")
        .help("A bound on the share of late bits, or the paper's optimistic formula"),
    Violation => real("violation", "Violation probability", Fraction, 1e-30, 0.999_999)
        .stages(&[Analysis]).later_stages(&[Simulation, Allocation]).about(Queue)
        .unused(NO_TARGET, NO_DELAY_BOUND)
        .unused([FillsOneOf(UsersFile, &["theta", "violation"])],
            "the users file gives every user's `violation` or `theta`")
        .unused([OnSite, Given(LaaArrivalRate)],
            "with a `laa_arrival_rate`, the simulation measures the late share itself")
        .unused([OnSite, Given(ArrivalRate)],
            "with an `arrival_rate`, the simulation measures the late share itself; \
            `wifi_arrival_rate` loads Wi-Fi alone")
        .unused([In(Simulation), Given(ArrivalRate)],
            "with an `arrival_rate`, the simulation measures the late share itself")
        .unused([In(Simulation), Fact::is(Rows, RowKind::Tail)], WHOLE_TAIL)
        .help("The share of bits that may be later than `delay_bound`; with it, a simulation \
            finds the largest load. `reliability` gives 1 less this"),
    DelayBound => real("delay_bound", "Delay bound", Seconds, 1e-9, 1e6)
        .stages(&[Analysis, Simulation]).later_stages(&[Allocation]).about(Queue)
        .rival(Theta, &[Analysis, Allocation])
        .unused([GUARANTEED], GUARANTEES_GIVEN)
        .unused(UNLOADED, NO_QUEUE)
        .unused([In(Simulation), Fact::is(Rows, RowKind::Tail)], WHOLE_TAIL)
        .help("The delay, queueing included, beyond which a bit is late"),
    DelayOf => choice("delay_of", "Delay of", effcap_sim::DelayOf::names)
        .default("bits").stages(&[Simulation]).about(Queue)
        .unused(UNLOADED, NO_QUEUE)
        .help("Whether delays are counted over bits, or over packets by their last bit"),
    NodesFile => file("nodes_file", "Nodes file", TableKind::Nodes)
        .otherwise("no site").stages(&[Simulation])
        .rival(Layout, &[Simulation])
        .help("A CSV, workbook or Parquet file of radios, which makes the simulation a site"),
    LossesFile => file("losses_file", "Losses file", TableKind::Losses)
        .otherwise("from positions").stages(&[Simulation])
        .unused([Absent(NodesFile)], "it needs a `nodes_file`")
        .help("A file of measured or ray-traced losses between a site's radios"),
    FlowsFile => file("flows_file", "Flows file", TableKind::Flows)
        .otherwise("the nodes file's `to`").stages(&[Simulation])
        .unused([Absent(NodesFile)], "it needs a `nodes_file`")
        .help("A file of a site's links, each with its traffic and its delay target"),
    Period => real("period", "Period", Seconds, 1e-8, 1e6)
        .otherwise("from `arrival_rate`").of_sites()
        .help("The time from one periodic packet to the next, or the mean gap of Poisson packets"),
    Phase => real("phase", "Phase", Seconds, 0.0, 1e6)
        .otherwise("drawn in each replication").of_sites()
        .help("When a periodic flow's first packet comes"),
    Jitter => real("jitter", "Jitter", Seconds, 0.0, 1e3)
        .otherwise("0; 2 ms for `xr`").of_sites()
        .help("The standard deviation of a periodic packet's arrival"),
    SizeSpread => real("size_spread", "Spread of sizes", Fraction, 0.0, 1.0)
        .otherwise("0; 10.5% for `xr`").of_sites()
        .help("The standard deviation of a periodic packet's size, over its mean"),
    DiscardAfter => real("discard_after", "Discard after", Seconds, 1e-6, 1e4)
        .otherwise("never").of_sites()
        .help("At the start of a burst or a TTI, data older than this is lost"),
    LaaTechnology => choice("laa_technology", "Stations' technology", choices::station_technologies)
        .otherwise("`generic`").of_sites()
        .help("The standard of a site's stations that have no `technology`; `generic` is ideal"),
    WifiTechnology => choice("wifi_technology", "Wi-Fi technology", choices::wifi_technologies)
        .otherwise("`generic`").of_sites()
        .help("The standard of a site's Wi-Fi radios that have no `technology`; `generic` is ideal"),
    Streams => count("streams", "Spatial streams", 1, Phy::MAX_STREAMS)
        .otherwise("2").of_sites()
        .help("Multiplies a real radio's rates, and the SINR that each needs"),
    Mcs => count("mcs", "MCS", 0, 14)
        .otherwise("rate control").of_sites()
        .help("A fixed level for real radios, counted from 0"),
    Aggregation => count("aggregation", "Aggregation", 1, Phy::MAX_AGGREGATION)
        .otherwise("64 for `wifi5`, 256 for `wifi6`").of_sites()
        .help("The most MPDUs in a burst of real Wi-Fi"),
    Rts => flag("rts", "RTS/CTS")
        .otherwise("false").of_sites()
        .help("Whether RTS and CTS go before each burst of real Wi-Fi"),
    Capture => flag("capture", "Capture")
        .otherwise("false").of_sites()
        .help("Whether real Wi-Fi that is reading a frame can turn to a later one"),
    Tti => real("tti", "TTI", Seconds, 3e-5, 1.0)
        .otherwise("1 ms for `laa`, 500 us for `nr-u`").of_sites()
        .help("A real station's slot of data"),
    HarqDelay => real("harq_delay", "HARQ delay", Seconds, 0.0, 1.0)
        .otherwise("7 ms for `laa`, 2 ms for `nr-u`").of_sites()
        .help("From the end of a failed TTI until its data may go again"),
    Layout => choice("layout", "Layout", choices::SiteLayout::names)
        .otherwise("no site").of_sites()
        .help("A site that places its own radios in each drop: the indoor hall of TR 36.889, with \
            18 dBm, 20 MHz and the channel `itu-inh`"),
    LaaAsWifi => flag("laa_as_wifi", "LAA as Wi-Fi")
        .default("false").of_sites()
        .help("Whether a site's stations take the threshold, channel access and times of Wi-Fi: \
            the yardstick of TR 36.889"),
    LaaPower => real("laa_power", "LAA power", Watts, 1e-15, 1e6)
        .default("23 dBm").of_sites()
        .help("A station's transmit power"),
    WifiPower => real("wifi_power", "Wi-Fi power", Watts, 1e-15, 1e6)
        .default("23 dBm").of_sites()
        .help("A Wi-Fi radio's transmit power"),
    LaaThreshold => real("laa_threshold", "LAA energy threshold", Watts, 1e-30, 1e6)
        .default("-72 dBm").of_sites()
        .help("The total power from which a station finds the channel busy"),
    WifiThreshold => real("wifi_threshold", "Wi-Fi energy threshold", Watts, 1e-30, 1e6)
        .default("-62 dBm").of_sites()
        .help("The total power from which Wi-Fi finds the channel busy"),
    PreambleThreshold => real("preamble_threshold", "Preamble threshold", Watts, 1e-30, 1e6)
        .default("-82 dBm").of_sites()
        .help("The power from which Wi-Fi hears a single Wi-Fi transmission"),
    SensingTime => real("sensing_time", "Sensing time", Seconds, 1e-9, 1.0)
        .default("4 us").of_sites()
        .help("From the start of a transmission until others notice it"),
    AckTimeout => real("ack_timeout", "Acknowledgement timeout", Seconds, 0.0, 1.0)
        .default("45 us").of_sites()
        .help("What a Wi-Fi sender waits after a failed frame"),
    LinkModel => choice("link_model", "Link model", LinkModelKind::names)
        .default("fixed").of_sites()
        .help("Whether a link's rate and required SINR are given, or follow from its SNR"),
    LinkMargin => real("link_margin", "Link margin", Decibels, 0.0, 100.0)
        .default("3 dB").of_sites()
        .unused([Fact::is(LinkModel, LinkModelKind::Fixed), Lacks(NodesFile, "technology"),
            Absent(LaaTechnology), Absent(WifiTechnology)],
            "it needs `link_model = \"adaptive\"`, or real radios")
        .help("The part of its SNR that an adaptive link keeps in reserve for interference; real \
            radios keep none unless it is given"),
    RequiredSinr => real("required_sinr", "Required SINR", Decibels, -100.0, 200.0)
        .default("10 dB").of_sites()
        .unused([Fact::is(LinkModel, LinkModelKind::Adaptive)], ADAPTIVE)
        .help("The SINR below which a burst fails"),
    BurstSize => real("burst_size", "Burst size", Bits, 1e-3, 1e15)
        .otherwise("from `rate`").of_sites()
        .unused([Fact::is(LinkModel, LinkModelKind::Adaptive)], ADAPTIVE)
        .help("What a full burst carries, in place of `rate`"),
    Overhead => real("overhead", "Overhead", Seconds, 0.0, 1.0)
        .default("0 s").of_sites()
        .help("The part of a burst that carries no data, and that a short burst takes too"),
    LaaAlignment => choice("laa_alignment", "Alignment", GridAlignment::names)
        .default("reservation").of_sites()
        .unused([Absent(LaaGrid), Lacks(NodesFile, "grid"), Lacks(NodesFile, "technology"),
            Absent(LaaTechnology)], "it needs a `laa_grid`")
        .help("Whether a station radiates until its grid's next boundary, or puts off its \
            countdown to end on one"),
    LaaGrid => real("laa_grid", "Slot grid", Seconds, 0.0, 1.0)
        .otherwise("no grid").of_sites()
        .help("The time between the instants at which a station's data may start; 0 for no grid"),
    Users => count("users", "Users", 1, Allocator::MAX_USERS)
        .default("20").stages(&[Allocation])
        .unused([Given(UsersFile)], USERS_PLACED)
        .help("Users dropped at random around the station"),
    UsersFile => file("users_file", "Users file", TableKind::Users)
        .otherwise("random drops").stages(&[Allocation])
        .rival(Users, &[Allocation])
        .help("A CSV, workbook or Parquet file of users, in place of `users`"),
    Channel => choice("channel", "Channel", Propagation::names)
        .default("itu-umi").stages(&[Allocation])
        .later_stages(&[Simulation]).among_simulations_only_sites()
        .unused([Fills(UsersFile, "path_loss_db")], LOSSES_GIVEN)
        .help("The model of path loss and shadowing"),
    Carrier => real("carrier", "Carrier", Hertz, 5e8, 1e11)
        .default("5 GHz").stages(&[Allocation])
        .later_stages(&[Simulation]).among_simulations_only_sites()
        .unused([Fills(UsersFile, "path_loss_db")], LOSSES_GIVEN)
        .help("The carrier frequency"),
    Area => real("area", "Area side", Meters, 1.0, 1e5)
        .default("500 m").stages(&[Allocation])
        .unused([Given(UsersFile)], USERS_PLACED)
        .help("The side of the whole area; a station's users fall in a square of side area/√N"),
    Fading => choice("fading", "Fading", channel::Fading::names)
        .default("none").stages(&[Allocation])
        .help("Small-scale fading, drawn once for each user and drop"),
    NoiseDensity => real("noise_density", "Noise density", WattsPerHertz, 1e-30, 1e-3)
        .default("-174 dBm/Hz").stages(&[Allocation])
        .later_stages(&[Simulation]).among_simulations_only_sites()
        .help("Thermal noise"),
    NoiseFigure => real("noise_figure", "Noise figure", Decibels, 0.0, 100.0)
        .default("0 dB").stages(&[Allocation])
        .later_stages(&[Simulation]).among_simulations_only_sites()
        .help("What a receiver adds to the noise; unless it is given, a `layout` has its own"),
    TotalPower => real("total_power", "Power budget", Watts, 1e-12, 1e6)
        .default("23 dBm").stages(&[Allocation])
        .help("The transmit power to divide"),
    StaticPower => real("static_power", "Static power", Watts, 0.0, 1e6)
        .default("0.1 W").stages(&[Allocation])
        .help("What the station draws at all times"),
    IdlePower => real("idle_power", "Idle power", Watts, 0.0, 1e6)
        .default("0.1 W").stages(&[Allocation])
        .help("What the station draws while it senses the channel"),
    AmplifierEfficiency => real("amplifier_efficiency", "Amplifier efficiency", Fraction, 1e-6, 1.0)
        .default("0.1").stages(&[Allocation])
        .help("The share of the amplifier's power that is radiated"),
    EnergyAccounting =>
        choice("energy_accounting", "Energy accounting", allocation::EnergyAccounting::names)
        .default("exact").stages(&[Allocation])
        .help("The share of time on air from the fixed point, or from the paper's counts"),
    MinRate => real("min_rate", "Least rate", BitRate, 0.0, 1e15)
        .stages(&[Allocation])
        .unused([Fills(UsersFile, "min_rate")], "the users file gives every user's `min_rate`")
        .help("The effective capacity that each user must get"),
    CapacityFrom => choice("capacity_from", "Capacity from", CapacitySource::names)
        .default("analysis").stages(&[]).later_stages(&[Allocation])
        .help("Whether the users' capacities come from the formulas, or are measured"),
    Verify => flag("verify", "Verify")
        .default("false").stages(&[]).later_stages(&[Allocation]).deciding_columns()
        .help("Whether to simulate each served user at its own rate and load, for a `verdict`"),
    Scheme => choice("scheme", "Scheme", SchemeKind::names)
        .default("proposed").stages(&[Allocation])
        .help("The optimum, or a baseline that spends the whole budget"),
    Objective => choice("objective", "Objective", allocation::Objective::names)
        .default("capacity").stages(&[Allocation])
        .help("What `proposed` seeks: the most weighted capacity, that for each joule, \
            proportional or max-min fairness, or the least power; the baselines take no notice"),
    BandwidthSplit => choice("bandwidth_split", "Bandwidth split", SplitKind::names)
        .default("equal").stages(&[Allocation])
        .help("How `proposed` may divide the bandwidth"),
    Subchannels => count("subchannels", "Subchannels", 1, Split::MAX_SUBCHANNELS)
        .stages(&[Allocation])
        .unused([Fact::is_not(BandwidthSplit, SplitKind::Subchannels)],
            "it needs `bandwidth_split = \"subchannels\"`")
        .help("How many equal subchannels there are to hand out"),
    Drops => count("drops", "Drops", 1, 10_000_000)
        .default("1").stages(&[Allocation])
        .later_stages(&[Simulation]).among_simulations_only_sites()
        .unused([Fills(UsersFile, "path_loss_db"), Fact::is(Fading, channel::Fading::None)],
            NOTHING_RANDOM)
        .help("Independent placements of the users, or draws of a site's positions and losses"),
    Rows => choice("rows", "Rows", RowKind::names)
        .default("summary").stages(&[Simulation, Allocation]).deciding_columns()
        .help("`tail` gives a simulation a row for each delay, `links` a site a row for each link, \
            and `users` an allocation a row for each user"),
    Theta => real("theta", "QoS exponent θ", PerBit, 0.0, 1e6)
        .default("0").about(Stations)
        .unused([In(Analysis), Given(DelayBound)], "`delay_bound` sets the QoS")
        .unused([In(Simulation), Fact::is(Rows, RowKind::Tail)], WHOLE_TAIL)
        .unused([Fills(UsersFile, "theta")], THETAS_GIVEN)
        .unused([GUARANTEED], GUARANTEES_GIVEN)
        .unused([In(Allocation), Given(DelayBound)], "`delay_bound` sets the QoS")
        .help("How fast the queue's tail must fall, per bit; 0 asks for nothing"),
}
