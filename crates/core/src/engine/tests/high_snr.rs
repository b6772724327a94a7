//! Feasible problems whose users receive a millionth of a millionth of the power.

use super::*;
use crate::model::{ChannelModel, PerNode, from_db};

fn statuses(method: &str, scenarios: impl Iterator<Item = Scenario>) -> [usize; 3] {
    let jobs: Vec<_> = scenarios.map(|scenario| job(method, &scenario)).collect();
    let evaluations = evaluate(&jobs, Backend::Native, &|_| {});
    Status::ALL.map(|status| evaluations.iter().filter(|found| found.status == status).count())
}

#[test]
fn nine_users_get_their_nulls_on_ten_antennas() {
    let settings = Settings { user_noise: Shared(1e-12), ..sized(10, 9) };
    let [solved, _, failed] = statuses("benchmark2", (0..100).map(|trial| settings.draw(1, trial)));
    assert!(failed == 0 && solved > 15, "{solved}, {failed}");
}

#[test]
fn users_a_ten_thousandth_of_a_degree_apart_are_served() {
    let angles_deg = PerNode::Each(vec![0.0.into(), 0.0001.into()]);
    let channel = ChannelModel::LineOfSight { angles_deg };
    let settings = Settings { channel, user_noise: Shared(1e-12), ..Settings::default() };
    for method in ["sdr", "zf", "benchmark2"] {
        let [solved, _, failed] = statuses(method, (0..16).map(|trial| settings.draw(1, trial)));
        assert!(failed == 0 && solved > 12, "{method}: {solved}, {failed}");
    }
}

#[test]
fn nearly_equal_channels_are_served_up_to_the_edge_of_zero_forcing() {
    let scenario = |distance: f64, db: f64, trial| {
        let mut scenario = sized(6, 2).draw(1, trial);
        let nearby = scenario.channel.row(0) + scenario.channel.row(1).scale(distance);
        scenario.channel.set_row(1, &nearby);
        // Zero forcing with the total power then reaches 30 dB.
        let cost = scenario.channel.clone().pseudo_inverse(0.0).unwrap().norm_squared();
        scenario
            .users
            .iter_mut()
            .for_each(|user| (user.noise, user.min_sinr) = (1e-3 / cost, from_db(db)));
        scenario
    };
    for (method, distance) in
        ["sdr", "zf", "benchmark2"].into_iter().flat_map(|m| [1e-3, 1e-5].map(|d| (m, d)))
    {
        let counts = |db| statuses(method, (0..4).map(|trial| scenario(distance, db, trial)));
        assert_eq!([counts(10.0), counts(20.0)], [[4, 0, 0]; 2], "{method}, {distance}");
        assert_eq!((counts(28.0)[2], counts(31.0)), (0, [0, 4, 0]), "{method}, {distance}");
    }
}

#[test]
fn the_closed_form_finds_the_edge_that_the_solver_does() {
    let total = crate::PowerLimit::Total;
    let at =
        |db| Settings { user_sinr_db: Shared(db), power_limit: total, ..sized(4, 3) }.draw(1, 0);
    let (mut within, mut beyond) = (0.0, 40.0);
    while beyond - within > 0.01 {
        let middle = f64::midpoint(within, beyond);
        *(if at(middle).users_need_more_power(|| false) { &mut beyond } else { &mut within }) =
            middle;
    }
    assert_eq!(design("benchmark1", &at(within - 0.01)).status, Status::Solved);
    assert_eq!(design("benchmark1", &at(beyond + 0.01)).status, Status::Infeasible);
}
