//! The model of the covariance, and where it is valid.

use crate::geometry::metric::{Definiteness, Input, MetricSpec};
use crate::geometry::points::Point;
use crate::kernel::LANES;
use crate::kernel::kriging::{Correlation, correlate, differentiate};
use crate::problem::Problem;
use crate::runtime::error::{Result, choose, require};
use crate::runtime::message::{argument, chosen};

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

/// The power of "power_exponential" is the caller's to give.
const CORRELATIONS: [(&str, Option<Correlation>); 6] = [
    ("exponential", Some(Correlation::PowerExponential(1.0))),
    ("gaussian", Some(Correlation::PowerExponential(2.0))),
    ("power_exponential", None),
    ("matern32", Some(Correlation::Matern32)),
    ("matern52", Some(Correlation::Matern52)),
    ("wendland", Some(Correlation::Wendland)),
];
const TRENDS: [(&str, Trend); 3] =
    [("zero", Trend::Zero), ("constant", Trend::Constant), ("linear", Trend::Linear)];

impl Model {
    /// Our spelling of a correlation's name, in which case and punctuation do not count.
    pub fn correlation_name(name: &str) -> &str {
        let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let mut known = CORRELATIONS.iter().map(|&(known, _)| known);
        known.find(|known| letters(known) == letters(name)).unwrap_or(name)
    }

    pub fn new(
        correlation: &str,
        range: f64,
        power: Option<f64>,
        nugget: f64,
        trend: &str,
    ) -> Result<Self> {
        let name = Self::correlation_name(correlation);
        let named = choose("correlation", name, &CORRELATIONS)?;
        require!(
            range > 0.0 && range.is_finite(),
            OutOfRange,
            argument("range"),
            " must be positive and finite, not {range}"
        );
        require!(
            nugget >= 0.0 && nugget.is_finite(),
            OutOfRange,
            argument("nugget"),
            " must be finite and not negative, not {nugget}"
        );
        let trend = choose("trend", trend, &TRENDS)?;
        if let Some(correlation) = named {
            require!(
                power.is_none(),
                Incompatible,
                argument("power"),
                " belongs to \"power_exponential\", not to {name:?}"
            );
            return Ok(Self { correlation, range, nugget, trend });
        }
        let shown = power.map_or("missing".into(), |power| power.to_string());
        let power = power.unwrap_or(0.0);
        require!(
            power > 0.0 && power <= 2.0,
            OutOfRange,
            argument("power"),
            " must be above 0 and at most 2, not {shown}"
        );
        Ok(Self { correlation: Correlation::PowerExponential(power), range, nugget, trend })
    }

    /// The correlation at each distance.
    pub fn correlations(&self, distances: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = distances.iter().map(|distance| distance / self.range).collect();
        values.resize(distances.len().next_multiple_of(LANES), 0.0);
        correlate(self.correlation, false, 1.0, &mut values);
        values.truncate(distances.len());
        values
    }

    /// Refuse a correlation that is not positive definite under `metric`. Of distances that the
    /// caller made nothing is known beforehand; there a negative variance gives the error.
    pub(crate) fn check_for(&self, metric: &MetricSpec, columns: usize) -> Result<()> {
        let is_linear = metric.input == Input::Coordinates;
        require!(
            is_linear || self.trend != Trend::Linear,
            Incompatible,
            chosen("trend", "linear"),
            " needs plain coordinates, which this metric has not; use \"constant\""
        );
        let most_power = match metric.definiteness {
            _ if is_linear && columns == 1 => 2.0,
            Definiteness::UpTo(power) => power,
            Definiteness::InThePlane => f64::from(columns == 2),
            Definiteness::Unknown => 2.0,
        };
        let is_valid = match (self.correlation, metric.input) {
            (Correlation::PowerExponential(power), _) => power <= most_power,
            (Correlation::Wendland, Input::Degrees(radius)) => {
                self.range <= std::f64::consts::PI * radius
            }
            _ if metric.definiteness == Definiteness::Unknown => true,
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
        let depends_on_columns =
            is_linear && (most_power == 0.0 || self.correlation == Correlation::Wendland);
        let place =
            if depends_on_columns { format!(" in {columns} columns") } else { String::new() };
        require!(
            is_valid,
            Incompatible,
            "this correlation is not valid (positive definite) for this metric{place}; {mend}"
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
        correlate(self.model.correlation, self.problem.metric.squared(), self.factor, keys);
    }

    /// The derivative of each correlation by the logarithm of the rate, which is 1 / range.
    pub fn differentiate(&self, keys: &mut [f64]) {
        differentiate(self.model.correlation, self.problem.metric.squared(), self.factor, keys);
    }
}
