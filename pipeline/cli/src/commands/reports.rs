//! The pages of some experiments, with the main report of the whole project.

use effcap_engine::Result;
use effcap_engine::manifest::Manifest;
use effcap_engine::run::published;
use effcap_engine::store::{Cache, Listed, Output, Project, file_sha256, sha256};
use effcap_report::{Judgement, Line, Results, main_report};

pub(super) struct Reports {
    pub outputs: Vec<Output>,
    pub warnings: Vec<String>,
}

/// The hash of each file that was rendered, and the warnings.
type Memo = (Vec<(String, String)>, Vec<String>);

/// The project's experiments, each with its manifest unless that is chosen already or does not parse.
type Others = Vec<(Listed, Option<Manifest>)>;

fn others(chosen: &[Results]) -> Result<Others> {
    let is_chosen =
        |listed: &Listed| !listed.is_extended && chosen.iter().any(|results| results.manifest.name == listed.name);
    Ok(Project
        .experiments()?
        .into_iter()
        .map(|listed| (listed.clone(), Some(listed).filter(|it| !is_chosen(it)).and_then(|it| it.load().ok())))
        .collect())
}

fn results_on_disk(others: &Others) -> Vec<Results<'_>> {
    let manifests =
        others.iter().filter(|(listed, _)| !listed.is_extended).filter_map(|(_, manifest)| manifest.as_ref());
    manifests.filter_map(|manifest| Some(Results::new(manifest, published(&Project, manifest)?))).collect()
}

pub(super) fn surprise(judgement: &Judgement) -> Option<String> {
    let outcome = match judgement.holds {
        _ if judgement.is_as_expected() => return None,
        None => "has no data",
        Some(true) => "holds, but is expected to fail",
        Some(false) => "fails",
    };
    Some(format!("the claim `{}` {outcome} ({}. Result: {})", judgement.claim.name, judgement.test, judgement.evidence))
}

impl Reports {
    /// Other experiments enter the main report with the results that `data/` has for them.
    pub fn render(chosen: &[Results]) -> Result<Self> {
        let others = others(chosen)?;
        Self::render_with(chosen, &others, &results_on_disk(&others))
    }

    fn render_with(chosen: &[Results], others: &Others, on_disk: &[Results]) -> Result<Self> {
        let mut reports = Self { outputs: Vec::new(), warnings: Vec::new() };
        for results in chosen {
            reports.outputs.extend(results.render()?);
            let surprises = results.judge()?.iter().filter_map(surprise).collect::<Vec<_>>();
            reports.warnings.extend(surprises.iter().map(|surprise| format!("{}: {surprise}", results.manifest.name)));
        }
        let lines = others.iter().map(|(listed, manifest)| {
            match chosen.iter().chain(on_disk).find(|results| results.manifest.name == listed.name) {
                _ if listed.is_extended => {
                    Line::Extended(&listed.name, manifest.as_ref().map_or(&listed.name, |it| &it.page.title))
                }
                Some(results) => Line::Done(results),
                None => Line::Pending(&listed.name),
            }
        });
        let lines: Vec<Line> = lines.collect();
        // Manifests from outside stay out of a project's report, unless they are all that it has.
        let visitors: Vec<Line> = chosen.iter().map(Line::Done).collect();
        reports.outputs.push(main_report(if lines.is_empty() { &visitors } else { &lines })?);
        reports.warnings.extend(chosen.iter().flat_map(Results::warnings));
        for line in &lines {
            // A manifest that does not parse must not drop out of the report unnoticed.
            let broken = others.iter().find(|(listed, manifest)| {
                manifest.is_none() && matches!(line, Line::Pending(name) if *name == listed.name)
            });
            reports.warnings.extend(
                broken
                    .and_then(|(listed, _)| listed.load().err())
                    .map(|error| format!("the main report leaves out {error}")),
            );
        }
        Ok(reports)
    }

    /// As [`Reports::render`], but without outputs if this program has rendered just these before
    /// and they are untouched.
    pub fn cached(chosen: &[Results], cache: &Cache) -> Result<Self> {
        let others = others(chosen)?;
        let on_disk = results_on_disk(&others);
        let program = std::env::current_exe()
            .and_then(std::fs::metadata)
            .and_then(|file| Ok((file.len(), file.modified()?)))
            .ok();
        let inputs = |results: &Results| {
            format!(
                "{:?}",
                (
                    &results.manifest.name,
                    &results.manifest.text_hash,
                    results.built.iter().map(|it| &it.entry).collect::<Vec<_>>()
                )
            )
        };
        let texts: Vec<_> =
            others.iter().map(|(listed, manifest)| (listed, manifest.as_ref().map(|it| &it.text_hash))).collect();
        let key = format!(
            "{:?}",
            (
                program,
                chosen.iter().map(inputs).collect::<Vec<_>>(),
                on_disk.iter().map(inputs).collect::<Vec<_>>(),
                texts
            )
        );

        let is_untouched =
            |(path, hash): &(String, String)| file_sha256(&Project.reports().join(path)).as_ref() == Some(hash);
        let has_leftovers = |files: &[(String, String)]| {
            let outputs: Vec<Output> =
                files.iter().map(|file| Output { path: file.0.clone(), text: String::new() }).collect();
            chosen.iter().any(|results| !Project.leftover_figures(&results.manifest.name, &outputs).is_empty())
        };
        if let Some((_, warnings)) = cache
            .recall::<Memo>(&key)
            .filter(|(files, _)| program.is_some() && files.iter().all(is_untouched) && !has_leftovers(files))
        {
            return Ok(Self { outputs: Vec::new(), warnings });
        }
        let reports = Self::render_with(chosen, &others, &on_disk)?;
        let memo: Memo = (
            reports.outputs.iter().map(|output| (output.path.clone(), sha256(output.text.as_bytes()))).collect(),
            reports.warnings.clone(),
        );
        cache.remember(&key, &memo).map(|()| reports)
    }

    /// What is wrong with the files in `reports/`, for each that is not as rendered.
    pub fn stale(&self, chosen: &[Results]) -> Vec<String> {
        let fault = |output: &Output| {
            let path = Project.reports().join(&output.path);
            match std::fs::read(&path) {
                Ok(bytes) if bytes == output.text.as_bytes() => None,
                Ok(_) => Some(format!("{} is stale", path.display())),
                Err(_) => Some(format!("{} is missing", path.display())),
            }
        };
        let leftovers =
            chosen.iter().flat_map(|results| Project.leftover_figures(&results.manifest.name, &self.outputs));
        self.outputs
            .iter()
            .filter_map(fault)
            .chain(leftovers.map(|path| format!("{} is stale: no manifest draws it", path.display())))
            .collect()
    }
}
