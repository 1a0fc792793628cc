//! `check`.

use effcap_engine::dataset::Dataset;
use effcap_engine::dataset::diff::Verdict;
use effcap_engine::manifest::Manifest;
use effcap_engine::run::{Builder, Built, published};
use effcap_engine::store::{Access, Lock, Project};
use effcap_engine::{Error, Result};
use effcap_report::Results;

use super::compare::{compare, scratch};
use super::reports::{Reports, surprise};
use crate::args::Experiments;
use crate::progress::Bar;
use crate::terminal::{counted, say};

#[derive(Default)]
struct Faults(u64);

impl Faults {
    fn add(&mut self, fault: impl std::fmt::Display) {
        say(fault);
        self.0 += 1;
    }
}

fn check_datasets(manifest: &Manifest, fresh: &[Built], faults: &mut Faults) -> Result<()> {
    let folder = Project.data(&manifest.name);
    let mut locked = match Lock::read(&folder) {
        Ok(lock) => lock.map(|lock| lock.stages).unwrap_or_default(),
        Err(error) => {
            faults.add(error);
            return Ok(());
        }
    };
    for built in fresh {
        let name = format!("{}/{}", manifest.name, built.stage);
        let Some(entry) = locked.remove(&built.stage) else {
            faults.add(format!("{name}: missing: data/ has no dataset for this stage"));
            continue;
        };
        if let Err(error) = entry.open(&folder) {
            faults.add(format!("{name}: {error}"));
        } else if entry.recipe != built.entry.recipe {
            faults.add(format!(
                "{name}: stale: the manifest or a file that it reads has changed since the dataset was written"
            ));
        } else if entry.rows != built.entry.rows && entry.sha256 == built.entry.sha256 {
            faults.add(format!("{name}: its lock has the wrong number of rows"));
        }
        // A dataset that cannot be read has been reported as damaged.
        let compared = Dataset::open(&folder.join(&entry.file))
            .and_then(|committed| compare(&committed, &built.dataset, &manifest.tolerances));
        match compared {
            Ok((Verdict::Drifted, account)) => faults.add(format!("{name}: {account}")),
            Ok((_, account)) => say(format!("{name}: {account}")),
            Err(error) if entry.open(&folder).is_ok() => return Err(error),
            Err(_) => {}
        }
    }
    locked.keys().for_each(|stage| {
        faults.add(format!("{}/{stage}: stale: the manifest no longer has this stage", manifest.name))
    });
    Ok(())
}

pub fn check(selection: &Experiments) -> Result<()> {
    let bar = Bar::new();
    let (_, manifests) = super::load(selection, &bar)?;
    let (_guard, (_folder, cache)) = (Project.guard(Access::Read, &bar)?, scratch()?);
    let builders = manifests.iter().map(|manifest| Builder::new(manifest, &cache, None)).collect::<Result<Vec<_>>>()?;
    let (mut faults, mut claims, mut shown) = (Faults::default(), 0, Vec::new());
    for builder in builders {
        let (manifest, fresh) = (builder.manifest, builder.build(true, &bar)?);
        bar.clear();
        check_datasets(manifest, &fresh, &mut faults)?;
        let fresh = Results::new(manifest, fresh);
        for judgement in fresh.judge()? {
            claims += 1;
            surprise(&judgement).into_iter().for_each(|surprise| faults.add(format!("{}: {surprise}", manifest.name)));
        }
        // Reports must show the committed datasets, which may differ from ours within tolerance.
        shown.push(published(&Project, manifest).map_or(fresh, |built| Results::new(manifest, built)));
    }
    Reports::render(&shown)?.stale(&shown).into_iter().for_each(|fault| faults.add(fault));
    shown.iter().flat_map(Results::warnings).for_each(|warning| faults.add(warning));
    if faults.0 > 0 {
        return Err(Error::Failed(format!("the check found {}", counted(faults.0, "problem"))));
    }
    say(format!(
        "check passed: {}, {} as expected, reports current",
        counted(manifests.len() as u64, "experiment"),
        counted(claims, "claim")
    ));
    Ok(())
}
