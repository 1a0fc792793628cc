//! A site's work resumes, shards and reproduces, with the same bytes.

use crate::support::{Folder, assert_says};

const STUDY: &str = r#"format = 2

[parameters]
duration = "2 s"

[stages.hall]
kind = "simulation"
layout = "3gpp-indoor"
laa_as_wifi = [false, true]
replications = 2
drops = 3

[stages.office]
kind = "simulation"
rows = "links"
nodes_file = "nodes.csv"
losses_file = "losses.csv"
laa_window = 16
arrival_rate = "20 Mbit/s"
delay_bound = "6 ms"
estimator = "splitting"
precision = 0.1
theta = 1e-6
replications = 4
"#;

fn study(manifest: &str) -> Folder {
    let folder = Folder::with(manifest);
    let nodes = "name,kind,to,class,per\n\"a, \"\"1\"\"\",laa,b,1,0.1\nb,laa,,,\n";
    folder.write("experiments/nodes.csv", nodes);
    folder.write("experiments/losses.csv", "from,to,loss_db\n\"a, \"\"1\"\"\",b,60\n");
    folder
}

#[test]
fn shards_and_threads_give_the_same_bytes() {
    let manifest = format!(
        "{STUDY}[stages.largest]\nkind = \"simulation\"\nnodes_file = \"nodes.csv\"\n\
         losses_file = \"losses.csv\"\ndelay_bound = \"10 ms\"\nviolation = 0.01\n\
         precision = 0.1\nreplications = 2\n\
         [stages.tail]\nkind = \"simulation\"\nnodes_file = \"nodes.csv\"\n\
         losses_file = \"losses.csv\"\nrows = \"tail\"\narrival_rate = \"20 Mbit/s\"\n\
         precision = 0.1\nreplications = 2\n"
    );
    let (whole, sharded) = (study(&manifest), study(&manifest));
    whole.ok("--jobs 1 run");
    for shard in [3, 1, 2] {
        sharded.ok(&format!("--jobs 2 run --shard {shard}/3"));
    }
    let said = sharded.ok("--jobs 3 run");
    assert_eq!(said.matches("pieces of work: 0 computed").count(), 4, "{said}");
    assert_eq!(whole.results(), sharded.results());
}

#[test]
fn more_drops_and_replications_reuse_the_earlier_ones() {
    let hall = &STUDY[..STUDY.find("[stages.office]").unwrap()];
    let folder = study(&hall.replace("drops = 3", "drops = 2").replace("ions = 2", "ions = 1"));
    folder.ok("run");
    folder.write("experiments/study.toml", hall);
    assert_says(&folder.ok("run"), &["8 computed, 4 reused"]);
    assert_eq!(folder.results(), Folder::after_run(hall).results());
}

#[test]
fn a_dataset_carries_its_files_and_follows_their_contents() {
    let folder = study(STUDY);
    folder.ok("run");
    let dataset = folder.dataset("office");
    let elsewhere = Folder::empty();
    elsewhere.write("office.parquet", &folder.files()[&dataset]);
    elsewhere.write("hall.parquet", &folder.files()[&folder.dataset("hall")]);
    elsewhere.ok("reproduce office.parquet");
    elsewhere.ok("reproduce hall.parquet");

    folder.replace("experiments/losses.csv", "60", "60.0 dB");
    folder.ok("run");
    assert_eq!(folder.dataset("office"), dataset);
    folder.replace("experiments/losses.csv", "60.0", "61");
    folder.ok("run");
    assert_ne!(folder.dataset("office"), dataset);
}

#[test]
fn a_default_that_overrides_a_radios_preset_stays_in_the_recipe() {
    let folder = study(&STUDY.replace("splitting", "auto").replace("6 ms", "1 ms"));
    let capacity = || {
        folder.ok("run");
        folder.rows("export study/office")[0]["effective_capacity"].clone()
    };
    let with_the_default = capacity();
    folder.edit("laa_window = 16\n", "");
    assert_ne!(capacity(), with_the_default);
}
