//! What is valid, but may not do what the user expects. Such parameters describe the network, so
//! they stay in the rows and are not refused.

use super::grid::Grid;
use super::point::Point;
use crate::value::Value;
use crate::vocabulary::Param::*;
use crate::vocabulary::{Kind, Param};

const OF_STATIONS: &[Param] =
    &[Backoff, LaaWindow, LaaMaxWindow, LaaAttempts, LaaTx, LaaDefer, Per, Rate, Snr, Bandwidth, Precision, Theta];
const OF_WIFI: &[Param] = &[WifiWindow, WifiMaxWindow, WifiAttempts, WifiTx, WifiCollisionTx, WifiDefer];
/// So many sites are looked at.
const MOST_SITES: usize = 2000;

impl Grid {
    /// Whether every point has this value.
    fn is_always(&self, param: Param, value: &Value) -> bool {
        let is_linked = self.link.as_ref().is_some_and(|link| link.parameters.contains_key(&param));
        !is_linked && self.axes.get(&param).is_none_or(|axis| axis.count() == 1) && self.single(param) == *value
    }

    pub(crate) fn remarks(&self) -> Vec<String> {
        let is_zero = |param| self.is_always(param, &Value::Int(0));
        let may_clone = !self.is_always(Estimator, &"direct".into());
        let given = |param| self.axes.contains_key(&param);
        let any_point = |holds: &dyn Fn(&Point) -> bool| {
            self.link.is_none()
                && self.sites(None).is_ok_and(|sites| sites.iter().take(MOST_SITES).any(|site| holds(&site.point)))
        };
        // One end of the window's range is given, and the preset's other end equals it.
        let ends_meet = |preset, window, cap| {
            given(preset) && given(window) != given(cap) && any_point(&|point| point.count(window) == point.count(cap))
        };
        // Points from another stage are not known yet, and may bring a preset.
        let cap_only_stops_doubling =
            given(LaaWindow) || self.link.is_none() && !ends_meet(LaaClass, LaaWindow, LaaMaxWindow);
        let idle: [(bool, &[Param], &str); 4] = [
            (is_zero(LaaNodes) && is_zero(HiddenLaa), OF_STATIONS, "there are no stations"),
            (is_zero(WifiNodes) && is_zero(HiddenWifi), OF_WIFI, "there are no Wi-Fi nodes"),
            (
                self.is_always(Backoff, &"fcw".into()) && cap_only_stops_doubling,
                &[LaaMaxWindow],
                "a fixed window never doubles",
            ),
            (
                self.is_always(Theta, &Value::Float(0.0)) && may_clone,
                &[Estimator, Precision],
                "without a `theta`, capacity is the throughput",
            ),
        ];
        let mut remarks = Vec::new();
        for (_, params, reason) in idle.into_iter().filter(|case| case.0) {
            let unused = params.iter().filter(|&&param| given(param));
            remarks.extend(unused.map(|param| format!("`{}` has no effect: {reason}", param.name())));
        }
        if let Some(users) = self.users.as_ref().filter(|users| !users.ignored.is_empty()) {
            remarks.push(format!("these columns of the users file are not used: {}", users.ignored.join(", ")));
        }

        let evens_out_defers = |point: &Point| {
            let has_both = point.count(LaaNodes) > 0 && point.count(WifiNodes) > 0;
            has_both && point.choice(Protocol) != "standard" && point.real(LaaDefer) != point.real(WifiDefer)
        };
        if [LaaDefer, WifiDefer, LaaClass, WifiAccess].into_iter().any(given) && any_point(&evens_out_defers) {
            let who = if self.kind == Kind::Simulation { "the slotted protocol" } else { "the analysis" };
            remarks.push(format!(
                "the two defers differ, and {who} gives both kinds the shorter; `simulate protocol=standard` does not"
            ));
        }
        for (preset, window, cap) in [(LaaClass, LaaWindow, LaaMaxWindow), (WifiAccess, WifiWindow, WifiMaxWindow)] {
            if ends_meet(preset, window, cap) {
                let (is_cap_given, window, cap) = (given(cap), window.name(), cap.name());
                remarks.push(if is_cap_given {
                    format!("`{cap}` is not above the preset's `{window}`, and replaces it")
                } else {
                    format!("`{window}` reaches the preset's cap, so it never doubles; `{cap}` sets another")
                });
            }
        }
        remarks
    }
}
