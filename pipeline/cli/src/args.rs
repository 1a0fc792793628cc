//! The commands and their arguments.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use effcap_engine::project::{MAX_SHARDS, Shard};
use effcap_engine::vocabulary::{Domain, GridKind, Param};

/// How much traffic an LAA or NR-U station can carry beside Wi-Fi under a delay guarantee.
#[derive(Debug, Parser)]
#[command(
    name = "effcap",
    version,
    after_help = "\
Examples:
  effcap init study && effcap -C study run
  effcap analyze laa_nodes=1..8 delay_bound=300ms violation=0.1%

Exit codes: 0 done; 1 a check failed or the run broke; 2 bad input."
)]
pub struct Cli {
    /// Work in this project folder; other paths are then relative to it
    #[arg(short = 'C', value_name = "DIR", global = true, value_hint = ValueHint::DirPath)]
    pub folder: Option<PathBuf>,
    /// Use this many threads [default: one for each core]; results do not depend on it
    #[arg(short, long, value_name = "N", global = true)]
    #[arg(value_parser = value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Write the bundled experiments into a new project folder
    #[command(after_help = "Example:\n  effcap init study && effcap -C study run")]
    Init {
        /// The folder; it is made if need be, and nothing in it is overwritten
        #[arg(value_hint = ValueHint::DirPath)]
        dir: PathBuf,
    },
    /// Compute what is missing, then render figures and reports
    #[command(after_help = "\
Examples:
  effcap run
  effcap run capacity-vs-theta path/to/mine.toml
  effcap run --shard 3/8
  effcap run --executor slurm --shards 8 -- --partition=short --time=30")]
    Run(RunArgs),
    /// Solve the model on a grid of parameters
    #[command(after_help = "\
Examples:
  effcap analyze backoff=fcw,vcw theta=1e-8..1e-2:7:log
  effcap analyze laa_class=3 wifi_access=dcf delay_bound=200ms violation=0.1% --format csv

`effcap params` lists the keys.")]
    Analyze(StageArgs<0>),
    /// Simulate channel access, and measure capacity and delay
    #[command(after_help = "\
Examples:
  effcap simulate theta=1e-6,1e-4 rate=50Mbit/s
  effcap simulate protocol=standard laa_class=3 wifi_access=dcf arrival_rate=1Mbit/s delay_bound=100ms

`effcap params` lists the keys.")]
    Simulate(StageArgs<1>),
    /// Divide a station's power and bandwidth among its users
    #[command(after_help = "\
Examples:
  effcap allocate theta=1e-3 scheme=proposed,water-filling,channel-inversion,equal
  effcap allocate users=5 theta=1e-5 bandwidth_split=continuous rows=users

`effcap params` lists the keys.")]
    Allocate(StageArgs<2>),
    /// Say what a run would compute, and why
    #[command(after_help = "Example:\n  effcap status")]
    Status(Experiments),
    /// Recompute without the cache, compare with data/ and reports/, and judge the claims
    #[command(
        after_help = "It changes nothing, and exits with 1 on any drift.\n\nExample:\n  effcap check admission"
    )]
    Check(Experiments),
    /// Rehash data/ against the locks
    #[command(after_help = "Example:\n  effcap verify")]
    Verify,
    /// Compare two datasets, rows matched by their parameters
    #[command(after_help = "\
It exits with 1 if they differ beyond the tolerance.

Example:
  effcap diff capacity-vs-theta/theory theirs.parquet --tolerance 1e-6")]
    Diff {
        /// The old dataset: a path, or EXPERIMENT/STAGE
        a: String,
        /// The new dataset
        b: String,
        /// The relative difference allowed [default: 1e-9]; give COLUMN=X for one column
        #[arg(long, value_name = "X", allow_hyphen_values = true)]
        tolerance: Vec<String>,
    },
    /// Describe a dataset: versions, parameters, units, inputs and its first rows
    #[command(after_help = "Example:\n  effcap show capacity-vs-theta/measured")]
    Show {
        /// A path, or EXPERIMENT/STAGE
        dataset: String,
    },
    /// Convert a dataset to CSV, JSON, Arrow IPC or LaTeX
    #[command(after_help = "\
