//! Stored results and users' precoder files rest on these values, so they must never change.

use super::settings;
use crate::linalg::{Complex, Matrix};

#[test]
fn the_draws_are_pinned() {
    let settings = settings("");
    for (seed, trial, angle_deg, first, later) in [
        (
            1,
            0,
            55.635383353084364,
            (0.3253544393089325, 0.653150553235675),
            (0.34733979457237213, -0.5854055977681316),
        ),
        (
            7,
            499,
            -43.95795768190202,
            (0.5060827168455938, -0.7458276348929846),
            (-0.004820937748857316, 0.059651402005338104),
        ),
    ] {
        let scenario = settings.draw(seed, trial);
        assert_eq!(scenario.targets()[0].angle_deg, angle_deg);
        assert_eq!(scenario.channel()[(0, 0)], Complex::new(first.0, first.1));
        assert_eq!(scenario.channel()[(1, 3)], Complex::new(later.0, later.1));
    }
}

#[test]
fn a_fingerprint_is_pinned() {
    assert_eq!(
        format!("{:032x}", settings("").draw(1, 0).fingerprint()),
        "61339b2f16d657da284e44433db87344"
    );
}

#[test]
fn a_smaller_scenario_is_a_corner_of_a_larger_one() {
    let small = settings("users: 2, antennas: 6").draw(3, 5);
    let large = settings("users: 4, antennas: 10, targets_deg: {count: 3}").draw(3, 5);
    assert_eq!(*small.channel(), large.channel().view((0, 0), (2, 6)));
    assert_eq!(small.targets(), &large.targets()[..1]);
}

#[test]
fn a_line_of_sight_user_hears_the_beam_steered_at_them() {
    let keys = "channel: line-of-sight, user_angles_deg: [30, -10, 0], user_gain: [1, 1, 0.5]";
    let scenario = settings(keys).draw(1, 0);
    // At 30° and half a wavelength each antenna leads the last by a quarter turn. H holds hᴴ.
    assert!((scenario.channel()[(0, 1)] + Complex::I).norm_sqr() < 1e-28);
    let heard = scenario.channel() * scenario.steering_vector(-10.0);
    assert!((heard[1].norm_sqr() - 10.0).abs() < 1e-12);
    assert!(scenario.channel().row(2).iter().all(|entry| *entry == Complex::new(0.5, 0.0)));
    assert_eq!(scenario.channel(), settings(keys).draw(9, 9).channel());
}

#[test]
fn a_rician_channel_shares_unit_power_between_its_two_parts() {
    let direct = settings("channel: line-of-sight, user_angles_deg: [20, -45]").draw(1, 0);
    let rician = settings("channel: rician, user_angles_deg: [20, -45], rician_factor_db: 6");
    let draws: Vec<Matrix> =
        (0..500).map(|trial| rician.draw(1, trial).channel().clone()).collect();
    let direct_share: f64 = 3.981 / 4.981;
    let mean = direct.channel().scale(direct_share.sqrt());
    assert!((draws.iter().sum::<Matrix>().unscale(500.0) - &mean).norm() < 0.03 * mean.norm());
    let scattered = draws.iter().map(|draw| (draw - &mean).norm_squared()).sum::<f64>() / 1e4;
    assert!((scattered / (1.0 - direct_share) - 1.0).abs() < 0.04, "{scattered}");
}
