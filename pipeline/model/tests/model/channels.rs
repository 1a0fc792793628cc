use effcap_model::StreamKey;
use effcap_model::channel::{Channel, Fading, Propagation, UserDraw};
use effcap_model::units::{Hertz, Meters};

use crate::support::assert_close;

fn channel(propagation: Propagation) -> Channel {
    Channel::new(propagation, Hertz(5e9)).unwrap()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

fn draws() -> impl Iterator<Item = UserDraw> {
    (0..200).flat_map(|drop| (0..200).map(move |user| UserDraw::new(1, drop, user)))
}

#[test]
fn path_losses_match_the_formulas_of_the_standards() {
    let cases = [
        (Propagation::ItuUmi, 15.0, 67.853408, 84.035769, 1.00000000),
        (Propagation::ItuUmi, 100.0, 85.979400, 114.273220, 0.23098475),
        (Propagation::ItuUmi, 340.0, 98.699271, 133.778496, 0.05301612),
        (Propagation::ItuInh, 10.0, 64.356119, 70.513242, 1.00000000),
        (Propagation::ItuInh, 30.0, 71.824404, 89.647961, 0.64118039),
        (Propagation::ItuInh, 80.0, 78.953214, 107.912900, 0.50000000),
        (Propagation::Office, 1.0, 52.425491, 52.425491, 1.00000000),
        (Propagation::Office, 4.0, 57.633310, 59.619078, 0.55115198),
        (Propagation::Office, 30.0, 71.950257, 91.314979, 0.15562700),
        (Propagation::StreetCanyon, 15.0, 72.347180, 80.938662, 1.00000000),
        (Propagation::StreetCanyon, 100.0, 88.412228, 107.943244, 0.23098475),
        (Propagation::StreetCanyon, 340.0, 100.575369, 126.654056, 0.05301612),
    ];
    for (propagation, distance, clear, blocked, probability) in cases {
        let (channel, distance) = (channel(propagation), Meters(distance));
        assert_close(channel.path_loss(distance, true).unwrap().0, clear, 1e-7);
        assert_close(channel.path_loss(distance, false).unwrap().0, blocked, 1e-7);
        assert_close(channel.line_of_sight_probability(distance).unwrap(), probability, 1e-6);
    }
}

#[test]
fn users_fill_the_square_outside_the_nearest_distance() {
    let channel = channel(Propagation::ItuUmi);
    let distances: Vec<f64> =
        draws().map(|draw| draw.distance(&channel, Meters(100.0)).unwrap().0).collect();
    assert!(distances.iter().all(|distance| (10.0..70.72).contains(distance)));
    let disc = |radius: f64| std::f64::consts::PI * radius * radius;
    let inside = mean(distances.iter().map(|&distance| f64::from(distance < 50.0)));
    assert_close(inside, (disc(50.0) - disc(10.0)) / (1e4 - disc(10.0)), 0.01);
    assert!(UserDraw::new(1, 0, 0).distance(&channel, Meters(19.0)).is_err());
}

#[test]
fn drawn_losses_have_the_mean_and_spread_of_the_model() {
    let spreads = [
        (Propagation::ItuUmi, 3.0, 4.0),
        (Propagation::StreetCanyon, 4.0, 7.82),
        (Propagation::Office, 3.0, 8.03),
    ];
    for (propagation, clear_spread, blocked_spread) in spreads {
        let (channel, distance) = (channel(propagation), Meters(40.0));
        let p = channel.line_of_sight_probability(distance).unwrap();
        let [clear, blocked] =
            [true, false].map(|line| channel.path_loss(distance, line).unwrap().0);
        let losses = || draws().map(|draw| draw.path_loss(&channel, distance).unwrap().0);
        let centre = p * clear + (1.0 - p) * blocked;
        assert_close(mean(losses()), centre, 3e-3);
        let between = p * (1.0 - p) * (blocked - clear) * (blocked - clear);
        let variance =
            between + p * clear_spread * clear_spread + (1.0 - p) * blocked_spread * blocked_spread;
        assert_close(mean(losses().map(|loss| (loss - centre) * (loss - centre))), variance, 0.03);
        assert_eq!(
            [true, false].map(|line| propagation.shadowing(line).0),
            [clear_spread, blocked_spread]
        );
    }
}

#[test]
fn rayleigh_gains_are_exponential_with_mean_one() {
    let gains = || draws().map(|draw| 1.0 / draw.fading_loss(Fading::Rayleigh).ratio());
    assert_close(mean(gains()), 1.0, 0.02);
    assert_close(mean(gains().map(|gain| f64::from(gain > 1.0))), libm::exp(-1.0), 0.03);
    assert_eq!(UserDraw::new(1, 0, 0).fading_loss(Fading::None).0, 0.0);
}

#[test]
fn the_share_beyond_a_models_range_is_that_of_the_dropped_users() {
    let ranges = [
        (Propagation::Office, 0.0, 150.0),
        (Propagation::StreetCanyon, 10.0, 5000.0),
        (Propagation::ItuUmi, 10.0, 2000.0),
    ];
    for (propagation, nearest, farthest) in ranges {
        assert_eq!((propagation.nearest().0, propagation.farthest().0), (nearest, farthest));
        assert_eq!(propagation.share_too_far(Meters(1.41 * farthest)).unwrap(), 0.0);
        for side in [1.7, 2.0, 5.0].map(|factor| Meters(factor * farthest)) {
            let distances =
                draws().map(|draw| draw.distance(&channel(propagation), side).unwrap().0);
            let seen = mean(distances.map(|distance| f64::from(distance > farthest)));
            assert!((propagation.share_too_far(side).unwrap() - seen).abs() < 0.007, "{side:?}");
        }
    }
    assert!(Propagation::ItuUmi.share_too_far(Meters(19.0)).is_err());
    assert!(Propagation::Office.share_too_far(Meters(f64::NAN)).is_err());
}

#[test]
fn losses_between_antennas_follow_the_straight_line_down_to_the_least_separation() {
    let hall = channel(Propagation::ItuInh);
    // Within 18 m there is always a line of sight: 16.9 log d + 32.8 + 20 log 5.
    for (ground, rise, expected) in [(8.0, -6.0, 63.679), (0.0, 10.0, 63.679), (0.0, 0.0, 54.843)] {
        let keys = (0..40_000).map(StreamKey::new);
        let losses = keys.map(|key| hall.draw_loss(Meters(ground), Meters(rise), key).unwrap().0);
        assert_close(mean(losses), expected, 1e-3);
    }
    assert!(hall.draw_loss(Meters(f64::NAN), Meters(0.0), StreamKey::new(1)).is_err());
}
