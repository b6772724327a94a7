//! The covariances that a design optimises.

use dfrc_conic::{Affine, Hermitian, Probe, Problem};

use super::probes::probe;
use super::split::{Directions, Split};
use super::start::Start;
use crate::linalg::Vector;
use crate::model::basis::Basis;
use crate::model::{Objective, Scenario, TieBreak};

/// The variables of the semidefinite relaxation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Covariances {
    /// Rₖ, which stands for wₖwₖᴴ.
    pub users: Vec<Hermitian>,
    /// Rcom, the sum of those.
    pub data: Hermitian,
    /// Rrad, which stands for WrWrᴴ.
    pub radar: Hermitian,
    /// R = Rcom + Rrad.
    pub total: Hermitian,
    pub(super) form: Form,
}

/// Which covariances are kept only as they are heard, by a [`Split`].
#[derive(Clone, Debug)]
pub(super) enum Form {
    /// None: all are M×M.
    Whole,
    /// The users', which divide Rcom.
    SplitData(Split),
    /// All but R, which they divide.
    SplitTotal(Split),
}

/// Where a problem measures Rcom and Rrad, other than along the users' channels.
pub(crate) enum Overheard {
    /// Along these vectors of unit norm.
    Along(Vec<Vector>),
    Anywhere,
}

impl Covariances {
    /// Adds one M×M variable for each user and one for the radar.
    pub fn new(problem: &mut Problem, scenario: &Scenario) -> Self {
        let size = scenario.variable_size();
        let users = scenario.users().iter().map(|_| problem.psd_block(size)).collect();
        Self::of(users, problem.psd_block(size))
    }

    pub(crate) fn of(users: Vec<Hermitian>, radar: Hermitian) -> Self {
        let data: Hermitian = users.iter().sum();
        Self { total: data.clone() + &radar, users, data, radar, form: Form::Whole }
    }

    /// The same relaxation in the form that solves fastest, for users at their known channels.
    pub(crate) fn compact(problem: &mut Problem, scenario: &Scenario, others: Overheard) -> Self {
        let (antennas, count) = (scenario.antennas(), scenario.users().len());
        let channels = || (0..count).map(|k| scenario.user_channel(k).normalize());
        let pays = |large: usize, small: usize, size: usize| {
            scenario.basis == Basis::Antennas
                && iteration_work(antennas, large, small, size)
                    < iteration_work(antennas, count + 1, 0, 0)
        };
        let is_inverted = scenario.objective() == Objective::CrbExtended;
        let small = |problem: &mut Problem, size| -> Vec<_> {
            (0..count).map(|_| problem.psd_block(size)).collect()
        };

        if let Overheard::Along(others) = others
            && scenario.tie_break() != TieBreak::LeastDataPower
            && (is_inverted && scenario.basis == Basis::Antennas
                || pays(1, count + 1, count + others.len()))
            && let Some(directions) = Directions::new(&channels().chain(others).collect::<Vec<_>>())
        {
            let size = directions.count();
            let heard = Self::of(small(problem, size), problem.psd_block(size));
            // As the corner of the block that gives tr(R⁻¹), R needs no equations to tie it there.
            let total = problem.psd_block(antennas * if is_inverted { 2 } else { 1 });
            Start::SPLIT_TOTAL.set(problem, &total);
            let split = Split::new(problem, directions, total.clone(), heard.total);
            Self { total, form: Form::SplitTotal(split), ..heard }
        } else if pays(2, count, count)
            && let Some(directions) = Directions::new(&channels().collect::<Vec<_>>())
        {
            let users = small(problem, count);
            let [data, radar] = [(); 2].map(|()| problem.psd_block(antennas));
            let total = data.clone() + &radar;
            Start::SPLIT_DATA.set(problem, &total);
            let split = Split::new(problem, directions, data.clone(), users.iter().sum());
            Self { total, users, data, radar, form: Form::SplitData(split) }
        } else {
            Self::new(problem, scenario)
        }
    }

    /// The streams that interfere at a user, its own among them.
    pub(crate) fn heard_by_users(&self, scenario: &Scenario) -> &Hermitian {
        if scenario.users_cancel_radar() { &self.data } else { &self.total }
    }

    /// The power of user k's own stream and of those that interfere, along its channel of unit norm.
    pub(super) fn at_user(&self, scenario: &Scenario, k: usize, channel: &Vector) -> [Affine; 2] {
        let (own, has_radar) = (&self.users[k], !scenario.users_cancel_radar());
        let (streams, probe) = match &self.form {
            Form::Whole => (self.heard_by_users(scenario), Probe::new(channel.clone())),
            Form::SplitTotal(_) if !has_radar => (&self.data, Probe::unit(k)),
            Form::SplitTotal(split) | Form::SplitData(split) => (&split.parts, Probe::unit(k)),
        };
        let mut interference = (streams.clone() - own).along(&probe);
        if has_radar && matches!(self.form, Form::SplitData(_)) {
            interference = interference + self.radar.along(&Probe::new(channel.clone()));
        }
        [own.along(&probe), interference]
    }

    pub(crate) fn streams(&self) -> Streams<'_> {
        let directions = match &self.form {
            Form::SplitTotal(split) => Some(&split.directions),
            _ => None,
        };
        Streams { data: &self.data, radar: &self.radar, directions }
    }
}

/// Roughly the multiply-adds of a solver's iteration, with `large` variables over the antennas, and
/// `small` ones of this size that a [`Split`] ties to them.
fn iteration_work(antennas: usize, large: usize, small: usize, size: usize) -> usize {
    let rows = 3 * antennas + size * size;
    50 * large * antennas.pow(3) + 60 * small * size.pow(3) + rows.pow(3) / 6
}

/// Rcom and Rrad, as an Eve measures them.
#[derive(Clone, Copy)]
pub(crate) struct Streams<'a> {
    pub data: &'a Hermitian,
    pub radar: &'a Hermitian,
    /// Those along which they are kept, unless they are M×M.
    directions: Option<&'a Directions>,
}

impl<'a> Streams<'a> {
    pub(super) fn whole(data: &'a Hermitian, radar: &'a Hermitian) -> Self {
        Self { data, radar, directions: None }
    }

    /// The probe along a vector over the antennas.
    pub(super) fn probe(self, scenario: &Scenario, vector: &Vector) -> Probe {
        match self.directions {
            Some(directions) => directions.probe(vector).expect("it was declared as overheard"),
            None => probe(scenario, vector.clone()),
        }
    }
}
