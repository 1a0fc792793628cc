//! Bad input exits with 2, names its cause, and leaves nothing behind.

use crate::support::{Folder, STUDY, assert_says};

#[test]
fn bad_arguments_name_their_key() {
    let cases: &[(&str, &[&str])] = &[
        ("analyze thetta=1e-3", &["`thetta`", "did you mean `theta`"]),
        ("analyze theta", &["KEY=VALUE"]),
        ("analyze theta=1 theta=2", &["`theta`", "twice"]),
        ("analyze theta=nan", &["`theta`", "finite"]),
        ("analyze theta=-1", &["`theta`", "limit"]),
        ("analyze theta=1e-40", &["`theta`", "limit"]),
        ("analyze per=1", &["`per`", "limit"]),
        ("analyze slot=9", &["`slot`", "needs a unit"]),
        ("analyze slot=9MHz", &["`slot`", "wrong unit"]),
        ("analyze backoff=vwc", &["`backoff`", "fcw, vcw"]),
        ("analyze laa_nodes=2.5", &["`laa_nodes`", "whole"]),
        ("analyze laa_nodes=1000000", &["`laa_nodes`", "limit"]),
        ("analyze laa_nodes=0 wifi_nodes=0", &["`laa_nodes`", "nobody"]),
        ("analyze laa_attempts=40", &["`laa_attempts`", "limit", "laa_max_window"]),
        ("analyze laa_window=4,32 laa_max_window=16", &["`laa_max_window`", "below `laa_window`"]),
        ("analyze laa_class=1 laa_tx=3ms", &["`laa_tx`", "2 ms", "laa_class"]),
        ("analyze laa_nodes=1..10000 wifi_nodes=1..10000 theta=0..1:100", &["limit"]),
        ("analyze rate=1Mbps snr=3dB", &["`rate`", "contradicts `snr`"]),
        ("analyze rate=1Mbps bandwidth=1MHz", &["`bandwidth`", "ignored"]),
        (
            "analyze theta=1e-5 delay_bound=1s violation=0.1",
            &["`delay_bound`", "contradicts `theta`"],
        ),
        ("analyze delay_bound=1s", &["`delay_bound`", "violation"]),
        ("analyze violation=0.1", &["`violation`", "delay_bound"]),
        ("analyze delay_bound=1s arrival_rate=1Mbps traffic=poisson", &["`traffic`", "constant"]),
        ("analyze duration=1s", &["`duration`", "ignored", "simulation"]),
        ("analyze packet_size=100B", &["`packet_size`", "poisson"]),
        ("analyze --columns thruput", &["`--columns`", "did you mean `throughput`"]),
        ("analyze --columns theta --output it.parquet", &["`--columns`", "keeps all"]),
        ("analyze --output out.txt", &["--output"]),
        ("analyze --output out.csv --format json", &["contradicts"]),
        ("simulate hidden_wifi=1", &["`hidden_wifi`", "does not model"]),
        ("simulate delay_bound=1s", &["`delay_bound`", "arrival_rate"]),
        ("simulate estimator=direct precision=0.02", &["`precision`", "ignored"]),
        ("simulate laa_nodes=0 arrival_rate=1Mbps", &["`arrival_rate`", "no queue"]),
        (
            "allocate users_file=experiments/users.csv --output experiments/users.csv",
            &["would overwrite"],
        ),
        ("simulate rows=tail", &["`rows`", "arrival_rate"]),
        ("simulate slot=0.5ns", &["`slot`", "limit"]),
        ("allocate total_power=23", &["`total_power`", "needs a unit"]),
        ("allocate users=10000000", &["`users`", "limit"]),
        ("allocate laa_nodes=0", &["`laa_nodes`", "no station"]),
        ("allocate area=10m", &["`area`", "10 m away"]),
        ("allocate subchannels=5", &["`subchannels`", "ignored"]),
        ("allocate bandwidth_split=subchannels", &["`bandwidth_split`", "`subchannels`"]),
        ("allocate scheme=equal bandwidth_split=continuous", &["`bandwidth_split`", "proposed"]),
        (
            "allocate objective=efficiency static_power=0W idle_power=0W",
            &["`static_power`", "idle_power"],
        ),
        ("allocate users_file=nowhere.csv", &["`users_file`", "nowhere.csv"]),
        ("allocate users_file=experiments/users.csv users=3", &["contradicts `users`"]),
        ("allocate users_file=experiments/users.csv theta=1e-3", &["`theta`", "every user"]),
        ("allocate users_file=experiments/users.csv drops=3", &["`drops`", "nothing is random"]),
        ("run stdy", &["did you mean `study`"]),
        ("run --shard 0/4", &["from 1 to N"]),
        ("run --shards 4", &["--executor slurm"]),
        ("run --executor slurm", &["--shards"]),
        ("run --executor slurm --shards 2 -- --array=1-9", &["--array"]),
        ("show experiments/users.csv", &["users.csv", "Parquet"]),
    ];
    let folder = Folder::with(STUDY);
    let before = folder.files();
    for (arguments, phrases) in cases {
        assert_says(&folder.exits(2, arguments), phrases);
    }
    assert!(folder.files() == before);
}

