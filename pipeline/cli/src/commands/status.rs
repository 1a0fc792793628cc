//! `status`.

use effcap_engine::Result;
use effcap_engine::store::{Access, Lock, Project};
use effcap_report::Results;

use super::reports::Reports;
use super::run::builders;
use crate::args::Experiments;
use crate::progress::Bar;
use crate::terminal::say;

pub fn status(selection: &Experiments) -> Result<()> {
    let bar = Bar::new();
    let (_, manifests) = super::load(selection, &bar)?;
    let (_guard, cache) = (Project.guard(Access::Glance, &bar)?, Project.cache());
    let mut current = Vec::new();
    for builder in builders(&manifests, &cache)? {
        let manifest = builder.manifest;
        let lock = Lock::read_if_sound(&Project.data(&manifest.name))?;
        let pending = |(index, stage): (usize, &effcap_engine::manifest::Stage)| {
            Some(format!("{}/{} {}", manifest.name, stage.name, builder.pending(index, &Project, lock.as_ref())?))
        };
        let mut lines: Vec<String> = manifest.stages.iter().enumerate().filter_map(pending).collect();
        let gone = lock
            .iter()
            .flat_map(|lock| lock.stages.keys())
            .filter(|name| !manifest.stages.iter().any(|stage| stage.name == **name));
        lines.extend(
            gone.map(|name| format!("{}/{name} would be removed: the manifest no longer has it", manifest.name)),
        );
        if lines.is_empty() {
            say(format!("{} is up to date", manifest.name));
            current.push(Results::new(
                manifest,
                (0..manifest.stages.len()).filter_map(|index| builder.get(index).cloned()).collect(),
            ));
        }
        lines.into_iter().for_each(say);
    }
    if current.len() == manifests.len() {
        Reports::render(&current)?
            .stale(&current)
            .iter()
            .for_each(|fault| say(format!("{fault}, and would be rendered again")));
    }
    Ok(())
}
