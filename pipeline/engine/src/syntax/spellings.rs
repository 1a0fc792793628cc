//! The ways to write each unit.

use self::Conversion::{Decimal, FromDecibels, Times};
use crate::base::Unit;

/// How a number in some unit becomes SI.
#[derive(Debug, Clone, Copy)]
pub(super) enum Conversion {
    /// A power of ten, applied to the digits so that `1000 us` is exactly `1 ms`.
    Decimal(i32),
    Times(f64),
    /// With this many decibels added, to refer them to a watt.
    FromDecibels(f64),
}

/// The usual ones come first.
#[rustfmt::skip]
fn spellings(unit: Unit) -> &'static [(&'static str, Conversion)] {
    match unit {
        Unit::None => &[("", Decimal(0))],
        Unit::Fraction => &[("", Decimal(0)), ("%", Decimal(-2))],
        Unit::PerBit => &[("", Decimal(0)), ("/bit", Decimal(0)), ("1/bit", Decimal(0))],
        Unit::Seconds => &[
            ("s", Decimal(0)), ("ms", Decimal(-3)), ("us", Decimal(-6)), ("ns", Decimal(-9)),
            ("min", Times(60.0)), ("h", Times(3600.0)),
        ],
        Unit::Watts => &[
            ("W", Decimal(0)), ("dBm", FromDecibels(-30.0)), ("mW", Decimal(-3)),
            ("uW", Decimal(-6)), ("kW", Decimal(3)), ("dBW", FromDecibels(0.0)),
        ],
        Unit::WattsPerHertz => &[
            ("dBm/Hz", FromDecibels(-30.0)), ("W/Hz", Decimal(0)), ("mW/Hz", Decimal(-3)),
            ("dBW/Hz", FromDecibels(0.0)),
        ],
        Unit::Hertz => &[
            ("Hz", Decimal(0)), ("kHz", Decimal(3)), ("MHz", Decimal(6)), ("GHz", Decimal(9)),
        ],
        Unit::Meters => &[
            ("m", Decimal(0)), ("km", Decimal(3)), ("cm", Decimal(-2)), ("ft", Times(0.3048)),
            ("mm", Decimal(-3)), ("feet", Times(0.3048)), ("foot", Times(0.3048)),
            ("in", Times(0.0254)), ("inch", Times(0.0254)), ("inches", Times(0.0254)),
        ],
        Unit::Decibels => &[("dB", Decimal(0)), ("dBi", Decimal(0))],
        Unit::Bits => &[
            ("bit", Decimal(0)), ("B", Times(8.0)), ("kbit", Decimal(3)), ("Mbit", Decimal(6)),
            ("kB", Times(8e3)), ("bits", Decimal(0)), ("byte", Times(8.0)), ("bytes", Times(8.0)),
            ("MB", Times(8e6)), ("GB", Times(8e9)), ("Gbit", Decimal(9)),
        ],
        Unit::BitRate => &[
            ("bit/s", Decimal(0)), ("kbit/s", Decimal(3)),
            ("Mbit/s", Decimal(6)), ("Gbit/s", Decimal(9)),
            ("bps", Decimal(0)), ("kbps", Decimal(3)), ("Mbps", Decimal(6)), ("Gbps", Decimal(9)),
            ("b/s", Decimal(0)), ("kb/s", Decimal(3)), ("Mb/s", Decimal(6)), ("Gb/s", Decimal(9)),
        ],
        Unit::BitsPerJoule => &[
            ("bit/J", Decimal(0)), ("kbit/J", Decimal(3)),
            ("Mbit/J", Decimal(6)), ("Gbit/J", Decimal(9)),
        ],
        Unit::Compound(_) => &[],
    }
}

/// Whether the symbol has a `b` or a `B` that stands alone, for bits or for bytes.
fn has_lone_b(symbol: &str) -> bool {
    let lower = symbol.to_lowercase();
    lower.contains('b') && !["bit", "byte", "db"].iter().any(|word| lower.contains(word))
}

/// Case is forgiven, except where it tells bits from bytes or milliwatts from megawatts.
fn spells(typed: &str, symbol: &str) -> bool {
    let mistakes_bytes = has_lone_b(symbol) && symbol.contains('B') != typed.contains('B');
    let mistakes_megawatts = symbol.starts_with("mW") && typed.starts_with('M');
    symbol.eq_ignore_ascii_case(typed) && !mistakes_bytes && !mistakes_megawatts
}

pub(super) fn conversion(unit: Unit, typed: &str) -> Option<Conversion> {
    spellings(unit).iter().find(|(symbol, _)| spells(typed, symbol)).map(|spelling| spelling.1)
}

/// Whether `symbol` is a way to write `unit`.
pub fn is_symbol_of(unit: Unit, symbol: &str) -> bool {
    conversion(unit, symbol).is_some()
}

/// A few symbols, for a message.
pub(super) fn usual_symbols(unit: Unit) -> String {
    let symbols = spellings(unit).iter().map(|spelling| spelling.0).filter(|it| !it.is_empty());
    symbols.take(4).collect::<Vec<_>>().join(", ")
}
