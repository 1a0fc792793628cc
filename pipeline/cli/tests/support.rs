use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use effcap_engine::base::Value as Cell;
use effcap_engine::base::sha256;
use effcap_engine::dataset::{Dataset, ParquetSink, Sink, TableBuilder};
use serde_json::Value;
use tempfile::TempDir;

pub const EFFCAP: &str = env!("CARGO_BIN_EXE_effcap");

/// A small experiment with a stage of each costly kind, a table made from one, and a page.
pub const STUDY: &str = r#"format = 1
title = "A study"
summary = "The best is {{best}}."

[parameters]
laa_tx = "1 ms"

[stages.theory]
kind = "analysis"
backoff = ["fcw", "vcw"]
theta = [1e-6, 1e-5]

[stages.measured]
kind = "simulation"
theta = [1e-7]
duration = "20 s"
replications = 16

[stages.cell]
kind = "allocation"
users_file = "users.csv"
fading = "rayleigh"
drops = 10

[stages.mean]
kind = "summary"
from = "cell"
columns = ["effective_capacity"]

[figures.capacity]
stage = "theory"
x = "theta"
x_scale = "log"
y = "effective_capacity"

[values]
best = { stage = "theory", column = "effective_capacity", statistic = "max" }

[claims.falls]
statement = "Capacity falls with θ."
stage = "theory"
column = "effective_capacity"
falls_with = "theta"
"#;
pub const USERS: &str = "name,path_loss_db,theta\nnear,95.5,1e-5\nfar,121.25,1e-4\n";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture(name: &str) -> PathBuf {
    repository().join("pipeline/cli/tests/fixtures").join(name)
}

/// The lines of a file in `fixtures/reference`.
pub fn reference_cases(name: &str) -> Vec<Value> {
    let text = fs::read_to_string(fixture(&format!("reference/{name}.jsonl"))).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn typed(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// The parameters of a reference case as arguments, each after a space.
pub fn given(case: &Value) -> String {
    let parameters = case["given"].as_object().unwrap().iter();
    parameters.map(|(key, value)| format!(" '{key}={}'", typed(value))).collect()
}

/// The users of a reference case as a users file.
pub fn users_csv(users: &Value) -> String {
    let header: Vec<&str> = users[0].as_object().unwrap().keys().map(String::as_str).collect();
    let mut text = header.join(",") + "\n";
    for user in users.as_array().unwrap() {
        let cells: Vec<String> = header.iter().map(|&name| typed(&user[name])).collect();
        text += &(cells.join(",") + "\n");
    }
    text
}

#[track_caller]
pub fn assert_close(actual: &Value, expected: f64, tolerance: f64) {
    let number = actual.as_f64().unwrap_or(f64::NAN);
    assert!(
        (number - expected).abs() <= tolerance * expected.abs(),
        "{actual} is not {expected} within {tolerance}"
    );
}

#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "`{phrase}` is not in:\n{text}");
    }
}

/// Every file below a folder, by its relative path.
pub fn files_below(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).into_iter().flatten().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(
                files_below(&entry.path())
                    .into_iter()
                    .map(|(path, bytes)| (format!("{name}/{path}"), bytes)),
            );
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

pub struct Folder(TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A project whose one experiment is `study`.
    pub fn with(manifest: &str) -> Self {
        let folder = Self::empty();
        folder.write("experiments/study.toml", manifest);
        folder.write("experiments/users.csv", USERS);
        folder
    }

    pub fn after_run(manifest: &str) -> Self {
        let folder = Self::with(manifest);
        folder.ok("run");
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn replace(&self, name: &str, old: &str, new: &str) {
        assert_says(&self.read(name), &[old]);
        self.write(name, self.read(name).replace(old, new));
    }

    #[track_caller]
    pub fn edit(&self, old: &str, new: &str) {
        self.replace("experiments/study.toml", old, new);
    }

    /// `arguments` are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(EFFCAP);
        command.arg("-C").arg(self.0.path()).args(shlex::split(arguments).unwrap());
        command
    }

    /// Standard output and then standard error, of a command that must exit with `code`.
    #[track_caller]
    pub fn exits(&self, code: i32, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let said = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert_eq!(status.code(), Some(code), "effcap {arguments}\n{said}");
        assert!(!said.contains("panicked"), "{said}");
        said
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        self.exits(0, arguments)
    }

    #[track_caller]
    pub fn rows(&self, arguments: &str) -> Vec<Value> {
        let output = self.command(arguments).args(["--format", "json"]).output().unwrap();
        assert!(
            output.status.success(),
            "effcap {arguments}\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn files(&self) -> BTreeMap<String, Vec<u8>> {
        files_below(self.0.path())
    }

    /// The hash of each file in `data/` and `reports/`.
    pub fn results(&self) -> BTreeMap<String, String> {
        let files = self
            .files()
            .into_iter()
            .filter(|(path, _)| path.starts_with("data/") || path.starts_with("reports/"));
        files.map(|(path, bytes)| (path, sha256(&bytes))).collect()
    }

    /// The relative path of a dataset of `study`.
    pub fn dataset(&self, stage: &str) -> String {
        self.results()
            .into_keys()
            .find(|path| path.starts_with(&format!("data/study/{stage}-")))
            .unwrap()
    }

    /// Scales one cell of a dataset as a changed program would: with a lock that fits the new file.
    pub fn perturb(&self, stage: &str, row: usize, column: &str, factor: f64) {
        self.set(stage, row, column, |number| number * factor);
    }

    /// Changes one cell in that way. An empty one counts as 0.
    pub fn set(&self, stage: &str, row: usize, column: &str, change: impl Fn(f64) -> f64) {
        let old = self.dataset(stage);
        let dataset = Dataset::open(&self.path(&old)).unwrap();
        let (table, mut changed) =
            (dataset.load().unwrap(), TableBuilder::new(dataset.columns.clone()));
        for index in 0..table.height() {
            let mut cells: Vec<Cell> = table.row(index).collect();
            let cell = &mut cells[table.index(column).unwrap()];
            if index == row {
                let number = change(cell.number().unwrap_or(0.0));
                *cell =
                    if let Cell::Int(_) = cell { Cell::Int(number as i64) } else { number.into() };
            }
            changed.push(cells).unwrap();
        }
        let mut bytes = Vec::new();
        let mut sink = ParquetSink::new(&mut bytes, dataset.columns.clone()).unwrap();
        sink.write(changed.finish()).unwrap();
        sink.finish(dataset.provenance.unwrap().origin).unwrap();
        let (old_hash, new_hash) = (self.results()[&old].clone(), sha256(&bytes));
        fs::remove_file(self.path(&old)).unwrap();
        self.write(&old.replace(&old_hash[..12], &new_hash[..12]), bytes);
        self.replace("data/study/lock.toml", &old_hash, &new_hash);
        for file in ["data/study/lock.toml", "reports/study.md"] {
            self.replace(file, &old_hash[..12], &new_hash[..12]);
        }
    }
}
