//! A running mean and spread.

/// The mean, spread and range of some values, such as one quantity over all runs of a simulation.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Band {
    count: f64,
    mean: f64,
    /// The sum of squares about the mean.
    scatter: f64,
    range: Option<(f64, f64)>,
}

impl Band {
    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation between runs; 0 for a single run.
    pub fn sd(&self) -> f64 {
        (self.scatter / (self.count - 1.0).max(1.0)).sqrt()
    }

    /// The standard error of the mean.
    pub fn standard_error(&self) -> f64 {
        self.sd() / self.count.max(1.0).sqrt()
    }

    /// The least and the largest value.
    pub fn range(&self) -> (f64, f64) {
        self.range.unwrap_or_default()
    }

    /// Welford's update.
    pub(crate) fn add(&mut self, value: f64) {
        self.count += 1.0;
        let step = value - self.mean;
        self.mean += step / self.count;
        self.scatter += step * (value - self.mean);
        let (least, largest) = self.range.unwrap_or((value, value));
        self.range = Some((least.min(value), largest.max(value)));
    }
}

impl FromIterator<f64> for Band {
    fn from_iter<Values: IntoIterator<Item = f64>>(values: Values) -> Self {
        let mut band = Self::default();
        for value in values {
            band.add(value);
        }
        band
    }
}
