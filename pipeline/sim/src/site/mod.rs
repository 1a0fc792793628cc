//! Sites: networks of individually described radios, which hear some of the others.
//!
//! A [`SiteDescription`] is checked into a [`Deployment`]. Each [`SiteDrop`] of that has its own
//! positions and losses, and runs replications. A [`DropTally`] adds them up for each link, and a
//! [`SiteTally`] for each kind of radio over all drops. Delays too rare for that are reached by
//! [`SiteDrop::plan_late_share`] and [`SiteDrop::plan_largest_load`].
//!
//! ```
//! use effcap_model::units::{BitRate, Bits, Decibels, Seconds};
//! use effcap_model::{QosExponent, Traffic, WifiAccess};
//! use effcap_sim::site::*;
//!
//! // A saturated station, and a laptop that sends packets to its router.
//! let mut cell = Radio::new("cell", RadioKind::Laa);
//! let mut laptop = Radio::new("laptop", RadioKind::Wifi);
//! cell.to.push("phone".into());
//! laptop.to.push("router".into());
//! laptop.apply_access(WifiAccess::Dcf);
//! laptop.load = Some(OfferedLoad::new(Traffic::Poisson { packet: Bits(12e3) }, BitRate(2e6)));
//! let mut site = SiteDescription::default();
//! site.radios = vec![cell, laptop, Radio::new("phone", RadioKind::Laa)];
//! site.radios.push(Radio::new("router", RadioKind::Wifi));
//! for (from, to) in [("cell", "phone"), ("laptop", "router"), ("cell", "laptop")] {
//!     site.losses.push(GivenLoss::new(from, to, Decibels(70.0)));
//! }
//!
//! let drop = Deployment::new(site)?.draw(1, 0)?;
//! let measurement = SiteMeasurement::new(Seconds(10.0))?;
//! let mut tally = DropTally::new(&drop);
//! for index in 0..8 {
//!     tally.add(&drop.run(measurement, index))?;
//! }
//! let laptop = tally.link(1, &[]).expect("the second link");
//! assert_eq!(laptop.condition, QueueCondition::Stable);
//! assert!(laptop.delays.and_then(|delays| delays.mean()).is_some_and(|mean| mean.value < 2e-3));
//!
//! let mut kinds = SiteTally::new(&[QosExponent::new(1e-6)?], None);
//! kinds.add(&tally)?;
//! let stations = kinds.kind(RadioKind::Laa).expect("there is one").pooled;
//! assert!(stations.capacities[0].bits_per_second.value <= stations.throughput.value);
//! # Ok::<(), SiteError>(())
//! ```
//!
//! The rules are in the manual, `docs/site-simulator.md`.
//!
//! # Ordering
//!
//! Time is a whole number of nanoseconds. Within one, transmissions end, then acknowledgements
//! and the data after reservation signals begin, then transmissions are noticed, then data
//! arrives, and last countdowns end. So a start at the very moment of noticing does not happen.
//! Powers are added as whole numbers, and each sender and queue has its own random stream, so no
//! result depends on the order among simultaneous events of one sort. Parts of a site that do not
//! reach each other are played one after another, which changes no result either.

// The floors. Each imports only those above it.
mod input;

mod scene;

mod timetable;

mod traffic;

mod listening;

mod medium;

mod access;

mod exchange;

mod world;

mod results;

mod splitting;

mod rare;

pub use input::description::{GivenLoss, LinkModel, SiteDescription, SiteSettings};
pub use input::error::{SiteError, SiteFault, SitePart, SiteRemark};
#[doc(hidden)]
pub use input::flow::{Flow, PacketTrace, Pattern, Periodic, Scatter};
pub use input::hall::IndoorHall;
pub use input::radio::{
    BurstSize, GridAlignment, OfferedLoad, Radio, RadioKind, RadioPosition, SlotGrid,
};
#[doc(hidden)]
pub use input::technology::{Phy, Technology};
pub use rare::{
    LinkLateShare, LinkTailPlan, LinkTailRun, SiteDoubt, SiteLargestLoad, SiteLoadPlan,
    SiteLoadQuestion, SiteLoadRun, SiteSplitting,
};
pub use results::delays::SiteDelays;
pub use results::drop_tally::DropTally;
pub use results::files::FileThroughput;
pub use results::performance::{LinkPerformance, QueueCondition};
pub use results::run::{SiteMeasurement, SiteRun};
pub use results::site_tally::{KindPerformance, SiteTally, WorstLink};
pub use scene::deployment::Deployment;
pub use scene::drop::{HiddenSender, SiteDrop};
pub use scene::links::SiteLink;
