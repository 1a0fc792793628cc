//! Sites: networks of individually described radios.
