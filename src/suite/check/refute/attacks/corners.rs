//! **Sphere, at corners.** Under a linear kernel with f = 0, the unit vectors to the corners of a
//! cube are candidates, and the question is the one with the noise's signs.
//!
//! Few readings so give very many tries. For a claim at all times the axes are read in rounds, and
//! each round gives them all again. It assumes a fixed design, and tests the claims for the candidates.

use super::words::{outside_class, times, unless};
use crate::Result;
use crate::base::error::brief;
use crate::base::numeric::normal::tail;
use crate::core::bound::{Coverage, Guarantee};
use crate::suite::check::refute::noise::{Asked, Law, Step, log_cosh, pick};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Draw, Parameter, Rate, Scene, Setting, Target, Trials};

/// The estimate of a rate looks after so many rounds at most.
const MOST_ESTIMATED: usize = 8;

pub(super) struct Corners(pub Law);

/// One round after which trials look: the noise that misses there, and how they aim at it.
#[derive(Clone, Copy)]
struct Round {
    number: f64,
    /// The length along the corner past which the bound misses, in standard deviations.
    edge: f64,
    /// The mean of each reading's noise, towards the corner, that makes such a miss typical.
    drift: f64,
    probability: f64,
}

fn sizes(setting: &Setting) -> [f64; 2] {
    [setting.get("dimension"), setting.find("rounds").unwrap_or(1.0)]
}

/// After so many rounds. The axes' mean noise has this `length` along the corner and this sum of
/// squares, both in standard deviations.
fn scene(target: &Target<'_>, rounds: f64, length: f64, energy: f64, scatter: f64) -> Scene {
    let (count, noise_sd) = (target.setting().get("dimension"), target.model().noise_sd());
    let sd = noise_sd / rounds.sqrt();
    let (along, energy) = (sd * length, sd * sd * energy);
    let axes = Axes { count, readings: rounds, overlap: 1.0, along, energy };
    let scene = Scene::new(vec![axes], 0.0, count.exp2() + count);
    scene.with_scatter(noise_sd * noise_sd * scatter).shifted(target.shift())
}

/// The rounds after which trials look. Those that are nearer would mostly miss together.
fn looks(target: &Target<'_>) -> Vec<f64> {
    let [dimension, last] = sizes(target.setting());
    let spacing = 1.0 + (8.0 / (dimension * 2f64.ln() - target.delta().ln())).clamp(0.03, 1.0);
    let earlier = |&round: &f64| Some((round / spacing).floor()).filter(|&round| round >= 1.0);
    let mut all: Vec<f64> = std::iter::successors(Some(last), earlier).collect();
    all.reverse();
    all
}

impl Corners {
    fn round(&self, target: &Target<'_>, number: f64) -> Result<Round> {
        let dimension = target.setting().get("dimension");
        // A corner is not quite the noise's direction, which leaves this share of the energy aside.
        let share = if self.0 == Law::Gaussian { 1.0 - std::f64::consts::FRAC_2_PI } else { 0.0 };
        let (aside, scatter) = (share * (dimension - 1.0), dimension * (number - 1.0));
        let at = |length: f64| scene(target, number, length, length * length + aside, scatter);
        let edge = target.covered(at)?.upper.max(0.0);
        let (theta, z) = Step::Size.aim(dimension, edge * dimension.sqrt());
        Ok(Round { number, edge, drift: theta / number.sqrt(), probability: tail(z) })
    }

    /// The noise drifts towards a random corner, as fits a random round. The weight undoes both choices.
    fn trial(&self, target: &Target<'_>, rounds: &[Round], draw: &mut Draw) -> Result<f64> {
        let dimension = target.setting().get("dimension");
        let total: f64 = rounds.iter().map(|round| round.probability).sum();
        let shares = || rounds.iter().map(|round| (round.drift, round.probability / total));
        let drift = pick(shares(), draw.uniform());
        // Each axis has its drift, and the sums of its noise and of the squares.
        let mut axes: Vec<[f64; 3]> = (0..dimension as usize)
            .map(|_| [drift * draw.sum(Law::Signs, 1.0), 0.0, 0.0])
            .collect();
        let mut done = 0.0;
        for &Round { number, edge, .. } in rounds.iter().filter(|_| total > 0.0) {
            let count = number - std::mem::replace(&mut done, number);
            for (index, [drift, sum, squares]) in axes.iter_mut().enumerate() {
                let added = count * *drift + draw.sum(self.0, count);
                *squares +=
                    draw.read(self.0, (Some(index), 0.0), count, added) + added * added / count;
                *sum += added;
            }
            let over =
                |term: &dyn Fn(f64) -> f64| axes.iter().map(|axis| term(axis[1])).sum::<f64>();
            let length = over(&f64::abs) / (dimension * number).sqrt();
            if length > edge || number == rounds[rounds.len() - 1].number {
                let energy = over(&|sum| sum * sum) / number;
                let scatter = (axes.iter().map(|axis| axis[2]).sum::<f64>() - energy).max(0.0);
                let likelier = |(drift, share): (f64, f64)| {
                    share * over(&|sum| log_cosh(drift * sum) - drift * drift * number / 2.0).exp()
                };
                draw.work += (rounds.len() * axes.len()) as u64;
                let question =
                    (scene(target, number, length, energy, scatter), Asked::NearestCorner);
                return draw.judge(target, question, shares().map(likelier).sum::<f64>().recip());
            }
        }
        Ok(0.0)
    }
}

