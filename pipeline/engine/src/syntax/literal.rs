//! Writing values in TOML, so that they read back exactly.

use super::quantity;
use crate::base::{Unit, Value};

pub fn quoted(text: &str) -> String {
    serde_json::json!(text).to_string().replace('\u{7f}', "\\u007f")
}

pub fn literal(value: &Value, unit: Unit) -> String {
    let text = quantity::write(value, unit);
    if value.text().is_none() && !text.contains(' ') { text } else { quoted(&text) }
}
