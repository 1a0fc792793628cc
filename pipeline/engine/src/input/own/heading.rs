//! A column's heading, taken apart into its name and its unit.

use crate::base::{Column, Unit};
use crate::input::sheet::bare;
use crate::syntax::quantity::unit_written;
use crate::syntax::text::plain_symbols;

/// The units that a name may end in without brackets. Others, such as `min`, are words too.
#[rustfmt::skip]
const ENDINGS: [&str; 31] = [
    "dbm/hz", "w/hz", "bit/s", "kbit/s", "mbit/s", "gbit/s", "bit/j", "kbit/j", "mbit/j", "gbit/j",
    "s", "ms", "us", "ns", "w", "mw", "uw", "dbm", "dbw", "db", "hz", "khz", "mhz", "ghz", "m",
    "km", "bps", "kbps", "mbps", "gbps", "%",
];
/// These count only after a known name: `rx_bytes` is better left as it is.
const ENDINGS_OF_SIZES: [&str; 4] = ["bit", "bits", "byte", "bytes"];
pub(super) const INTERVAL_ENDS: [&str; 2] = ["low", "high"];

/// How a heading gives its unit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum HeadingUnit {
    Absent,
    Bracketed(String),
    /// As in `delay_ms`.
    Ending(String),
    /// What stands in brackets is no unit that we know, and stays part of the name.
    Unknown(String),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct OwnHeading {
    /// In lower case, with `_` between its words. It may be empty.
    pub name: String,
    pub label: String,
    pub unit: HeadingUnit,
}

pub(super) fn snake_case(text: &str) -> String {
    let lower = text.to_lowercase();
    let words = lower.split(|sign: char| !sign.is_alphanumeric()).filter(|it| !it.is_empty());
    words.collect::<Vec<_>>().join("_")
}

/// The parameter or result that `text` spells, by its name or else its label.
pub(super) fn known_as<'a>(text: &str, known: &'a [Column]) -> Option<&'a Column> {
    let letters = if text.trim() == "θ" { "theta".to_owned() } else { bare(text) };
    let spells = |words: &str| {
        let own = words.chars().filter(|letter| letter.is_alphanumeric());
        own.flat_map(char::to_lowercase).eq(letters.chars())
    };
    let by_name = known.iter().find(|column| spells(&column.name));
    by_name.or_else(|| known.iter().find(|column| spells(&column.label)))
}

/// A unit as a heading writes it, in the form that follows a number. It may be empty.
pub(super) fn symbol(text: &str) -> Option<String> {
    let text = plain_symbols(text).replace("_per_", "/").replace('_', "/").replace(' ', "");
    let symbol = match text.to_lowercase().as_str() {
        "-" => String::new(),
        "1/bit" => "/bit".to_owned(),
        "percent" | "pct" => "%".to_owned(),
        "sec" | "seconds" => "s".to_owned(),
        _ => text,
    };
    unit_written(&symbol).map(|_| symbol)
}

/// What stands before the brackets that end `text`, and what stands in them.
fn split_brackets(text: &str) -> Option<(&str, &str)> {
    let (before, inner) =
        text.strip_suffix([')', ']', '）', '］'])?.rsplit_once(['(', '[', '（', '［'])?;
    Some((before.trim_end(), inner.trim().trim_start_matches("in ")))
}

/// The longest ending that is a unit, and what stands before it.
fn split_ending<'a>(text: &'a str, known: &[Column]) -> Option<(&'a str, String)> {
    for (offset, _) in text.match_indices(['_', ' ', '/', '.', '-']) {
        let stem = text[..offset].trim_end_matches([' ', ',', '/', '_']);
        let stem = stem.strip_suffix(" in").or(stem.strip_suffix("_in")).unwrap_or(stem);
        let Some(symbol) = symbol(&text[offset + 1..].replace('.', "/")) else { continue };
        let lower = symbol.to_lowercase();
        let is_size = ENDINGS_OF_SIZES.contains(&&*lower) && known_as(stem, known).is_some();
        // In `packets/s`, the ending is only part of a unit.
        let divides = text[offset..].starts_with('/') || stem.ends_with("per");
        if (ENDINGS.contains(&&*lower) || is_size) && !divides && !bare(stem).is_empty() {
            return Some((stem, symbol));
        }
    }
    None
}

