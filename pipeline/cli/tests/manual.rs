//! The manual's examples run, and its generated parts are current.
//!
//! In a page, a block marked `title="PATH"` is written to that file, an `sh` block must succeed,
//! and a `console` block must print what it shows. `bash` blocks need more than effcap.

use std::path::Path;
use std::process::Command;

use crate::support::{EFFCAP, Folder, assert_says, files_below, repository};

fn shell(folder: &Folder, script: &str) -> String {
    let path = format!(
        "{}:{}",
        Path::new(EFFCAP).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let output = Command::new("sh")
        .args(["-e", "-c", script])
        .env("PATH", path)
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !complaints.contains("warning"), "{script}\n{complaints}");
    String::from_utf8(output.stdout).unwrap()
}

fn pages() -> Vec<(String, String)> {
    let docs = files_below(&repository().join("docs"))
        .into_iter()
        .map(|(name, bytes)| (format!("docs/{name}"), String::from_utf8(bytes).unwrap()));
    docs.chain([(
        "README.md".to_owned(),
        std::fs::read_to_string(repository().join("README.md")).unwrap(),
    )])
    .collect()
}

#[test]
fn the_examples_of_every_page_run() {
    let mut examples = 0;
    for (name, page) in pages() {
        let folder = Folder::empty();
        for (info, body) in
            page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            match (info, info.split('"').nth(1)) {
                (_, Some(path)) => folder.write(path, body),
                ("sh", _) => drop(shell(&folder, body)),
                ("console", _) => {
                    let joined = body.replace("\\\n", "");
                    let (command, shown) =
                        joined.strip_prefix("$ ").and_then(|body| body.split_once('\n')).unwrap();
                    assert_eq!(shell(&folder, command), shown, "{name}");
                }
                _ => continue,
            }
            examples += 1;
        }
    }
    assert!(examples > 10, "the examples were not found");
}

#[test]
fn the_examples_of_the_help_run() {
    let folder = Folder::empty();
    for command in ["analyze", "simulate", "allocate"] {
        let help = folder
            .command(&format!("{command} --help"))
            .env("COLUMNS", "200")
            .output()
            .unwrap()
            .stdout;
        let examples: Vec<&str> = std::str::from_utf8(&help)
            .unwrap()
            .lines()
            .filter_map(|line| line.strip_prefix("  effcap "))
            .collect();
        assert_eq!(examples.len(), 2);
        examples
            .iter()
            .for_each(|example| assert_says(&folder.ok(example), &["effective_capacity"]));
    }
}

#[test]
fn links_lead_somewhere() {
    let reports = files_below(&repository().join("reports"))
        .into_iter()
        .filter(|(name, _)| name.ends_with(".md"))
        .map(|(name, bytes)| (format!("reports/{name}"), String::from_utf8(bytes).unwrap()));
    for (name, page) in pages().into_iter().chain(reports) {
        for target in page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.starts_with("https:"))
        {
            assert!(
                repository().join(&name).with_file_name(target).exists() || target.is_empty(),
                "{name}: {target}"
            );
        }
    }
}

#[test]
fn the_reference_page_and_the_schema_are_current() {
    let folder = Folder::empty();
    for (command, file) in [
        ("params --format markdown", "docs/reference.md"),
        ("schema", "experiments/manifest.schema.json"),
    ] {
        assert!(
            folder.ok(command) == std::fs::read_to_string(repository().join(file)).unwrap(),
            "run `just reference`"
        );
    }
}

#[test]
fn params_and_completions_know_every_parameter_and_column() {
    let folder = Folder::empty();
    let (params, completions) = (folder.ok("params"), folder.ok("completions bash"));
    assert_says(&completions, &["backoff=fcw", "total_power=", "reproduce"]);
    for command in [
        "analyze",
        "simulate",
        "simulate rows=tail arrival_rate=1Mbps estimator=direct",
        "allocate",
        "allocate rows=users",
    ] {
        for column in folder.rows(command)[0].as_object().unwrap().keys() {
            assert_says(
                &params,
                &[&format!("\n{}", column.trim_end_matches("_low").trim_end_matches("_high"))],
            );
        }
    }
}
