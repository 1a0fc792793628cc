use crate::support::{Folder, STUDY};

#[test]
fn threads_folder_locale_and_time_zone_change_no_byte() {
    let study = STUDY
        .replace("[1e-7]", "[1e-7, 1e-5]\narrival_rate = \"1 Mbps\"")
        .replace("= 16", "= 35")
        .replace("drops = 10", "drops = 40000");
    let study = study.replace("[1e-6, 1e-5]", "\"1e-8..1e-2:50000:log\"");
    let results = [
        ("1", "C", "UTC"),
        ("2", "de_DE.UTF-8", "Asia/Kolkata"),
        ("7", "tr_TR.UTF-8", "America/Lima"),
    ]
    .map(|(jobs, locale, zone)| {
        let folder = Folder::with(&study);
        let mut command = folder.command("run");
        command.args(["--jobs", jobs]).envs([
            ("LC_ALL", locale),
            ("TZ", zone),
            ("POLARS_MAX_THREADS", jobs),
        ]);
        assert!(command.output().unwrap().status.success());
        folder.results()
    });
    assert_eq!(results[0].len(), 8);
    assert_eq!([&results[1], &results[2]], [&results[0]; 2]);
}

#[test]
fn a_command_writes_the_same_file_as_a_manifest() {
    let folder = Folder::after_run(STUDY);
    folder.ok("analyze theta=1e-6,1e-5 backoff=fcw,vcw --output theory.parquet");
    assert!(folder.files()["theory.parquet"] == folder.files()[&folder.dataset("theory")]);
}
