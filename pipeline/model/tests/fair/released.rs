//! Without weights or least rates, results keep the bits that version 0.1.0 gave.

use effcap_model::allocation::{Allocator, Cell, Objective, Scheme, Split, User};
use effcap_model::units::Decibels;
use effcap_model::{Contention, ErrorRate, Network, QosExponent};

fn users(cell: u32) -> Vec<User> {
    let mut users = Vec::new();
    for index in 0..1 + cell % 11 {
        let loss = Decibels(80.0 + f64::from((17 * index * (cell + 1) + cell) % 70));
        let theta = [0.0, 1e-6, 1e-5, 1e-4, 1e-3, 0.1][((index + 1) * cell % 6) as usize];
        let per = if (index + cell).is_multiple_of(4) { 0.1 } else { 0.0 };
        users.push(
            User::new(loss, QosExponent::new(theta).unwrap(), ErrorRate::new(per).unwrap())
                .unwrap(),
        );
    }
    users
}

/// Mixes every bit of the results for 100 cells into one number.
fn digest(scheme: Scheme) -> u64 {
    let allocator =
        Allocator::new(&Contention::solve(&Network::default()).unwrap(), Cell::default()).unwrap();
    let mut digest: u64 = 0;
    for cell in 0..100 {
        let allocation = allocator.allocate(&users(cell), scheme).unwrap();
        let mut numbers = vec![
            allocation.effective_capacity.0,
            allocation.mean_power.0,
            allocation.energy_efficiency.0,
        ];
        numbers.extend(allocation.optimality.iter().flat_map(|it| [it.gap, it.residual]));
        numbers.extend(
            allocation
                .grants
                .iter()
                .flat_map(|it| [it.power.0, it.bandwidth.0, it.effective_capacity.0]),
        );
        for number in numbers {
            digest = (digest.rotate_left(5) ^ number.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
    }
    digest
}

#[test]
fn plain_users_get_the_released_results_bit_for_bit() {
    // Obtained by running `digest` against version 0.1.0.
    for (scheme, released) in [
        (Scheme::Proposed(Objective::Capacity, Split::Equal), 0x1926d894bbc2d4fa),
        (Scheme::Proposed(Objective::Capacity, Split::Continuous), 0x3d88afdf5cdf5929),
        (Scheme::Proposed(Objective::Capacity, Split::Subchannels(7)), 0xb24d663793068400),
        (Scheme::Proposed(Objective::Efficiency, Split::Equal), 0x39b35750593d683e),
        (Scheme::Proposed(Objective::Efficiency, Split::Continuous), 0xcab649129b17db2c),
        (Scheme::Proposed(Objective::Efficiency, Split::Subchannels(7)), 0x08c9e5d05627c8b9),
        (Scheme::WaterFilling, 0x42b60e11d8315c01),
        (Scheme::ChannelInversion, 0x405241bc00d40f77),
        (Scheme::EqualPower, 0xc3f34a30c6c0ce6b),
    ] {
        assert_eq!(digest(scheme), released, "{scheme:?}");
    }
}
