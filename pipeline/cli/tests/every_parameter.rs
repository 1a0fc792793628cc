//! Every parameter in the table changes the results of every kind of stage that takes it.

use effcap_engine::base::Value as Cell;
use effcap_engine::syntax::{Choice, quantity};
use effcap_engine::vocabulary::{Domain, GridKind, Param, SiteUse};
use serde_json::{Map, Value};

use crate::support::Folder;

/// Commands in which parameters are tried. One without a default must be given in one of them.
const SETTINGS: &[(GridKind, &str)] = &[
    (GridKind::Analysis, "analyze traffic=on-off theta=1e-5"),
    (
        GridKind::Analysis,
        "analyze traffic=poisson theta=1e-5 laa_class=3 wifi_access=ap-best-effort",
    ),
    (GridKind::Analysis, "analyze delay_bound=1s violation=1% rate=50Mbps"),
    (GridKind::Analysis, "analyze delay_bound=1s arrival_rate=3Mbps"),
    (GridKind::Simulation, "simulate duration=2s traffic=on-off arrival_rate=0.5Mbps"),
    (
        GridKind::Simulation,
        "simulate duration=2s traffic=poisson arrival_rate=0.5Mbps laa_class=3 \
         wifi_access=ap-best-effort protocol=standard",
    ),
    (
        GridKind::Simulation,
        "simulate duration=2s laa_nodes=1 wifi_nodes=1 backoff=fcw theta=1e-4 precision=0.05 \
         arrival_rate=5Mbps delay_bound=8ms",
    ),
    (
        GridKind::Simulation,
        "simulate duration=2s laa_nodes=1 wifi_nodes=1 backoff=fcw precision=0.05 violation=1% \
         delay_bound=20ms theta=1e-8",
    ),
    (GridKind::Allocation, "allocate users=4 theta=1e-5 area=200m min_rate=200kbps"),
    (
        GridKind::Allocation,
        "allocate users=4 laa_class=3 wifi_access=ap-best-effort bandwidth_split=subchannels \
         subchannels=6 objective=proportional delay_bound=1s violation=1%",
    ),
    (GridKind::Allocation, "allocate users_file=users_file.csv"),
    (GridKind::Allocation, "allocate users=2 theta=1e-4 capacity_from=simulation precision=0.05"),
];

/// For a file parameter, the file that a setting names, and another.
const FILES: &[(Param, [&str; 2])] =
    &[(Param::UsersFile, ["path_loss_db\n100\n110\n", "path_loss_db\n100\n120\n"])];

/// A stage has these only so that it can refuse all but one value with a reason.
const REFUSED: &[(GridKind, Param)] =
    &[(GridKind::Simulation, Param::HiddenLaa), (GridKind::Simulation, Param::HiddenWifi)];

/// `sites/parameters.rs` does the same for those of sites.
fn is_tried_here(kind: GridKind, param: Param) -> bool {
    let is_of_sites = kind == GridKind::Simulation
        && (param.is_file() || param.declaration().site_use == SiteUse::OnlySites);
    !is_of_sites && !REFUSED.contains(&(kind, param))
}

/// The rows of a command; `None` if it is refused.
fn rows(folder: &Folder, arguments: &str) -> Option<Vec<Map<String, Value>>> {
    let output = folder.command(&format!("{arguments} --format json")).output().unwrap();
    output.status.success().then(|| serde_json::from_slice(&output.stdout).unwrap())
}

/// Without the columns that only repeat what was given.
fn results(mut rows: Vec<Map<String, Value>>) -> Vec<Map<String, Value>> {
    rows.iter_mut().for_each(|row| row.retain(|name, _| Param::named(name).is_none()));
    rows
}

/// Values that differ from the one that a row has.
fn other_values(param: Param, current: Option<&Value>) -> Vec<String> {
    let number = current.and_then(Value::as_f64);
    match param.domain() {
        Domain::Count(..) => {
            let count = number.unwrap_or(20.0) as i64;
            vec![(count + 1).to_string(), (count / 2).to_string()]
        }
        Domain::Real(unit, ..) => {
            let numbers = match number {
                Some(0.0) | None => vec![0.1, 1e-6],
                Some(number) => vec![0.5 * number, 1.5 * number, 4.0 * number],
            };
            numbers.into_iter().map(|it| quantity::write(&Cell::Float(it), unit)).collect()
        }
        Domain::Choice(names) => {
            let others = names().into_iter().filter(|&it| current.is_none_or(|now| now != it));
            others.map(str::to_owned).collect()
        }
        Domain::Flag => vec![(current != Some(&Value::Bool(true))).to_string()],
        Domain::File(_) => vec![format!("other-{}.csv", param.name())],
        Domain::Text => vec!["other".to_owned()],
    }
}

/// A command, and what it gives.
struct Trial {
    kind: GridKind,
    command: &'static str,
    rows: Vec<Map<String, Value>>,
}

impl Trial {
    fn is_changed_by(&self, param: Param, folder: &Folder) -> bool {
        let key = format!("{}=", param.name());
        let kept: Vec<&str> =
            self.command.split_whitespace().filter(|word| !word.starts_with(&key)).collect();
        let before = results(self.rows.clone());
        other_values(param, self.rows[0].get(param.name())).iter().any(|value| {
            let after = rows(folder, &format!("{} '{key}{value}'", kept.join(" ")));
            after.is_some_and(|after| results(after) != before)
        })
    }
}

#[test]
fn every_parameter_of_a_stage_changes_its_results() {
    let folder = Folder::empty();
    for (param, [first, other]) in FILES {
        folder.write(&format!("{}.csv", param.name()), first);
        folder.write(&format!("other-{}.csv", param.name()), other);
    }
    let mut trials = Vec::new();
    for &(kind, command) in SETTINGS {
        trials.push(Trial { kind, command, rows: rows(&folder, command).expect(command) });
    }
    let mut idle = Vec::new();
    for kind in GridKind::ALL {
        for param in Param::of(kind).filter(|&param| is_tried_here(kind, param)) {
            let mut trials = trials.iter().filter(|trial| trial.kind == kind);
            if !trials.any(|trial| trial.is_changed_by(param, &folder)) {
                idle.push(format!("{} in {}", param.name(), kind.name()));
            }
        }
    }
    assert!(idle.is_empty(), "no setting shows an effect of {idle:?}");
}
