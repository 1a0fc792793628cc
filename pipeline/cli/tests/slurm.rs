//! The Slurm executor, against stand-ins for Slurm's commands.

use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{Folder, assert_says};

const RUN: &str = "run --executor slurm --shards 2";
const NAMES_A_JOB: &str = "echo 41";
const STAYS_PENDING: &str = "echo 1";

/// A project, and commands that log their arguments before they do as told.
struct Cluster(Folder);

impl Cluster {
    fn new(sbatch: &str, squeue: &str) -> Self {
        let folder = Folder::with(
            "format = 2\nstages.it = { kind = \"simulation\", duration = \"1 s\", replications = 32 }",
        );
        let commands = [
            ("sbatch", sbatch),
            ("squeue", squeue),
            ("scancel", ""),
            ("scontrol", "echo 'MaxArraySize = 2'"),
        ];
        for (name, body) in commands {
            let path = format!("bin/{name}");
            folder.write(&path, format!("#!/bin/sh\necho {name} \"$@\" >> calls\n{body}\n"));
            std::fs::set_permissions(folder.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
        }
        folder.write("calls", "");
        Self(folder)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = self.0.command(arguments);
        command.env("PATH", format!("{}:/usr/bin:/bin", self.0.path("bin").display()));
        command.stdout(Stdio::null()).stderr(Stdio::piped());
        command
    }

    fn complaints(command: &mut Command) -> String {
        String::from_utf8(command.output().unwrap().stderr).unwrap()
    }

    fn calls(&self) -> String {
        self.0.read("calls")
    }

    /// A run that has submitted its job and asked after it.
    fn watching(&self) -> Child {
        let mut run = self.command(RUN).spawn().unwrap();
        while !self.calls().contains("squeue") {
            assert!(run.try_wait().unwrap().is_none(), "{}", self.calls());
            std::thread::sleep(Duration::from_millis(20));
        }
        run
    }
}

fn end_by(signal: &str, mut run: Child) {
    let kill = format!("kill -{signal} {}", run.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert!(!run.wait().unwrap().success());
}

#[test]
fn a_lost_terminal_leaves_the_job_running_and_ctrl_c_cancels_it() {
    let cluster = Cluster::new(NAMES_A_JOB, STAYS_PENDING);
    end_by("HUP", cluster.watching());
    assert!(!cluster.calls().contains("scancel"));

    cluster.0.write("calls", "");
    end_by("INT", cluster.watching());
    assert!(!cluster.calls().contains("sbatch"), "the job was submitted twice");
    assert_says(&cluster.calls(), &["scancel 41"]);
}

#[test]
fn a_job_is_followed_on_the_cluster_that_sbatch_names() {
    let cluster = Cluster::new("echo '41;other'", STAYS_PENDING);
    end_by("INT", cluster.watching());
    assert_says(&cluster.calls(), &["squeue --clusters=other", "scancel --clusters=other 41"]);
}

#[test]
fn the_users_filters_for_squeue_do_not_reach_the_poll() {
    let cluster = Cluster::new(NAMES_A_JOB, "env | grep ^SQUEUE_ >> calls; true");
    Cluster::complaints(cluster.command(RUN).env("SQUEUE_STATES", "R"));
    assert!(cluster.calls().contains("squeue") && !cluster.calls().contains("SQUEUE_STATES"));
}

#[test]
fn an_option_that_would_lose_the_job_is_refused_before_submitting() {
    let cluster = Cluster::new(NAMES_A_JOB, "");
    assert_says(
        &Cluster::complaints(&mut cluster.command(&format!("{RUN} -- --quiet"))),
        &["--quiet"],
    );
    assert_eq!(cluster.calls(), "");
}

#[test]
fn a_controller_that_is_away_is_waited_for() {
    let away = "[ $(grep -c squeue calls) -gt 12 ] || { echo 'Unable to contact' >&2; exit 1; }";
    let cluster = Cluster::new(NAMES_A_JOB, away);
    assert_says(&Cluster::complaints(&mut cluster.command(RUN)), &["goes on", "2 of 2 tasks"]);
}

#[test]
fn too_many_shards_are_told_slurms_limit() {
    let cluster = Cluster::new("echo 'Invalid job array specification' >&2; exit 1", "");
    assert_says(&Cluster::complaints(&mut cluster.command(RUN)), &["`MaxArraySize`, 2 here"]);
}
