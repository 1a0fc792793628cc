//! `diff` and `reproduce`.

use effcap_engine::base::{Column, EngineError, Result, Unit};
use effcap_engine::dataset::{Comparison, Recipes, Tolerance, Tolerances, Verdict};
use effcap_engine::project::{self, Project, find_dataset};
use effcap_engine::syntax::{quantity, suggest};

use crate::progress::ProgressDisplay;
use crate::terminal::say;

fn conclude(Comparison { verdict, account }: Comparison, failure: &str) -> Result<()> {
    say(account);
    if verdict == Verdict::Drifted { Err(EngineError::Failed(failure.to_owned())) } else { Ok(()) }
}

fn tolerance(text: &str) -> Result<Tolerance, String> {
    match quantity::parse(text, Unit::Fraction)?.value {
        ..0.0 => Err("must not be negative".to_owned()),
        relative => Ok(Tolerance::relative(relative)),
    }
}

/// Each of `asked` is `X` or `COLUMN=X`.
fn tolerances(asked: &[String], columns: &[Column]) -> Result<Tolerances, String> {
    let known = columns.iter().map(|column| column.name.as_str());
    let mut tolerances = Tolerances::default();
    for text in asked {
        let Some((name, number)) = text.split_once('=') else {
            tolerances.default = tolerance(text)?;
            continue;
        };
        if !known.clone().any(|known| known == name) {
            return Err(format!("there is no column `{name}`; {}", suggest(name, known)));
        }
        tolerances.columns.insert(name.to_owned(), tolerance(number)?);
    }
    Ok(tolerances)
}

pub fn diff(project: &Project, old: &str, new: &str, asked: &[String]) -> Result<()> {
    let (old, new) = (find_dataset(project, old)?, find_dataset(project, new)?);
    let tolerances = tolerances(asked, &old.columns)
        .map_err(|message| EngineError::Input(format!("`--tolerance`: {message}")))?;
    conclude(Comparison::of(&old, &new, &tolerances, Recipes::MayDiffer)?, "the datasets differ")
}

pub fn reproduce(project: &Project, name: &str) -> Result<()> {
    let comparison = project::reproduce(&find_dataset(project, name)?, &ProgressDisplay::new())?;
    conclude(comparison, "the dataset does not reproduce")
}
