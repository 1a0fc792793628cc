//! One network whose copies are cheap, and can draw their hidden counters afresh.
//!
//! It follows `plain`. Each kind keeps a running count of its slots, and its nodes sorted by the
//! count at which they will send, so a busy period touches only the kinds that send in it.

use std::ops::Range;

use super::kind_backoff::{Chance, KindBackoffs};
use crate::network::rules::{KindRules, Rules};
use crate::random::Uniforms;

/// Counts start again from 0 beyond this, so that entries cannot overflow.
const LAST_COUNT: u64 = 1 << 40;

/// Station 0 is the tagged one.
#[derive(Debug)]
pub(crate) struct Backoffs {
    laa: KindBackoffs,
    wifi: KindBackoffs,
}

impl Clone for Backoffs {
    fn clone(&self) -> Self {
        Self { laa: self.laa.clone(), wifi: self.wifi.clone() }
    }

    /// Both must be of one network.
    fn clone_from(&mut self, source: &Self) {
        self.laa.copy_from(&source.laa);
        self.wifi.copy_from(&source.wifi);
    }
}

impl Backoffs {
    pub(super) fn new(rules: &Rules, chance: &mut impl Chance) -> Self {
        let laa = KindBackoffs::new(rules, &rules.laa, 0, chance);
        Self { laa, wifi: KindBackoffs::new(rules, &rules.wifi, rules.laa.count, chance) }
    }

    /// The tagged station's counter and attempt.
    pub(super) fn tagged(&self) -> (u64, usize) {
        (self.laa.first_due - self.laa.count, self.laa.first_attempt())
    }

    /// Draws the counters of all but the tagged station afresh, given what has happened.
    pub(super) fn diverge(&mut self, rules: &Rules, random: &mut Uniforms) {
        self.laa.diverge(&rules.laa, 1, random);
        self.wifi.diverge(&rules.wifi, 0, random);
    }

    /// The slot in which the tagged station would start.
    #[inline(always)]
    fn tagged_start(&self) -> u64 {
        self.tagged().0 + self.laa.lag
    }

    /// Whether the tagged station sends in the next busy period.
    #[inline(always)]
    pub(super) fn is_tagged_next(&self) -> bool {
        let start = self.tagged_start();
        (start <= self.laa.start(0))
            & (start <= self.wifi.start(0) + u64::from(self.wifi.phase > 0))
    }

    /// The slots in which a station, and a Wi-Fi node, would collide with the tagged station.
    fn colliding_slots(&self) -> [Range<u64>; 2] {
        let start = self.tagged_start();
        let (earlier, later) = (u64::from(self.wifi.phase > 0), u64::from(self.laa.phase > 0));
        [start..start + 1, start.saturating_sub(earlier)..start + 1 + later]
    }

    /// If the tagged station is next: whether it will collide.
    pub(super) fn will_collide(&self) -> bool {
        let [laa_slots, wifi_slots] = self.colliding_slots();
        (self.laa.start(1) < laa_slots.end) | (self.wifi.start(0) < wifi_slots.end)
    }

    /// If the tagged station is next: the chance that it collides, for all that the others have
    /// shown.
    pub(super) fn collision_chance(&self, rules: &Rules) -> f64 {
        let [laa_slots, wifi_slots] = self.colliding_slots();
        let stations = (1..rules.laa.count)
            .map(|node| 1.0 - self.laa.prospect(&rules.laa, node, &laa_slots).1);
        let wifi_nodes = (0..rules.wifi.count)
            .map(|node| 1.0 - self.wifi.prospect(&rules.wifi, node, &wifi_slots).1);
        1.0 - stations.product::<f64>() * wifi_nodes.product::<f64>()
    }

    /// If the tagged station is next and alone: draws who sends with it, given that someone does,
    /// which has this `chance`.
    pub(super) fn force_collision(&mut self, rules: &Rules, chance: f64, random: &mut Uniforms) {
        let [laa_slots, wifi_slots] = self.colliding_slots();
        let kinds: [(&mut KindBackoffs, &KindRules, usize, Range<u64>); 2] = [
            (&mut self.laa, &rules.laa, 1, laa_slots),
            (&mut self.wifi, &rules.wifi, 0, wifi_slots),
        ];
        // The next node to send is that at which the chance that none has falls to this.
        let (mut threshold, mut none) = (1.0 - chance * random.draw(), 1.0);
        for (backoffs, kind, first_rival, slots) in kinds {
            for node in first_rival..kind.count {
                let (counts, chance) = backoffs.prospect(kind, node, &slots);
                none *= 1.0 - chance;
                if none < threshold {
                    backoffs
                        .reschedule(node, counts.start + random.below(counts.end - counts.start));
                    (threshold, none) = (random.draw(), 1.0);
                }
            }
        }
    }

    /// Plays an idle time and the busy period that ends it, and returns their nanoseconds, and
    /// whether a station sent alone.
    #[inline(always)]
    pub(super) fn play(&mut self, rules: &Rules, chance: &mut impl Chance) -> (u64, bool) {
        let Self { laa, wifi } = self;
        if laa.count.max(wifi.count) > LAST_COUNT {
            laa.restart_count();
            wifi.restart_count();
        }
        let (laa_start, wifi_start) = (laa.start(0), wifi.start(0));
        let first = laa_start.min(wifi_start);
        // A start out of phase is noticed only after the other kind has begun one more slot.
        let laa_slot = first + u64::from((wifi_start < laa_start) & (wifi.phase > 0));
        let wifi_slot = first + u64::from((laa_start < wifi_start) & (laa.phase > 0));
        let stations = laa.count_down(&rules.laa, laa_slot + 1);
        let wifi_nodes = wifi.count_down(&rules.wifi, wifi_slot + 1);

        let (slot, defer) =
            (u64::from(rules.slot), u64::from(rules.laa.defer.min(rules.wifi.defer)));
        let laa_end = defer + laa_slot * slot + laa.phase + u64::from(rules.laa.success_tx);
        let wifi_begin = defer + wifi_slot * slot + wifi.phase;
        match (stations, wifi_nodes) {
            (1, 0) => {
                let failed = chance.fails(laa.node(0));
                laa.redraw(&rules.laa, 0, failed, chance);
                (laa_end, true)
            }
            (0, 1) => {
                wifi.redraw(&rules.wifi, 0, false, chance);
                (wifi_begin + u64::from(rules.wifi.success_tx), false)
            }
            _ => {
                for place in (0..stations).rev() {
                    laa.redraw(&rules.laa, place, true, chance);
                }
                for place in (0..wifi_nodes).rev() {
                    wifi.redraw(&rules.wifi, place, true, chance);
                }
                let wifi_end = wifi_begin + u64::from(rules.wifi.collision_tx);
                let end =
                    (laa_end * u64::from(stations > 0)).max(wifi_end * u64::from(wifi_nodes > 0));
                (end, false)
            }
        }
    }
}