#[test]
fn a_bad_manifest_shows_its_file_line_and_key_before_anything_is_written() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("format = 1", "format = 3\nnovelty = 1", &["study.toml:1:", "newer", "upgrade"]),
        ("format = 1", "", &["`format` is missing"]),
        ("title =", "titel =", &["study.toml:2:", "`titel`", "did you mean `title`"]),
        ("\"1 ms\"", "1 ms", &["study.toml:6:", "not valid TOML"]),
        (
            "\"1 ms\"",
            "1",
            &["study.toml:6:", "`parameters.laa_tx`", "needs a unit", "6 | laa_tx = 1"],
        ),
        ("[1e-6, 1e-5]", "[1e-6,\nnan]", &["study.toml:12:", "`stages.theory.theta`", "finite"]),
        (
            "laa_tx = \"1 ms\"",
            "violation = 0.1",
            &["`parameters.violation`", "every stage would ignore it"],
        ),
        (
            "laa_tx = \"1 ms\"",
            "rate = \"1 Mbps\"\nsnr = \"1 dB\"",
            &["`parameters.rate`", "contradicts `snr`"],
        ),
        ("drops = 10", "duration = \"1 s\"", &["`stages.cell.duration`", "ignored"]),
        (
            "drops = 10",
            "laa_window = 9\nlaa_max_window = 8",
            &["study.toml:24:", "`stages.cell.laa_max_window`"],
        ),
        ("drops = 10", "where = { theta = 0 }", &["`stages.cell.where`", "`from`"]),
        ("\"summary\"", "\"sumary\"", &["`stages.mean.kind`", "did you mean `summary`"]),
        ("from = \"cell\"", "from = \"cel\"", &["`stages.mean.from`", "did you mean `cell`"]),
        ("drops = 10", "from = \"mean\"", &["cycle", "cell → mean → cell"]),
        ("from = \"cell\"", "from = \"cell\"\ntheta = 1", &["`stages.mean.theta`", "unknown key"]),
        (
            "[\"effective_capacity\"]",
            "[\"efective_capacity\"]",
            &["did you mean `effective_capacity`"],
        ),
        ("[stages.mean]", "[stages.\"../../mean\"]", &["../../mean", "only letters"]),
        ("[figures.capacity]", "[figures.\"a/b\"]", &["a/b", "only letters"]),
        (
            "\"users.csv\"",
            "\"../../users.csv\"",
            &["`stages.cell.users_file`", "leaves the project"],
        ),
        ("x_scale = \"log\"", "color = \"theta\"", &["`figures.capacity.color`", "ignored"]),
        ("x_scale = \"log\"", "layers = [{ look = 0 }]", &["look`", "1 to 7"]),
        ("x = \"theta\"", "x = \"backoff\"", &["`figures.capacity.x_scale`", "numbers"]),
        ("{{best}}", "{{bets}}", &["`summary`", "did you mean `best`"]),
        ("falls_with = \"theta\"", "", &["`claims.falls`", "exactly one test"]),
        ("falls_with = \"theta\"", "at_least = 5", &["`claims.falls.at_least`", "needs a unit"]),
        (
            "[values]",
            "[stages.later]\nkind = \"simulation\"\nfrom = \"theory\"\nhidden_laa = 1\n[values]",
            &["`stages.later.hidden_laa`"],
        ),
        ("[values]", "[tolerances]\nthroughpt = 1e-3\n[values]", &["did you mean `throughput`"]),
    ];
    for (old, new, phrases) in cases {
        let folder = Folder::with(STUDY);
        folder.edit(old, new);
        assert_says(&folder.exits(2, "run"), phrases);
        assert_eq!(folder.files().len(), 2, "{new}");
    }
}

