//! The versions of the product and of its files.

/// The product's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// A hash of the code that computes. It never enters a committed file.
pub const FINGERPRINT: &str = env!("EFFCAP_FINGERPRINT");
/// The format of locks and datasets.
pub const DATA_FORMAT: i64 = 1;

/// The formats differ in which stages a shared or an inherited parameter reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ManifestFormat {
    One,
    Two,
}

impl ManifestFormat {
    pub const ALL: [Self; 2] = [Self::One, Self::Two];
    pub const NEWEST: Self = Self::Two;

    pub fn number(self) -> i64 {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }

    pub fn numbered(number: i64) -> Result<Self, String> {
        let known = Self::ALL.into_iter().find(|format| format.number() == number);
        known.ok_or_else(|| unknown_format(number, Self::NEWEST.number()))
    }
}

/// Refuses a lock or a dataset that this version cannot read.
pub fn check_data_format(format: i64) -> Result<(), String> {
    if format == DATA_FORMAT { Ok(()) } else { Err(unknown_format(format, DATA_FORMAT)) }
}

fn unknown_format(format: i64, newest: i64) -> String {
    if format > newest {
        format!(
            "format {format} is newer than effcap {VERSION} reads (format {newest}): upgrade effcap"
        )
    } else {
        format!("there is no format {format}; expected {newest}")
    }
}