impl Attack for Corners {
    fn name(&self) -> &str {
        "sphere"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        unless(claim.coverage != Coverage::OnePoint, "the claim is for one point")
            .or(unless(!claim.coverage.includes(Coverage::AllPoints), "any direction does more"))
            .or(outside_class(self.0, claim))
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        // The corners, and a shifted copy of each, must be counted in a `usize`.
        let dimension = Parameter::count("dimension", 1, u64::from(usize::BITS) - 2);
        let repeats = self.0 == Law::Gaussian && claim.coverage == Coverage::AllCandidatesAllTimes;
        let rounds = repeats.then(|| Parameter::count("rounds", 1, 100_000_000));
        Shift::parameters().into_iter().chain([dimension]).chain(rounds).collect()
    }

    fn observations(&self, setting: &Setting) -> f64 {
        sizes(setting).iter().product()
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        if self.0 == Law::Signs {
            let length = target.setting().get("dimension").sqrt();
            return Ok(Rate::Exact(f64::from(length > self.round(target, 1.0)?.edge)));
        }
        let looks = looks(target);
        let (stride, mut expected) = (looks.len().div_ceil(MOST_ESTIMATED), 0.0);
        let mut likeliest = 0.0f64;
        for group in looks.chunks(stride) {
            let middle = looks.partition_point(|&look| look < group[group.len() / 2]);
            let Round { number, edge, probability, .. } = self.round(target, looks[middle])?;
            // The chance that the look before did not miss already, from how the two correlate.
            let correlation = middle.checked_sub(1).map(|before| (looks[before] / number).sqrt());
            let fresh = correlation.map_or(1.0, |cosine| {
                1.0 - 2.0 * tail(edge * ((1.0 - cosine) / (1.0 + cosine)).sqrt())
            });
            expected += group.len() as f64 * probability * fresh;
            likeliest = likeliest.max(probability);
        }
        Ok(Rate::Estimate(likeliest.max(-f64::exp_m1(-expected))))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let dimension = target.setting().get("dimension");
        if self.0 == Law::Signs {
            return Ok(Box::new(move |draw| {
                draw.read_each(self.0, 0, dimension, dimension);
                let scene = scene(target, 1.0, dimension.sqrt(), dimension, 0.0);
                draw.judge(target, (scene, Asked::NearestCorner), 1.0)
            }));
        }
        let rounds = looks(target).into_iter().map(|number| self.round(target, number));
        let rounds: Vec<Round> = rounds.collect::<Result<_>>()?;
        Ok(Box::new(move |draw| self.trial(target, &rounds, draw)))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let ([dimension, last], noise_sd) = (sizes(target.setting()), target.model().noise_sd());
        let (order, end) = match looks(target).len() {
            1 => (String::new(), ""),
            count => (format!(", in rounds, and judged after {count} of them"), " at the end"),
        };
        Ok(format!(
            "Under a linear kernel with f = 0, each of {} axes is read {} with {}{order}. The unit \
             vectors to the corners of a cube are candidates. With sᵢ the sum of an axis's readings, \
             take the corner with their signs. There μ is {} times Σ|sᵢ|/√{}{end}, and 0 is left out \
             once that passes {}.{}",
            brief(dimension),
            times(last),
            self.0.described(None, noise_sd),
            brief((last + target.ridge_ratio()).recip()),
            brief(dimension),
            brief(noise_sd * last.sqrt() * self.round(target, last)?.edge),
            target.shift(),
        ))
    }
}
