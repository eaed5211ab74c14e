//! The model of the covariance, and where it is valid.

use crate::error::{Result, require};
use crate::kernel::LANES;
use crate::kernel::kriging::{Correlation, correlate};
use crate::metric::MetricSpec;
use crate::points::Point;
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trend {
    Zero,
    Constant,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model {
    pub correlation: Correlation,
    pub range: f64,
    /// The variance of the error of each measurement.
    pub nugget: f64,
    pub trend: Trend,
}

impl Model {
    /// The correlation at each distance.
    pub fn correlations(&self, distances: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = distances.iter().map(|distance| distance / self.range).collect();
        values.resize(distances.len().next_multiple_of(LANES), 0.0);
        correlate::<false>(self.correlation, false, 1.0, &mut values);
        values.truncate(distances.len());
        values
    }

    /// Refuse a correlation that is not positive definite under `metric`. Of distances that the
    /// caller made nothing is known beforehand; there a negative variance gives the error.
    pub(crate) fn check_for(&self, metric: &MetricSpec, columns: usize) -> Result<()> {
        use MetricSpec::*;
        let is_linear =
            !matches!(metric, Hamming | Mixed(..) | GreatCircle(_) | Precomputed | Function);
        require!(
            is_linear || self.trend != Trend::Linear,
            "trend=\"linear\" needs plain coordinates, which this metric has not; use \"constant\""
        );
        // Where exp(-t^power) is valid up to some power; at 2 the distance is Euclidean.
        let most_power = match *metric {
            _ if is_linear && columns == 1 => 2.0,
            Euclidean | Mahalanobis | Mixed(..) | Precomputed | Function => 2.0,
            Minkowski(order) if order <= 2.0 => order,
            Minkowski(_) | Chebyshev => f64::from(columns == 2),
            Manhattan | Hamming | GreatCircle(_) => 1.0,
        };
        let is_valid = match (self.correlation, metric) {
            (Correlation::PowerExponential(power), _) => power <= most_power,
            (Correlation::Wendland, GreatCircle(radius)) => {
                self.range <= std::f64::consts::PI * radius
            }
            (Correlation::Wendland, Precomputed | Function) => true,
            (Correlation::Wendland, _) => most_power == 2.0 && is_linear && columns <= 3,
            _ => most_power == 2.0,
        };
        let mend = match self.correlation {
            _ if most_power == 0.0 => "use another metric",
            Correlation::Wendland => {
                "it needs up to 3 Euclidean columns, or a range within half the globe"
            }
            _ => "use \"exponential\", or Euclidean distance",
        };
        require!(
            is_valid,
            "this correlation is not valid (positive definite) for this metric in {columns} columns; {mend}"
        );
        Ok(())
    }
}

/// A model on a problem's points.
pub struct Process<'a> {
    pub problem: &'a Problem,
    pub model: Model,
    /// The centre and half width of each column in the trend, which keep its algebra sound.
    pub frames: Vec<(f64, f64)>,
    factor: f64,
}

impl<'a> Process<'a> {
    pub fn new(problem: &'a Problem, model: Model) -> Self {
        let frame = |column| {
            let (low, high) = crate::kernel::scan::range(problem.sites.whole().column(column));
            (low / 2.0 + high / 2.0, if high > low { high / 2.0 - low / 2.0 } else { 1.0 })
        };
        let columns = if model.trend == Trend::Linear { problem.sites.dim() } else { 0 };
        let factor =
            (problem.unit / model.range).powi(problem.metric.degree() as i32).min(f64::MAX);
        Self { problem, model, frames: (0..columns).map(frame).collect(), factor }
    }

    /// The number of terms in the trend.
    pub fn terms(&self) -> usize {
        usize::from(self.model.trend != Trend::Zero) + self.frames.len()
    }

    pub fn term(&self, term: usize, point: Point) -> f64 {
        let Some(column) = term.checked_sub(1) else { return 1.0 };
        (point.get(column) - self.frames[column].0) / self.frames[column].1
    }

    pub fn correlate(&self, keys: &mut [f64]) {
        correlate::<false>(
            self.model.correlation,
            self.problem.metric.squared(),
            self.factor,
            keys,
        );
    }

    /// The derivative of each correlation by the logarithm of the rate, which is 1 / range.
    pub fn differentiate(&self, keys: &mut [f64]) {
        correlate::<true>(self.model.correlation, self.problem.metric.squared(), self.factor, keys);
    }
}
