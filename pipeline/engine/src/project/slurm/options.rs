//! The options that may be passed on to `sbatch`.

use crate::base::{EngineError, Result};

const OURS: &str = "effcap sets up the array and its logs itself";
const UNNAMED: &str = "`sbatch` would not name a job for effcap to follow";

struct Reserved {
    long: &'static str,
    short: Option<char>,
    reason: &'static str,
}

const RESERVED: [Reserved; 10] = [
    Reserved { long: "array", short: Some('a'), reason: OURS },
    Reserved { long: "output", short: Some('o'), reason: OURS },
    Reserved { long: "error", short: Some('e'), reason: OURS },
    Reserved { long: "wait", short: Some('W'), reason: OURS },
    Reserved { long: "wrap", short: None, reason: OURS },
    Reserved { long: "quiet", short: Some('Q'), reason: UNNAMED },
    Reserved { long: "test-only", short: None, reason: UNNAMED },
    Reserved { long: "help", short: Some('h'), reason: UNNAMED },
    Reserved { long: "usage", short: None, reason: UNNAMED },
    Reserved { long: "version", short: Some('V'), reason: UNNAMED },
];

/// The short options that take no value, so that another may follow in the same word.
const SWITCHES: &str = "HOsv";

impl Reserved {
    /// `sbatch` takes any start of a long option for the whole.
    fn is_set_by(&self, option: &str) -> bool {
        if let Some(long) = option.strip_prefix("--") {
            let name = long.split('=').next().unwrap_or("");
            return !name.is_empty() && self.long.starts_with(name);
        }
        let mut letters = option.strip_prefix('-').unwrap_or("").chars();
        letters.find(|&letter| !SWITCHES.contains(letter)).is_some_and(|it| Some(it) == self.short)
    }
}

pub(super) fn check_options(options: &[String]) -> Result<()> {
    for option in options {
        if let Some(Reserved { reason, .. }) = RESERVED.iter().find(|it| it.is_set_by(option)) {
            let complaint = format!("the sbatch option `{option}` cannot be passed on: {reason}");
            return Err(EngineError::Input(complaint));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reserved_option_is_refused_in_every_spelling() {
        for option in ["--quiet", "--qui", "-Q", "-vQ", "--arr=1-3", "-a1-3", "--out=x", "--wait"] {
            assert!(check_options(&[option.to_owned()]).is_err(), "{option}");
        }
        for option in
            ["--qos=low", "-qlow", "--wait-all-nodes=1", "-Jalpha", "--cluster=b", "-Mb", "o"]
        {
            assert!(check_options(&[option.to_owned()]).is_ok(), "{option}");
        }
    }
}
