//! Which parameters a point uses. A parameter that no point of a stage uses is an error.

use super::point::Point;
use crate::input::users::Users;
use crate::vocabulary::Param::*;
use crate::vocabulary::{Kind, Param};

/// Pairs that say the same thing in two ways, and the kinds of stage in which they do.
pub(crate) const RIVALS: [(Param, Param, &[Kind]); 3] = [
    (Rate, Snr, &[Kind::Analysis, Kind::Simulation]),
    (DelayBound, Theta, &[Kind::Analysis]),
    (UsersFile, Param::Users, &[Kind::Allocation]),
];

/// What a users file settles.
#[derive(Debug, Clone, Copy)]
struct File {
    by_distance: bool,
    has_every_theta: bool,
    has_every_per: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Usage {
    pub kind: Kind,
    file: Option<File>,
}

impl Usage {
    pub fn new(kind: Kind, users: Option<&Users>) -> Self {
        let file = users.map(|users| File {
            by_distance: users.by_distance,
            has_every_theta: users.rows.iter().all(|user| user.theta.is_some()),
            has_every_per: users.rows.iter().all(|user| user.per.is_some()),
        });
        Self { kind, file }
    }

    /// Why a point with its defaults filled in has no use for `param`, if it has none.
    pub fn unused_because(self, param: Param, point: &Point) -> Option<&'static str> {
        let is = |param, choice| point.choice(param) == choice;
        let in_file = |holds: fn(File) -> bool| self.file.is_some_and(holds);
        let (analysis, simulation) = (self.kind == Kind::Analysis, self.kind == Kind::Simulation);
        Some(match param {
            Snr if point.has(Rate) => "`rate` is given",
            Bandwidth if point.has(Rate) => "it only turns `snr` into a rate, and `rate` is given",
            Theta if analysis && point.has(DelayBound) => "`delay_bound` sets the QoS",
            Violation | DelayModel if !point.has(DelayBound) => "it needs a `delay_bound`",
            ArrivalRate if analysis && !point.has(DelayBound) => "an analysis needs a `delay_bound` with it",
            ArrivalRate if analysis && point.has(Violation) => "with `violation`, the analysis finds the rate itself",
            DelayBound | Traffic | PacketSize | OnTime | OffTime if simulation && !point.has(ArrivalRate) => {
                "without an `arrival_rate` the simulation has no queue"
            }
            Theta | Estimator | Precision | DelayBound if simulation && is(Rows, "tail") => {
                "`rows = \"tail\"` gives the whole tail and no capacity"
            }
            PacketSize if !is(Traffic, "poisson") => "it needs `traffic = \"poisson\"`",
            OnTime | OffTime if !is(Traffic, "on-off") => "it needs `traffic = \"on-off\"`",
            Precision if is(Estimator, "direct") => "the direct estimator's precision follows from `duration`",
            Subchannels if !is(BandwidthSplit, "subchannels") => "it needs `bandwidth_split = \"subchannels\"`",
            Param::Users | Area if self.file.is_some() => "the users file places the users",
            Channel | Carrier if in_file(|file| !file.by_distance) => "the users file gives the path losses",
            Drops | Seed if in_file(|file| !file.by_distance) && is(Fading, "none") => {
                "the users file gives the path losses, and without `fading` nothing is random"
            }
            Theta if in_file(|file| file.has_every_theta) => "the users file gives every user's `theta`",
            Per if in_file(|file| file.has_every_per) => "the users file gives every user's `per`",
            _ => return None,
        })
    }
}
