//! The columns that a site's links and its summary both have.

use crate::base::{Flag, Unit};
use crate::vocabulary::Heading;

pub(super) const OF_CHANNEL: &[Flag] = &[Flag::Reliable];
pub(super) const OF_QUEUE: &[Flag] = &[Flag::DelayReliable];

pub(super) const FILE_THROUGHPUT: Heading =
    Heading::real("file_throughput", "Mean file throughput", Unit::BitRate).help(
        "On a site, the mean of a file's size over its delay; Poisson packets of 10 kB or more are \
         files",
    );

pub(super) const FILE_THROUGHPUT_P50: Heading =
    Heading::real("file_throughput_p50", "Median file throughput", Unit::BitRate)
        .help("The file throughput that half of the files exceed");

pub(super) const FILE_THROUGHPUT_P05: Heading =
    Heading::real("file_throughput_p05", "5th percentile file throughput", Unit::BitRate)
        .help("The file throughput that 95% of the files exceed");

pub(super) const LOST_SHARE: Heading = Heading::real("lost_share", "Share lost", Unit::Fraction)
    .help("On a site, the share of the load that is discarded or runs out of attempts; it is late too");
