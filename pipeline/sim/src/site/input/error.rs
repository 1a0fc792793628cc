//! What is wrong with a site, and what is odd about it.

use std::fmt::{self, Display, Formatter};

use effcap_model::units::{Decibels, Meters};

/// A part of a [`SiteDescription`](crate::site::SiteDescription).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SitePart {
    /// The settings, or the site as a whole.
    Whole,
    /// The radio with this index.
    Radio(usize),
    /// The given loss with this index.
    Loss(usize),
}

/// Why a site cannot be simulated. Its text leaves it to the caller to say where.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum SiteFault {
    /// A value is out of range, contradicts another, or is of no use to the radio's kind.
    Parameter(effcap_model::Error),
    /// Two radios have one name.
    #[non_exhaustive]
    RepeatedName {
        /// The name.
        name: String,
        /// The index of the radio that had it first.
        first: usize,
    },
    /// A receiver, or an end of a loss, is no radio of the site.
    UnknownRadio(String),
    /// A radio is its own receiver, or both ends of a loss.
    ToItself(String),
    /// A radio lists this receiver twice.
    RepeatedReceiver(String),
    /// A loss is given twice in one direction.
    #[non_exhaustive]
    RepeatedLoss {
        /// The index of the loss that came first.
        first: usize,
    },
    /// No radio has a receiver.
    NoLinks,
}

impl Display for SiteFault {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Parameter(error) => error.fmt(out),
            Self::RepeatedName { name, .. } => write!(out, "the name \"{name}\" is used twice"),
            Self::UnknownRadio(name) => write!(out, "no radio has the name \"{name}\""),
            Self::ToItself(name) => write!(out, "`to` leads from \"{name}\" to itself"),
            Self::RepeatedReceiver(name) => write!(out, "`to` lists \"{name}\" twice"),
            Self::RepeatedLoss { .. } => {
                write!(out, "this loss is given twice in the same direction")
            }
            Self::NoLinks => write!(out, "no radio has a receiver in `to`, so nobody transmits"),
        }
    }
}

/// A fault, and where it is.
///
/// ```
/// use effcap_sim::site::{Deployment, Radio, RadioKind, SiteDescription, SitePart};
///
/// let mut site = SiteDescription::default();
/// site.radios.push(Radio::new("laptop", RadioKind::Wifi));
/// site.radios[0].to.push("router".into());
/// let error = Deployment::new(site).unwrap_err();
/// assert_eq!(error.part, SitePart::Radio(0));
/// assert_eq!(error.fault.to_string(), "no radio has the name \"router\"");
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SiteError {
    /// Where it is.
    pub part: SitePart,
    /// What it is.
    pub fault: SiteFault,
}

impl SitePart {
    pub(crate) fn has(self, fault: SiteFault) -> SiteError {
        SiteError { part: self, fault }
    }

    pub(crate) fn refuses(self, error: effcap_model::Error) -> SiteError {
        self.has(SiteFault::Parameter(error))
    }
}

impl From<effcap_model::Error> for SiteError {
    fn from(error: effcap_model::Error) -> Self {
        SitePart::Whole.refuses(error)
    }
}

impl Display for SiteError {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.part {
            SitePart::Whole => self.fault.fmt(out),
            SitePart::Radio(index) => write!(out, "radio {}: {}", index + 1, self.fault),
            SitePart::Loss(index) => write!(out, "loss {}: {}", index + 1, self.fault),
        }
    }
}

impl std::error::Error for SiteError {}

/// Something that a user should know about a drop. Radios are given by index.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum SiteRemark {
    /// A link fails even without interference. Its sender still tries.
    #[non_exhaustive]
    NeverSucceeds {
        /// The link's sender.
        sender: usize,
        /// The name of its receiver.
        to: String,
        /// Its SNR; `None` if the two have neither a loss nor positions.
        snr: Option<Decibels>,
        /// What it needs.
        required_sinr: Decibels,
    },
    /// A Wi-Fi radio sends to a radio of kind LAA, whose acknowledgements have no preamble.
    #[non_exhaustive]
    WifiToStation {
        /// The Wi-Fi radio.
        sender: usize,
        /// The name of its receiver.
        to: String,
    },
    /// This station's reservation signal can leave a burst no time for data.
    EmptyBursts(usize),
    /// This radio neither sends nor receives.
    Unused(usize),
    /// Radios are nearer than the channel model holds for, and count as `least` apart.
    #[non_exhaustive]
    TooNear {
        /// How many pairs.
        pairs: usize,
        /// The model's least distance.
        least: Meters,
    },
    /// Radios that hear or serve each other are farther apart than the channel model holds for.
    #[non_exhaustive]
    TooFar {
        /// How many pairs.
        pairs: usize,
        /// The model's largest distance.
        most: Meters,
    },
    /// Interference over this many paths is too weak to be followed.
    InterferenceLeftOut(usize),
    /// So many pairs that hear or serve each other have heights that the channel model is not for.
    OtherHeights(usize),
}

impl SiteRemark {
    /// What the remark is about.
    pub fn part(&self) -> SitePart {
        match *self {
            Self::NeverSucceeds { sender, .. } | Self::WifiToStation { sender, .. } => {
                SitePart::Radio(sender)
            }
            Self::EmptyBursts(radio) | Self::Unused(radio) => SitePart::Radio(radio),
            Self::TooNear { .. }
            | Self::TooFar { .. }
            | Self::InterferenceLeftOut(_)
            | Self::OtherHeights(_) => SitePart::Whole,
        }
    }
}

impl Display for SiteRemark {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::NeverSucceeds { to, snr: Some(snr), required_sinr, .. } => write!(
                out,
                "the link to \"{to}\" can never succeed: its SNR is {:.1} dB, \
                 and it needs {:.1} dB",
                snr.0, required_sinr.0
            ),
            Self::NeverSucceeds { to, snr: None, .. } => {
                write!(
                    out,
                    "the link to \"{to}\" can never succeed: give a loss, or both radios a position"
                )
            }
            Self::WifiToStation { to, .. } => {
                write!(
                    out,
                    "\"{to}\" is no Wi-Fi radio, so its acknowledgements are heard \
                     by their energy only"
                )
            }
            Self::EmptyBursts(_) => {
                write!(
                    out,
                    "`grid` is longer than `tx` less `overhead`, so some bursts carry no data"
                )
            }
            Self::Unused(_) => {
                write!(out, "this radio neither sends nor receives, and has no effect")
            }
            Self::TooNear { pairs, least } => write!(
                out,
                "`channel` holds from {} m: nearer pairs of radios ({pairs}) \
                 count as that far apart",
                least.0
            ),
            Self::TooFar { pairs, most } => write!(
                out,
                "`channel` holds up to {} m, and is extrapolated for pairs \
                 that hear or serve each other ({pairs})",
                most.0
            ),
            Self::OtherHeights(pairs) => write!(
                out,
                "`channel` is for a mast of about 10 m and a user at 1.5 m; pairs at other heights \
                 ({pairs}) get the same losses, which between low antennas can be 14 dB too little"
            ),
            Self::InterferenceLeftOut(paths) => {
                write!(
                    out,
                    "interference over the weakest paths ({paths}) is left out as negligible"
                )
            }
        }
    }
}