Examples:
  effcap export capacity-vs-theta/theory --format json
  effcap export capacity-vs-theta/theory --output theory.arrow
  effcap export capacity-vs-theta/measured --columns theta,effective_capacity --output table.tex")]
    Export {
        /// A path, or EXPERIMENT/STAGE
        dataset: String,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// Recompute a dataset from its own metadata, and compare
    #[command(after_help = "Example:\n  effcap reproduce theirs.parquet")]
    Reproduce {
        /// A path, or EXPERIMENT/STAGE
        file: String,
    },
    /// Remove what no lock refers to: old datasets, and the cache's pieces of work
    #[command(after_help = "Example:\n  effcap gc --dry-run")]
    Gc {
        /// List the files, and remove nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// List every parameter and column, with unit and default
    #[command(after_help = "Example:\n  effcap params")]
    Params {
        #[arg(long, value_enum, default_value_t = ReferenceFormat::Table)]
        format: ReferenceFormat,
    },
    /// Print the JSON Schema of manifests, for editors
    #[command(after_help = "Example:\n  effcap schema > manifest.schema.json")]
    Schema,
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  effcap completions bash > ~/.local/share/bash-completion/completions/effcap"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct Experiments {
    /// Names or paths of manifests [default: all in experiments/]
    #[arg(value_name = "EXPERIMENT")]
    pub experiments: Vec<String>,
}

#[derive(Debug, Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub selection: Experiments,
    /// Compute only part I of N into the cache; a plain run then assembles the parts
    #[arg(long, value_name = "I/N", conflicts_with = "shards")]
    pub shard: Option<Shard>,
    /// Where the work is done
    #[arg(long, value_enum, default_value_t = Executor::Local)]
    pub executor: Executor,
    /// With `--executor slurm`: the tasks of the job array
    #[arg(long, value_name = "N", required_if_eq("executor", "slurm"))]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(MAX_SHARDS)))]
    pub shards: Option<u32>,
    /// With `--executor slurm`: options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    pub sbatch: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Executor {
    Local,
    Slurm,
}

/// `KIND` is the stage's position in [`GridKind::ALL`].
#[derive(Debug, Args)]
pub struct StageArgs<const KIND: usize> {
    /// A value (slot=9us), a list (theta=1e-6,1e-4) or a range (laa_nodes=1..20,
    /// theta=1e-8..1e-2:61:log)
    #[arg(value_name = "KEY=VALUE", hide_possible_values = true)]
    #[arg(value_parser = SettingParser(GridKind::ALL[KIND]))]
    pub settings: Vec<String>,
    /// Step these axes side by side, where they would multiply; give it once for each group
    #[arg(long, value_name = "KEY,KEY")]
    pub together: Vec<String>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Args)]
pub struct OutputArgs {
    /// How to write the rows [default: by the extension of --output; else table, or csv for export]
    #[arg(long, value_enum)]
    pub format: Option<RowFormat>,
    /// Write to this file: .parquet, .csv, .json, .arrow or .tex
    #[arg(short = 'o', long = "output", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Write only these columns
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub columns: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RowFormat {
    /// The columns that vary and the results, in human units
    Table,
    Csv,
    /// An array of row objects
    Json,
    /// Arrow IPC
    #[value(alias = "ipc")]
    Arrow,
    Parquet,
    /// As `table`, but a LaTeX tabular, with intervals
    #[value(alias = "tex")]
    Latex,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReferenceFormat {
    Table,
    /// The manual's reference page, with the manifest's keys
    Markdown,
}

/// Takes any text, and offers a kind's parameters to the shell's completion.
#[derive(Debug, Clone, Copy)]
struct SettingParser(GridKind);

impl TypedValueParser for SettingParser {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Param::of(self.0).flat_map(offers)))
    }
}

fn offers(param: Param) -> impl Iterator<Item = PossibleValue> {
    let values = if let Domain::Choice(names) = param.domain() { names() } else { vec![""] };
    values.into_iter().map(move |value| PossibleValue::new(format!("{}={value}", param.name())))
}
