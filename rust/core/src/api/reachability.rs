//! Results on a matrix with infinite distances, which a search takes for finite but vast.

use super::Selection;
use crate::geometry::Table;
use crate::geometry::metric::{Input, UNREACHABLE};
use crate::problem::Setting;
use crate::runtime::error::{Result, require};
use std::sync::OnceLock;

pub struct Reachability<'a> {
    /// Those that hold distances.
    tables: Vec<&'a Table<'a>>,
    /// Found only once a vast value turns up, since that takes a pass over them.
    has_unreachable: OnceLock<bool>,
}

impl<'a> Reachability<'a> {
    pub fn in_tables(input: Input, tables: impl IntoIterator<Item = &'a Table<'a>>) -> Self {
        let tables = tables.into_iter().filter(|_| input == Input::Distances).collect();
        Self { tables, has_unreachable: OnceLock::new() }
    }

    pub fn of(setting: &'a Setting) -> Self {
        Self::in_tables(
            setting.metric.input,
            [&setting.candidates].into_iter().chain(&setting.targets),
        )
    }

    pub fn true_value(&self, value: f64) -> f64 {
        let has_unreachable = || self.tables.iter().any(|table| table.has_unreachable());
        let is_infinite =
            value >= UNREACHABLE.powf(0.75) && *self.has_unreachable.get_or_init(has_unreachable);
        if is_infinite { f64::INFINITY } else { value }
    }

    pub fn correct(&self, selection: &mut Selection) {
        selection.value = self.true_value(selection.value);
        for run in &mut selection.runs {
            let swaps = run.history.iter_mut().map(|swap| &mut swap.value);
            for value in swaps.chain([&mut run.start_value, &mut run.value]) {
                *value = self.true_value(*value);
            }
        }
    }
}

/// Refuse a covering design whose value is infinite because a row of `covered` has no route to it.
pub fn require_reachable(
    selection: &Selection,
    covered: &Table,
    weights: Option<&[f64]>,
) -> Result<()> {
    if selection.value.is_finite() || !covered.has_unreachable() {
        return Ok(());
    }
    let design = [&selection.runs[selection.best].design[..], &selection.fixed].concat();
    let has_none = |row, site| covered.get(row, site) == f64::INFINITY;
    let counted = (0..covered.rows).filter(|&row| weights.is_none_or(|weights| weights[row] > 0.0));
    let cut_off: Vec<usize> =
        counted.filter(|&row| design.iter().all(|&site| has_none(row, site))).collect();
    for &row in &cut_off {
        require!(
            !(0..covered.columns).all(|site| has_none(row, site)),
            Undefined,
            "the target in ",
            covered.row_label(row),
            " is cut off: it has no route to any candidate; drop it, or give it weight zero"
        );
    }
    let (size, count) = (design.len(), cut_off.len());
    require!(
        count == 0,
        Undefined,
        "no design of {size} points was found that reaches every target: the best leaves {count} cut off, first the one in ",
        covered.row_label(cut_off[0]),
        "; choose more points, or give those targets weight zero"
    );
    Ok(())
}
