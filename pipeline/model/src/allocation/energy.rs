//! The station's mean power.

use super::cell::{Cell, EnergyAccounting};
use crate::contention::Contention;

/// P̄ = fixed + per_watt·Σ P_k: the paper's P′_static and 1/ξ′.
#[derive(Debug, Clone, Copy)]
pub(super) struct Consumption {
    pub fixed: f64,
    pub per_watt: f64,
}

impl Consumption {
    pub fn new(contention: &Contention, cell: &Cell) -> Self {
        let radiating = match cell.energy_accounting {
            EnergyAccounting::Exact => contention.radiating_share(),
            EnergyAccounting::Paper => radiating_as_printed(contention),
        };
        Self {
            fixed: cell.static_power.0 + (1.0 - radiating) * cell.idle_power.0,
            per_watt: radiating / cell.amplifier_efficiency,
        }
    }

    pub fn mean_power(&self, transmit_power: f64) -> f64 {
        self.fixed + self.per_watt * transmit_power
    }
}

/// The paper's first line for P̄ with π₁ = π₂, ī = p/(1 − p)² and Ī = (W + 1)/(2(1 − p)),
/// multiplied through by (1 − p)².
fn radiating_as_printed(contention: &Contention) -> f64 {
    let laa = contention.network().laa;
    let (collision, clear) = contention.collision_odds();
    let on_air = (collision + clear * clear) * laa.tx.0;
    let sensing = clear * (f64::from(laa.window) + 1.0) / 2.0 * contention.mean_backoff_slot();
    on_air / (on_air + sensing)
}
