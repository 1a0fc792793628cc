//! Shards under any launcher. `scripts/test-slurm` tests them under a real Slurm.

use std::process::Stdio;

use crate::support::{Folder, STUDY, assert_says};

fn pieces(said: &str) -> u64 {
    said.split(' ').nth(3).unwrap().parse().unwrap()
}

#[test]
fn shards_at_the_same_time_leave_a_plain_run_only_to_assemble() {
    let follow_up = "[stages.designs]\nkind = \"analysis\"\nlaa_nodes = [1, 2]\n[stages.checked]\nkind = \"simulation\"\nfrom = \"designs\"\n";
    let study = STUDY
        .replace("[1e-7]", "[1e-7, 1e-5]")
        .replace("= 16", "= 40")
        .replace("[1e-6, 1e-5]", "\"1e-8..1e-2:20000:log\"")
        + follow_up;
    let folder = Folder::with(&study);
    let shards = [1, 2, 3].map(|index| {
        folder.command(&format!("run --shard {index}/3")).stdout(Stdio::null()).spawn().unwrap()
    });
    assert!(
        shards.map(|mut shard| shard.wait().unwrap().success()) == [true; 3]
            && folder.results().is_empty()
    );
    assert_eq!(pieces(&folder.ok("run --shard 2/3")), 0);
    let said = folder.ok("run");
    assert_eq!(said.matches("pieces of work: 0 computed").count(), 4, "{said}");
    assert_eq!(folder.results(), Folder::after_run(&study).results());
}

#[test]
fn one_point_with_many_replications_is_spread_evenly() {
    let folder = Folder::with(
        "format = 1\n[parameters]\nduration = \"2 s\"\n[stages.heavy]\nkind = \"simulation\"\nreplications = 960\n\
         [stages.light]\nkind = \"simulation\"\nseed = \"2..5\"\n",
    );
    assert_eq!(
        [3, 1, 4, 2].map(|index| pieces(&folder.ok(&format!("run --shard {index}/4")))),
        [256; 4]
    );
}

#[test]
fn a_plain_run_makes_up_for_a_shard_that_never_ran() {
    let folder = Folder::with(STUDY);
    folder.ok("run --shard 2/2");
    folder.ok("run");
    assert_eq!(folder.results(), Folder::after_run(STUDY).results());
}

#[test]
fn without_slurm_the_executor_says_what_it_lacks() {
    let output = Folder::with(STUDY)
        .command("run --executor slurm --shards 2")
        .env("PATH", "")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&output.stderr), &["cannot run Slurm's `sbatch`"]);
}

#[test]
fn the_division_does_not_depend_on_what_is_cached() {
    let manifest = "format = 2\n[parameters]\nduration = \"2 s\"\nreplications = 48\n\
        [stages.first]\nkind = \"simulation\"\n";
    let both = format!("{manifest}[stages.second]\nkind = \"simulation\"\nseed = 2\n");
    // The second shard runs after a plain run has finished one of the stages.
    let folder = Folder::with(&both);
    folder.ok("run --shard 1/2");
    folder.write("experiments/study.toml", manifest);
    folder.ok("run");
    folder.write("experiments/study.toml", &both);
    folder.ok("run --shard 2/2");
    assert_says(&folder.ok("run"), &["study/second: 1 row (pieces of work: 0 computed"]);
}
