//! Channel-access settings from the standards. A standard's CW is our window minus one.

use crate::network::{Countdown, Network};
use crate::units::Seconds;

const SLOT: Seconds = Seconds(9e-6);

/// A downlink channel-access priority class of LAA and NR-U (TS 37.213).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaaClass {
    /// Defer 25 µs, window 4 to 8.
    One,
    /// Defer 25 µs, window 8 to 16.
    Two,
    /// Defer 43 µs, window 16 to 64.
    Three,
    /// Defer 79 µs, window 16 to 1024, and the 7 attempts that reach it.
    Four,
}

impl LaaClass {
    /// Sets the slot, and the stations' defer, window and window cap.
    ///
    /// ```
    /// let mut network = effcap_model::Network::default();
    /// effcap_model::LaaClass::Three.apply(&mut network);
    /// assert_eq!(network.laa_windows(), [16, 32, 64, 64, 64, 64]);
    /// ```
    pub fn apply(self, network: &mut Network) {
        let (defer, window, max_window) = match self {
            Self::One => (25e-6, 4, 8),
            Self::Two => (25e-6, 8, 16),
            Self::Three => (43e-6, 16, 64),
            Self::Four => (79e-6, 16, 1024),
        };
        network.slot = SLOT;
        network.laa.defer = Seconds(defer);
        network.laa.window = window;
        network.laa.max_window = Some(max_window);
        if self == Self::Four {
            network.laa.attempts = 7;
        }
    }

    /// The longest burst that the class allows.
    pub fn longest_burst(self) -> Seconds {
        Seconds(match self {
            Self::One => 2e-3,
            Self::Two => 3e-3,
            Self::Three | Self::Four => 8e-3,
        })
    }
}

/// Legacy DCF, or an EDCA access category of a Wi-Fi client or access point. All make 7 attempts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WifiAccess {
    /// Defer 34 µs, window 16 to 1024.
    Dcf,
    /// Defer 34 µs, window 4 to 8.
    Voice,
    /// Defer 34 µs, window 8 to 16.
    Video,
    /// Defer 43 µs, window 16 to 1024.
    BestEffort,
    /// Defer 79 µs, window 16 to 1024.
    Background,
    /// An access point's: defer 25 µs, window 4 to 8.
    ApVoice,
    /// An access point's: defer 25 µs, window 8 to 16.
    ApVideo,
    /// An access point's: defer 43 µs, window 16 to 64.
    ApBestEffort,
    /// An access point's: defer 79 µs, window 16 to 1024.
    ApBackground,
}

impl WifiAccess {
    /// Sets the slot, and Wi-Fi's defer, window, window cap, attempts and countdown rule.
    pub fn apply(self, network: &mut Network) {
        let (defer, window, max_window) = match self {
            Self::Dcf => (34e-6, 16, 1024),
            Self::Voice => (34e-6, 4, 8),
            Self::Video => (34e-6, 8, 16),
            Self::BestEffort => (43e-6, 16, 1024),
            Self::Background | Self::ApBackground => (79e-6, 16, 1024),
            Self::ApVoice => (25e-6, 4, 8),
            Self::ApVideo => (25e-6, 8, 16),
            Self::ApBestEffort => (43e-6, 16, 64),
        };
        network.slot = SLOT;
        network.wifi.defer = Seconds(defer);
        network.wifi.window = window;
        network.wifi.max_window = Some(max_window);
        network.wifi.attempts = 7;
        network.wifi_countdown =
            if self == Self::Dcf { Countdown::AfterSlot } else { Countdown::BeforeSlot };
    }

    /// How long the category may hold the channel by default (its TXOP limit), if it has a limit.
    pub fn longest_transmission(self) -> Option<Seconds> {
        match self {
            Self::Voice | Self::ApVoice => Some(Seconds(2.08e-3)),
            Self::Video | Self::ApVideo => Some(Seconds(4.096e-3)),
            _ => None,
        }
    }
}
