//! The schemes that the paper compares with. They see only the users' gains.

use super::problem::{Plan, Problem, scale_to};

fn in_proportion(problem: &Problem, mut powers: Vec<f64>) -> Plan {
    scale_to(&mut powers, problem.power);
    Plan { powers, bandwidths: problem.equal_bandwidths() }
}

pub(super) fn equal_power(problem: &Problem) -> Plan {
    in_proportion(problem, vec![1.0; problem.links.len()])
}

pub(super) fn channel_inversion(problem: &Problem) -> Plan {
    in_proportion(problem, problem.links.iter().map(|link| 1.0 / link.gain).collect())
}

/// P_k = max(0, level − w N₀/G_k). Depths are measured from the lowest floor, so that a budget
/// far below the noise is not lost to rounding.
pub(super) fn water_filling(problem: &Problem) -> Plan {
    let bandwidth = problem.equal_share;
    let lowest =
        problem.links.iter().map(|link| bandwidth / link.gain).fold(f64::INFINITY, f64::min);
    let floors: Vec<f64> =
        problem.links.iter().map(|link| bandwidth / link.gain - lowest).collect();
    let mut rising = floors.clone();
    rising.sort_by(f64::total_cmp);
    let (mut volume, mut level) = (problem.power, f64::INFINITY);
    for (covered, floor) in (1..).zip(rising) {
        if floor >= level {
            break;
        }
        volume += floor;
        level = volume / f64::from(covered);
    }
    in_proportion(problem, floors.iter().map(|floor| (level - floor).max(0.0)).collect())
}
