use effcap_model::units::Seconds;
use effcap_model::{Backoff, Countdown, ErrorRate, Network, StreamKey};
use fearless_simd::Level;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::agenda::Agenda;
use super::state::{Lanes, NEVER};
use super::vectors::LANES;
use crate::network::plain::{self, BusyPeriod, Node};
use crate::network::rules::{Protocol, Rules};

/// Every instruction set that this processor can run.
fn levels() -> Vec<Level> {
    let mut levels = vec![Level::new(), Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        Level::new()
            .as_avx2()
            .map(Level::Avx2)
            .into_iter()
            .chain(Level::new().as_sse4_2().map(Level::Sse4_2)),
    );
    levels
}

pub(crate) fn rules() -> impl Strategy<Value = Rules> {
    let time =
        |least| prop_oneof![6 => least..60u32, 3 => least..2_000_000u32, 1 => Just(1_000_000_000)];
    let window = || {
        prop_oneof![
            4 => (0..6).prop_map(|power| 1u32 << power),
            4 => 1..40u32,
            1 => 60_000..70_000u32,
            1 => Just(1 << 20),
        ]
    };
    let kind = || {
        (
            prop_oneof![20 => 0..7u32, 1 => 38..50u32, 1 => 120..130u32],
            window(),
            proptest::option::of(0..300u32),
            1..9u32,
            time(1),
            time(0),
        )
    };
    (kind(), kind(), time(1), time(1), any::<[bool; 4]>()).prop_map(
        |(laa, wifi, slot, collision, [fixed, edca, standard, lossy])| {
            let seconds = |nanos: u32| Seconds(f64::from(nanos) / 1e9);
            let mut network = Network::default();
            for (nodes, (count, window, room, attempts, tx, defer)) in
                [(&mut network.laa, laa), (&mut network.wifi, wifi)]
            {
                (nodes.count, nodes.window, nodes.max_window) =
                    (count, window, room.map(|room| window + room));
                (nodes.attempts, nodes.tx, nodes.defer) = (attempts, seconds(tx), seconds(defer));
            }
            network.wifi.count = network.wifi.count.max(u32::from(network.laa.count == 0));
            (network.slot, network.wifi_collision_tx) = (seconds(slot), Some(seconds(collision)));
            network.backoff = if fixed { Backoff::Fcw } else { Backoff::Vcw };
            network.wifi_countdown =
                if edca { Countdown::BeforeSlot } else { Countdown::AfterSlot };
            Rules::new(&network, if standard { Protocol::Standard } else { Protocol::Slotted })
                .unwrap()
                .with_errors(ErrorRate::new(if lossy { 0.6 } else { 0.0 }).unwrap())
        },
    )
}

/// What the plain version has played in one lane.
#[derive(Debug, Clone, Default, PartialEq)]
struct Record {
    clock: u64,
    laa_attempts: u64,
    wifi_attempts: u64,
    wifi_successes: u64,
    successes: Vec<u32>,
    corrupted: u32,
}

impl Record {
    fn of(lanes: &Lanes, rules: &Rules, lane: usize) -> Self {
        Self {
            clock: lanes.clock[lane],
            laa_attempts: lanes.tally.laa_attempts[lane],
            wifi_attempts: lanes.tally.wifi_attempts[lane],
            wifi_successes: lanes.tally.wifi_successes[lane],
            successes: lanes.nodes[..rules.laa.count]
                .iter()
                .map(|node| node.successes[lane])
                .collect(),
            corrupted: lanes.nodes.iter().map(|node| node.corrupted[lane]).sum(),
        }
    }

    fn add(&mut self, period: &BusyPeriod) {
        self.clock = period.end_ns;
        for node in &period.senders {
            *(if matches!(node, Node::Laa(_)) {
                &mut self.laa_attempts
            } else {
                &mut self.wifi_attempts
            }) += 1;
        }
        match period.senders[..] {
            [Node::Laa(station)] => self.successes[station] += 1,
            [Node::Wifi(_)] => self.wifi_successes += 1,
            _ => {}
        }
    }
}

