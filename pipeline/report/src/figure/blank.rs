//! A figure that the data cannot fill.

use effcap_engine::base::EngineError;

#[derive(Debug)]
pub enum Undrawn {
    /// Why it stays blank, in words that follow "the figure". The data are still good.
    Blank(String),
    Failed(EngineError),
}

pub type Drawn<T> = Result<T, Undrawn>;

impl Undrawn {
    pub fn nothing_to_show() -> Self {
        Self::Blank("selects no values that it can show".to_owned())
    }

    /// Where one row would hide the others.
    pub fn several_rows(place: &str) -> Self {
        let advice = "narrow it with `where`, or draw a `summary` of them";
        Self::Blank(format!("has several rows for one {place}: {advice}"))
    }

    pub fn over_limit(things: &str, limit: usize) -> Self {
        Self::Blank(format!("has more {things} than the limit of {limit}: narrow it with `where`"))
    }
}

impl From<EngineError> for Undrawn {
    fn from(error: EngineError) -> Self {
        Self::Failed(error)
    }
}
