//! What a given design tells under a model of the covariance.

use crate::criterion::kriging::{Basis, Information, Model, Process, STRIPE, Stripe};
use crate::problem::{Problem, Setting};
use crate::runtime::error::{Result, require};
use crate::runtime::host::{Host, supervise, thread_count};
use crate::runtime::memory::ensure_memory;
use crate::runtime::parallel::{self, HEAVY, spans};
use std::ops::Range;

/// Call `work` with the design that the setting's fixed points make, and the rows to cover.
fn with_basis<T: Send>(
    setting: &Setting,
    model: Model,
    host: &mut dyn Host,
    work: impl FnOnce(&Basis, Range<usize>) -> Result<T> + Send,
) -> Result<T> {
    supervise(host, thread_count(None, 200.0 * setting.breadth()), |control| {
        setting.require_site_distances("kriging")?;
        model.check_for(&setting.metric, setting.candidates.columns)?;
        let embedded = setting.embed(0.0, false, control)?;
        let (size, rows) = (embedded.fixed.len(), setting.covered_rows(&embedded));
        require!(size > 0, Shape, "the design is empty; name at least one point");
        ensure_memory(40.0 * (size as f64).powi(2), || format!("kriging from {size} points"))?;
        let problem = Problem::new(embedded.space, embedded.fixed, control);
        let process = Process::new(&problem, model);
        let basis = Basis::new(&process, &problem.fixed);
        basis.check()?;
        work(&basis, rows)
    })
}

/// The kriging variance at each point to cover; if `corrected`, with the range estimated.
pub fn kriging_variance(
    setting: &Setting,
    model: Model,
    corrected: bool,
    host: &mut dyn Host,
) -> Result<Vec<f64>> {
    with_basis(setting, model, host, |basis, rows| {
        let (problem, correction) = (basis.process.problem, corrected.then(|| basis.correction()));
        let parts = parallel::map(spans(rows, STRIPE), HEAVY, |rows| {
            problem.control.check()?;
            let points = problem.sites.gather(&rows.collect::<Vec<_>>());
            let mut stripe = Stripe::new(basis, &points, 0..points.padded());
            stripe.check()?;
            correction.iter().for_each(|correction| stripe.correct(basis, correction));
            Ok(stripe.variances[..points.len()].iter().map(|variance| variance.max(0.0)).collect())
        });
        Ok(parts.into_iter().collect::<Result<Vec<Vec<f64>>>>()?.concat())
    })
}

pub fn kriging_information(
    setting: &Setting,
    model: Model,
    host: &mut dyn Host,
) -> Result<Information> {
    with_basis(setting, model, host, |basis, _| Ok(basis.information()))
}