fn keys(seed: u64) -> [StreamKey; LANES] {
    std::array::from_fn(|lane| StreamKey::new(seed).child(lane as u64))
}

fn empty_records(rules: &Rules) -> Vec<Record> {
    vec![Record { successes: vec![0; rules.laa.count], ..Record::default() }; LANES]
}

fn has_agenda(rules: &Rules) -> bool {
    Agenda::new(rules, &Lanes::new(rules, keys(0))).is_some()
}

#[test]
fn the_papers_network_has_an_agenda_unless_its_kinds_count_apart() {
    let rules = |protocol| Rules::new(&Network::default(), protocol).unwrap();
    assert!(has_agenda(&rules(Protocol::Slotted)) && !has_agenda(&rules(Protocol::Standard)));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(37_213),
        failure_persistence: None,
        ..ProptestConfig::with_cases(500)
    })]

    #[test]
    fn every_instruction_set_plays_exactly_what_the_plain_version_does(
        rules in rules(),
        seed: u64,
        stride in 1..20u32,
    ) {
        let mut channels = keys(seed).map(|key| plain::random(&rules, key));
        let mut twins: Vec<_> =
            levels().into_iter().map(|level| (level, Lanes::new(&rules, keys(seed)))).collect();
        let mut records = empty_records(&rules);
        for _ in 0..10 {
            let before = twins[0].1.clone();
            for (level, lanes) in &mut twins {
                prop_assert_eq!(lanes.run_at(*level, &rules, stride, &[NEVER; LANES]), 0);
            }
            for (lane, (channel, record)) in channels.iter_mut().zip(&mut records).enumerate() {
                let mut periods = Vec::new();
                for _ in 0..stride {
                    periods.push(channel.next_period());
                    record.corrupted += u32::from(channel.was_corrupted);
                }
                periods.iter().for_each(|period| record.add(period));
                for (_, lanes) in &twins {
                    prop_assert_eq!(&Record::of(lanes, &rules, lane), &*record);
                    if let [period] = &periods[..] {
                        let sent = |&node: &usize| {
                            lanes.sent(&rules, node, &before.nodes[node].counter) >> lane & 1 == 1
                        };
                        let name = |node: usize| {
                            node.checked_sub(rules.laa.count).map_or(Node::Laa(node), Node::Wifi)
                        };
                        prop_assert_eq!(
                            &(0..rules.nodes()).filter(sent).map(name).collect::<Vec<_>>(),
                            &period.senders
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn an_agenda_plays_exactly_what_the_plain_version_does(
        rules in rules().prop_filter("no agenda", has_agenda),
        seed: u64,
        stride in 1..60usize,
    ) {
        let mut channels = keys(seed).map(|key| plain::random(&rules, key));
        let (mut lanes, mut records) = (Lanes::new(&rules, keys(seed)), empty_records(&rules));
        lanes.run(&rules, 20, &[NEVER; LANES]);
        for (channel, record) in channels.iter_mut().zip(&mut records) {
            (0..20).for_each(|_| record.add(&channel.next_period()));
        }
        let mut twins: Vec<_> = levels()
            .into_iter()
            .map(|level| (level, lanes.clone(), Agenda::new(&rules, &lanes).unwrap()))
            .collect();
        for resting in 0..8 {
            // A mark lies just after the last period but one, or at the very end of the last.
            let mut marks = [NEVER; LANES];
            for lane in (0..LANES).filter(|&lane| lane != resting) {
                for _ in 0..stride + lane {
                    let (began, period) = (records[lane].clock, channels[lane].next_period());
                    marks[lane] = if lane % 2 == 0 { began + 1 } else { period.end_ns };
                    records[lane].add(&period);
                }
            }
            for (level, lanes, agenda) in &mut twins {
                prop_assert_eq!(agenda.run_at(*level, lanes, &marks), 0xffff ^ 1 << resting);
                prop_assert_eq!(
                    &(0..LANES).map(|lane| Record::of(lanes, &rules, lane)).collect::<Vec<_>>(),
                    &records
                );
            }
        }
    }
}