#[test]
fn a_bad_users_file_shows_its_line_and_value() {
    let many = format!("path_loss_db\n{}", "100\n".repeat(100_001));
    let cases: &[(&[u8], &[&str])] = &[
        (b"loss\n100\n", &["path_loss_db", "`loss`"]),
        (b"path_loss_db\n", &["no users"]),
        (b"path_loss_db\n100\n\nabc\n", &["u.csv:4:", "`abc`"]),
        (b"path_loss_db\nNaN\n", &["u.csv:2:", "finite"]),
        (b"path_loss_db\n-100\n", &["u.csv:2:", "a loss is positive"]),
        (b"name,path_loss_db\nAda,\n", &["u.csv:2:", "empty"]),
        (b"path_loss_db,theta\n100,5,1e-3\n", &["u.csv:2:", "more cells"]),
        (b"path_loss_db,gain_db\n100,-100\n", &["u.csv:1:", "contradict"]),
        (b"path_loss_db,thetha\n100,1e-3\n", &["did you mean `theta`"]),
        (b"path_loss_db,theta (1/kbit)\n100,1\n", &["`theta (1/kbit)`", "unit"]),
        (b"distance\n100\n", &["needs a unit"]),
        (b"distance_m;name\n1,234;a\n", &["u.csv:2:", "ambiguous"]),
        (b"distance_m;name\n1.234;a\n20,5;b\n", &["u.csv:2:", "ambiguous"]),
        (b"name,path_loss_db\n\xc8\xe2\xe0\xed,100\n", &["line 2", "code page", "UTF-8"]),
        (b"name,path_loss_db\n\xb7\xdd,100\n", &["line 2", "code page"]),
        (b"name,path_loss_db\nV\xc3\xbc \xeb,100\n", &["line 2", "code page"]),
        (b"name,distance_m\na,50\nb,60\nTotal,110\n", &["u.csv:4:", "looks like a total"]),
        (b"PK\x03\x04\x14\0\x06\0abcdefghijklmnop", &["workbook", "CSV"]),
        (b"PAR1 and no more", &["Parquet"]),
        (many.as_bytes(), &["limit of 100000"]),
        (&vec![b' '; 40 << 20], &["limit of 32 MiB"]),
    ];
    let folder = Folder::empty();
    for (bytes, phrases) in cases {
        folder.write("u.csv", bytes);
        assert_says(&folder.exits(2, "allocate users_file=u.csv"), phrases);
    }
}

#[test]
fn a_manifest_cannot_be_named_so_that_its_results_land_elsewhere() {
    let folder = Folder::with(STUDY);
    for (name, cause) in [
        ("...toml", "cannot name"),
        ("README.toml", "cannot name"),
        ("other/Study.toml", "same name"),
    ] {
        folder.write(name, "format = 1\nstages.it.kind = \"analysis\"\n");
        assert_says(&folder.exits(2, &format!("run {name}")), &[cause]);
    }
    assert!(folder.results().is_empty());
}

#[test]
fn a_word_of_the_field_gets_our_name_as_its_hint() {
    for (key, hint) in [
        ("mcot", "`laa_tx` or `wifi_tx`"),
        ("cw_min", "`laa_window` or `wifi_window`"),
        ("wifi_CWmax", "here that is `wifi_max_window`"),
        ("ed_threshold", "`laa_threshold` or `wifi_threshold`"),
    ] {
        assert_says(&Folder::empty().exits(2, &format!("simulate {key}=1")), &[hint]);
    }
}
