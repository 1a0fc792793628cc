//! A value for each parameter.

use effcap_model::{Error, Network};

use super::usage::Usage;
use crate::value::Value;
use crate::vocabulary::Param;

/// Null stands for a parameter that is not given or, once resolved, does not apply.
#[derive(Debug, Clone, PartialEq)]
pub struct Point([Value; Param::COUNT]);

impl Default for Point {
    fn default() -> Self {
        Self([const { Value::Null }; Param::COUNT])
    }
}

pub(super) fn invalid(param: Param, requirement: impl Into<String>) -> Error {
    Error::Invalid { parameter: param.name(), requirement: requirement.into() }
}

impl Point {
    pub fn get(&self, param: Param) -> &Value {
        &self.0[param as usize]
    }

    pub fn set(&mut self, param: Param, value: Value) {
        self.0[param as usize] = value;
    }

    pub fn has(&self, param: Param) -> bool {
        !self.get(param).is_null()
    }

    /// The number, or 0 where the parameter does not apply.
    pub fn real(&self, param: Param) -> f64 {
        self.get(param).number().unwrap_or(0.0)
    }

    /// The count, or 0 where the parameter does not apply.
    pub fn count(&self, param: Param) -> u64 {
        if let Value::Int(count) = self.get(param) { count.unsigned_abs() } else { 0 }
    }

    /// The choice, or nothing where the parameter does not apply.
    pub fn choice(&self, param: Param) -> &str {
        self.get(param).text().unwrap_or("")
    }

    fn fill(&mut self, param: Param, value: impl Into<Value>) {
        if !self.has(param) {
            self.set(param, value.into());
        }
    }

    /// Fills in presets and then defaults. A parameter given outright wins over both.
    pub(super) fn with_defaults(mut self, usage: Usage) -> Self {
        let mut preset = Network::default();
        self.apply_presets(&mut preset);
        let kinds = [
            (Param::LaaClass, preset.laa, [Param::LaaDefer, Param::LaaWindow, Param::LaaMaxWindow, Param::LaaAttempts]),
            (
                Param::WifiAccess,
                preset.wifi,
                [Param::WifiDefer, Param::WifiWindow, Param::WifiMaxWindow, Param::WifiAttempts],
            ),
        ];
        for (chosen, nodes, [defer, window, cap, attempts]) in kinds {
            if !self.has(chosen) {
                continue;
            }
            self.fill(Param::Slot, preset.slot.0);
            self.fill(defer, nodes.defer.0);
            self.fill(attempts, u64::from(nodes.attempts));
            // Where only one end of the window's range is given, the preset's other end yields to it.
            let given_cap = if self.has(cap) { self.count(cap) } else { u64::MAX };
            self.fill(window, u64::from(nodes.window).min(given_cap));
            self.fill(cap, nodes.max_window.map(|cap| u64::from(cap).max(self.count(window))));
        }
        for param in usage.kind.parameters() {
            self.fill(param, param.default().clone());
        }
        self.fill(Param::WifiCollisionTx, self.real(Param::WifiTx));
        self
    }

    /// The point that is computed: every parameter that applies has its value, and no other.
    pub(super) fn resolve(self, usage: Usage) -> Self {
        let mut point = self.with_defaults(usage);
        let mut unused = [false; Param::COUNT];
        usage
            .kind
            .parameters()
            .for_each(|param| unused[param as usize] = usage.unused_because(param, &point).is_some());
        point.0.iter_mut().zip(unused).filter(|entry| entry.1).for_each(|(value, _)| *value = Value::Null);
        if point.has(Param::Snr) {
            point.set(Param::Rate, point.shannon_rate().0.into());
        }
        point
    }
}