fn split_unit<'a>(text: &'a str, known: &[Column]) -> (&'a str, HeadingUnit) {
    if let Some((before, inner)) = split_brackets(text).filter(|it| !bare(it.0).is_empty()) {
        // `(min)` may as well be a minimum.
        return match symbol(inner).filter(|symbol| !symbol.eq_ignore_ascii_case("min")) {
            Some(symbol) => (before, HeadingUnit::Bracketed(symbol)),
            None => (text, HeadingUnit::Unknown(inner.to_owned())),
        };
    }
    match (known_as(text, known), split_ending(text, known)) {
        // A known name may end in its unit, as `path_loss_db` does.
        (Some(whole), Some((_, symbol))) if unit_written(&symbol) == Some(whole.unit) => {
            (text, HeadingUnit::Ending(symbol))
        }
        (None, Some((stem, symbol))) => (stem, HeadingUnit::Ending(symbol)),
        _ => (text, HeadingUnit::Absent),
    }
}

/// What stands before a last word `low` or `high`, and that word.
fn split_end(text: &str) -> Option<(&str, &'static str)> {
    let (before, word) = text.rsplit_once(['_', ' ', '.', '-'])?;
    let end = INTERVAL_ENDS.into_iter().find(|end| end.eq_ignore_ascii_case(word))?;
    Some((before.trim_end(), end))
}

fn label_of(text: &str) -> String {
    let words: Vec<&str> = text.split(|sign: char| sign == '_' || sign.is_whitespace()).collect();
    let label = words.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
    let mut letters = label.chars();
    match letters.next() {
        Some(first) if !label.contains(char::is_uppercase) => {
            format!("{}{}", first.to_ascii_uppercase(), letters.as_str())
        }
        _ => label,
    }
}

impl OwnHeading {
    /// `known` has the parameters and the results.
    pub fn parse(text: &str, known: &[Column]) -> Self {
        let text = text.trim_start_matches(['#', '%', ' ']);
        let (text, outer_end) = split_end(text).map_or((text, None), |it| (it.0, Some(it.1)));
        let (words, unit) = split_unit(text, known);
        let (stem, end) = match split_end(words) {
            Some((stem, end)) if outer_end.is_none() => (stem, Some(end)),
            _ => (words, outer_end),
        };
        let name = known_as(stem, known).map_or_else(|| snake_case(stem), |it| it.name.clone());
        match end {
            Some(end) => {
                let label = label_of(&format!("{stem} {end}"));
                Self { name: format!("{name}_{end}"), label, unit }
            }
            None => Self { name, label: label_of(stem), unit },
        }
    }

    /// The unit of its bare numbers, if it gives one.
    pub fn symbol(&self) -> Option<&str> {
        match &self.unit {
            HeadingUnit::Bracketed(symbol) | HeadingUnit::Ending(symbol) => Some(symbol),
            HeadingUnit::Absent | HeadingUnit::Unknown(_) => None,
        }
    }
}

/// What follows a number that is in `unit` itself.
pub(super) fn si_symbol(unit: Unit) -> &'static str {
    if unit == Unit::PerBit { "/bit" } else { unit.symbol() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Role;
    use crate::vocabulary::Param;

    #[test]
    fn a_heading_gives_a_unit_only_where_that_is_certain() {
        let known: Vec<Column> = Param::all().map(|param| param.column(Role::Axis)).collect();
        for (text, name, symbol) in [
            ("Queue delay [µs]", "queue_delay", Some("us")),
            ("Queue delay in ms", "queue_delay", Some("ms")),
            ("Queue delay（ms）", "queue_delay", Some("ms")),
            ("Neighbours (M)", "neighbours_m", None),
            ("goodput_mbit_s", "goodput", Some("mbit/s")),
            ("goodput_mbps_low", "goodput_low", Some("mbps")),
            ("Link rate high (Mbit/s)", "rate_high", Some("Mbit/s")),
            ("# Wi-Fi nodes M", "wifi_nodes", None),
            ("θ (1/bit)", "theta", Some("/bit")),
            ("packet_size_bytes", "packet_size", Some("bytes")),
            ("loss_pct", "loss", Some("%")),
            ("rx_bytes", "rx_bytes", None),
            ("delay_min", "delay_min", None),
            ("Delay (min)", "delay_min", None),
            ("Rate (MB/s)", "rate_mb_s", None),
            ("packets/s", "packets_s", None),
            ("packets_per_s", "packets_per_s", None),
        ] {
            let heading = OwnHeading::parse(text, &known);
            assert_eq!((heading.name.as_str(), heading.symbol()), (name, symbol), "{text}");
        }
    }
}
