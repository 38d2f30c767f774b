//! The readings of one output that a fit may use: the independent ones, each at its setting.

use super::inputs::{Input, on_their_scales};
use crate::Points;
use crate::base::numeric::Band;
use crate::kernel::{Shape, Stationary};
use crate::lab::evidence::{Measured, Repeats, rows_by_setting};
use crate::lab::fitting::Fitted;
use crate::regression::Model;
use crate::study::data::Data;
use crate::study::failure::{Result, refuse};
use crate::study::words::rounded;

/// Before there is a model, inputs are alike within this share of their ranges.
const FIRST_REACH: f64 = 0.01;
/// Replicates are no measure of the noise if neighbouring inputs need this many times their scatter.
const FAR_BETTER: f64 = 4.0;
/// What that must gain in the log likelihood. It is little, and a kink in the function can gain it
/// too. But too little noise is the worse mistake.
const LEAST_GAIN: f64 = 0.1;

pub struct Sample {
    /// Of the data.
    pub rows: Vec<usize>,
    /// As the kernel sees them.
    pub x: Points,
    pub y: Vec<f64>,
    /// What was left out, and why.
    pub doubts: Vec<String>,
}

impl Sample {
    pub fn new(data: &Data, inputs: &[Input<'_>], output: usize, shape: Shape) -> Result<Self> {
        let Measured { x, y, rows } = Measured::of(&data.x, &data.readings[output], &[]);
        if rows.is_empty() {
            refuse!("there are no readings to fit");
        }
        let all = Self { rows, x: on_their_scales(inputs, &x)?, y, doubts: Vec::new() };
        let settings = all.first_settings();
        let has_repeats =
            settings.len() < all.y.len() || all.y.windows(2).any(|two| two[0] == two[1]);
        if !has_repeats { Ok(all) } else { all.independent(data, settings, shape) }
    }

    /// By the rule of every other command, for a model that knows only the ranges of the inputs.
    fn first_settings(&self) -> Vec<Vec<usize>> {
        let span = |(low, high): (f64, f64)| if high > low { high - low } else { 1.0 };
        let spans = Vec::from_iter(self.x.ranges().into_iter().map(span));
        let kernel = Stationary::with_lengthscales(Shape::SquaredExponential, 1.0, &spans);
        let settings = kernel.and_then(|kernel| {
            rows_by_setting(&Model::new(kernel, 2.0 * FIRST_REACH, 1.0)?, &self.x)
        });
        settings.unwrap_or_else(|_| (0..self.y.len()).map(|row| vec![row]).collect())
    }

    /// One reading of each setting says what noise there is between neighbours. Replicates are held to that.
    fn independent(mut self, data: &Data, settings: Vec<Vec<usize>>, shape: Shape) -> Result<Self> {
        // A reading that was held from the row before would pass for one without noise.
        let is_new = |&&row: &&usize| row == 0 || self.y[row] != self.y[row - 1];
        let firsts =
            Vec::from_iter(settings.iter().filter_map(|rows| rows.iter().find(is_new).copied()));
        let x = self.x.select(firsts.iter().copied());
        let y = Vec::from_iter(firsts.iter().map(|&row| self.y[row]));
        let apart = Fitted::new(shape, &x, &y)?;
        // A fit to few inputs may allow more noise than the readings have spread.
        let spread = Some(y.iter().copied().collect::<Band>().sd()).filter(|&sd| sd > 0.0);
        let noise_sd = apart.noise_sd.min(spread.unwrap_or(f64::INFINITY));
        let mut repeats = Repeats::new(&self.y, settings.clone(), noise_sd, 0.05);
        repeats.drop_equal();
        let named = |copies: &[(usize, usize)]| {
            let mut rows = Vec::from_iter(copies.iter().map(|pair| self.rows[pair.0]));
            rows.sort_unstable();
            data.rows(&rows)
        };
        let (pasted, mut doubts) = (repeats.copies.len(), Vec::new());
        if pasted > 0 {
            doubts.push(format!(
                "{}: equal to another reading at the same input, or to the one before. Such copies are no measure of \
                 the noise, so the fit leaves them out; delete them",
                named(&repeats.copies)
            ));
        }
        if let Some((sd, freedom)) = repeats.pooled_sd(&repeats.settings) {
            // Few replicates can agree by luck.
            let most = FAR_BETTER * sd * (1.0 + 3.0 / (freedom * freedom));
            let quiet = (sd > 0.0 && apart.likeliest_noise_sd > most)
                .then(|| Fitted::with_noise_up_to(most, shape, &x, &y));
            let gain =
                quiet.transpose()?.map_or(0.0, |quiet| apart.log_likelihood - quiet.log_likelihood);
            if gain > LEAST_GAIN {
                repeats.keep_one_of_each(repeats.settings.clone());
                doubts.push(format!(
                    "{}: replicates agree to {}, but neighbouring inputs only to about {}, as if one sample was read \
                     several times. The fit keeps one reading of each; do the same in the data, or keep their mean",
                    named(&repeats.copies[pasted..]),
                    rounded(sd, 2),
                    rounded(apart.likeliest_noise_sd, 2)
                ));
            }
        }
        let copies = repeats.copies;
        self.leave_out(copies.into_iter().map(|pair| pair.0));
        Ok(Self { doubts, ..self })
    }

    pub fn leave_out(&mut self, readings: impl Iterator<Item = usize>) {
        let mut is_kept = vec![true; self.y.len()];
        readings.for_each(|reading| is_kept[reading] = false);
        let kept = Vec::from_iter((0..self.y.len()).filter(|&reading| is_kept[reading]));
        (self.rows, self.y) = kept.iter().map(|&own| (self.rows[own], self.y[own])).unzip();
        self.x = self.x.select(kept);
    }

    /// Moves the inputs of each setting onto its first, if most of them were logged as measured.
    /// A few close inputs among scattered ones were meant to differ. It says whether it moved any.
    pub fn settle(&mut self, fitted: &Fitted, shape: Shape) -> Result<bool> {
        let kernel = Stationary::with_lengthscales(shape, fitted.sd, &fitted.lengthscales)?;
        let model = Model::new(kernel, fitted.noise_sd, fitted.norm_bound)?;
        let settings = rows_by_setting(&model, &self.x).unwrap_or_default();
        let is_measured =
            |rows: &&Vec<usize>| rows.iter().any(|&row| self.x[row] != self.x[rows[0]]);
        // An input without an effect makes settings of inputs that are far apart.
        let is_near = settings.len() >= self.first_settings().len();
        let as_measured: usize = settings.iter().filter(is_measured).map(Vec::len).sum();
        if !is_near || 2 * as_measured < self.y.len() {
            return Ok(false);
        }
        let mut firsts = vec![0; self.y.len()];
        settings.iter().for_each(|rows| rows.iter().for_each(|&row| firsts[row] = rows[0]));
        self.x = self.x.select(firsts);
        Ok(true)
    }

    /// The positions of the readings at each input.
    pub fn by_input(&self) -> Vec<Vec<usize>> {
        let (mut order, x) = (Vec::from_iter(0..self.y.len()), &self.x);
        order.sort_by(|&a, &b| x[a].partial_cmp(&x[b]).unwrap_or(std::cmp::Ordering::Equal));
        order.chunk_by(|&a, &b| x[a] == x[b]).map(<[usize]>::to_vec).collect()
    }
}
