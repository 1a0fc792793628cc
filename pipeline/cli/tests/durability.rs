//! Kills, full disks, damage and company lose nothing.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{EFFCAP, Folder, STUDY, assert_says};

fn changed_study() -> String {
    STUDY
        .replace("\"1 ms\"", "\"2 ms\"")
        .replace("drops = 10", "drops = 2000")
        .replace("figures.capacity", "figures.renamed")
}

#[test]
fn a_kill_at_any_moment_leaves_whole_results_and_the_next_run_ends_right() {
    let started = Instant::now();
    let expected = Folder::after_run(&changed_study()).results();
    let length = started.elapsed();
    for moment in 0..30 {
        let folder = Folder::after_run(STUDY);
        folder.write("experiments/study.toml", changed_study());
        let mut child = folder.command("run").stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(length * moment / 28);
        child.kill().and_then(|()| child.wait()).unwrap();
        folder.ok("verify");
        folder.ok("run");
        assert_eq!(folder.results(), expected, "moment {moment}");
    }
}

#[test]
fn a_killed_run_resumes_where_it_was() {
    let folder = Folder::with(
        "format = 1\n[stages.long]\nkind = \"simulation\"\nduration = \"20000 s\"\nreplications = 160\n",
    );
    let mut child = folder.command("run --jobs 1").spawn().unwrap();
    let has_a_batch = || {
        std::fs::read_dir(folder.path(".effcap/pieces"))
            .into_iter()
            .flatten()
            .flatten()
            .any(|pack| pack.metadata().unwrap().len() > 0)
    };
    while !has_a_batch() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let said = folder.ok("run");
    assert!(said.contains("reused") && !said.contains(" 0 reused"), "{said}");
    assert_says(&folder.ok("check"), &["identical\n"]);
}

#[test]
fn a_full_disk_keeps_the_previous_results_and_the_next_run_ends_right() {
    let expected = Folder::after_run(&changed_study()).results();
    // A limit on the size of a file makes writes fail as a full disk does.
    for blocks in [0, 4, 40, 120] {
        let folder = Folder::after_run(STUDY);
        let before = folder.results();
        folder.write("experiments/study.toml", changed_study());
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run");
        let output = Command::new("sh")
            .args(["-c", &script, EFFCAP])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_says(&String::from_utf8_lossy(&output.stderr), &[".effcap/", "too large"]);
        assert_eq!(folder.results(), before);
        folder.ok("run");
        assert_eq!(folder.results(), expected);
    }
}

#[test]
fn a_failure_while_publishing_changes_nothing() {
    let folder = Folder::after_run(STUDY);
    std::fs::remove_dir_all(folder.path("reports/figures")).unwrap();
    folder.write("reports/figures", "in the way");
    let before = folder.results();
    folder.write("experiments/study.toml", changed_study());
    assert_says(&folder.exits(1, "run"), &["reports/figures"]);
    assert_eq!(folder.results(), before);
}

#[test]
fn damage_to_any_files_is_mended_without_a_flag() {
    let damages: [fn(&mut Vec<u8>); 3] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| {
            let middle = bytes.len() / 2;
            bytes.get_mut(middle).into_iter().for_each(|byte| *byte ^= 1);
        },
    ];
    for damage in damages {
        for victims in
            [&["data/"][..], &[".effcap/"], &["data/", ".effcap/objects"], &["data/", ".effcap/"]]
        {
            let folder = Folder::after_run(STUDY);
            let expected = folder.results();
            for (path, mut bytes) in folder
                .files()
                .into_iter()
                .filter(|(path, _)| victims.iter().any(|victim| path.starts_with(victim)))
            {
                damage(&mut bytes);
                folder.write(&path, bytes);
            }
            folder.ok("run");
            assert_eq!(folder.results(), expected, "{victims:?}");
        }
    }
}

#[test]
fn a_second_run_waits_for_the_first() {
    let folder = Folder::with(STUDY);
    folder.write(".effcap/lock", "");
    let first = std::fs::File::open(folder.path(".effcap/lock")).unwrap();
    first.lock().unwrap();
    let mut runs = [0; 2].map(|_| {
        folder.command("run").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    });
    for run in &mut runs {
        assert_says(
            &BufReader::new(run.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap(),
            &["waiting"],
        );
    }
    assert!(folder.results().is_empty());
    first.unlock().unwrap();
    let said = runs.map(|run| String::from_utf8(run.wait_with_output().unwrap().stdout).unwrap());
    assert_eq!(said.iter().filter(|said| said.starts_with("nothing to do")).count(), 1, "{said:?}");
    folder.ok("check");
}

#[test]
fn gc_removes_only_what_is_ours_and_unlocked() {
    let folder = Folder::after_run(STUDY);
    let (old, old_bytes) =
        (folder.dataset("theory"), folder.files()[&folder.dataset("theory")].clone());
    let foreign = [
        "data/study/notes.txt",
        "data/study/theory-0123456789ab.parquet",
        "data/study/mine.parquet",
        ".effcap/objects/mine",
        "reports/figures/study.mine.svg",
    ];
    foreign.iter().for_each(|path| folder.write(path, &old_bytes));
    folder.edit("[1e-6, 1e-5]", "[1e-6, 1e-4]");
    folder.ok("run");
    assert!(!folder.path(&old).exists());
    folder.write(&old, &old_bytes);
    let before = folder.files();
    assert_says(
        &folder.ok("gc --dry-run"),
        &[&format!("would remove {old}"), "would remove 4 files"],
    );
    assert!(folder.files() == before);
    folder.ok("gc");
    assert!(!folder.path(&old).exists() && foreign.iter().all(|path| folder.path(path).exists()));
    assert!(folder.ok("run").starts_with("nothing to do"));
    folder.write("data/study/lock.toml", "damaged");
    assert_says(&folder.exits(1, "gc"), &["damaged"]);
}

#[test]
fn init_overwrites_nothing() {
    let folder = Folder::empty();
    folder.write("new/.gitignore", "mine");
    folder.ok("init new");
    assert_says(&folder.ok("init new"), &["wrote 0 files"]);
    assert_eq!(folder.read("new/.gitignore"), "mine");
    folder.write("other/experiments/admission.toml", "mine");
    assert_says(&folder.exits(2, "init other"), &["admission.toml", "overwrites nothing"]);
    assert_eq!(folder.files().keys().filter(|path| path.starts_with("other/")).count(), 1);
}

#[test]
fn a_page_that_we_did_not_write_is_kept_beside_ours() {
    let folder = Folder::with(STUDY);
    folder.write("reports/README.md", "My notes");
    assert_says(&folder.ok("run"), &["it is kept as reports/README.md."]);
    assert!(folder.files().values().any(|bytes| bytes == b"My notes"));
}
