//! A search's result as R vectors. Row numbers count from one; runs are end to end.

use crate::convert::{Request, list_of};
use crate::wording::worded;
use coverdesign_core::{Remarks, Run, Selection};
use savvy::{OwnedStringSexp, Result, Sexp};

pub fn row(offset: usize) -> f64 {
    (offset + 1) as f64
}

pub fn selection_parts(selection: &Selection) -> Vec<(&'static str, Vec<f64>)> {
    let Selection { runs, best, fixed, .. } = selection;
    let history = &runs[*best].history;
    let rows = |of: fn(&Run) -> &Vec<usize>| runs.iter().flat_map(of).copied().map(row).collect();
    vec![
        ("best", vec![row(*best)]),
        ("value", vec![selection.value]),
        ("starts", rows(|run| &run.start)),
        ("designs", rows(|run| &run.design)),
        ("start_values", runs.iter().map(|run| run.start_value).collect()),
        ("values", runs.iter().map(|run| run.value).collect()),
        ("swap_out", history.iter().map(|swap| row(swap.out)).collect()),
        ("swap_in", history.iter().map(|swap| row(swap.into)).collect()),
        ("swap_values", history.iter().map(|swap| swap.value).collect()),
        ("fixed", fixed.iter().copied().map(row).collect()),
        ("outside", selection.outside.values.clone()),
    ]
}

/// Those parts, the route of the best run, and the remarks.
pub fn selection_list(selection: &Selection, request: &Request) -> Result<Sexp> {
    let (mut parts, route) = (selection_parts(selection), &selection.runs[selection.best].route);
    let Remarks { excess, far, warnings } = &selection.remarks;
    parts.extend([
        ("excess", excess.iter().flatten().copied().collect()),
        ("far", far.iter().map(|far| row(far.0)).collect()),
        ("floors", far.iter().map(|far| far.1).collect()),
    ]);
    let warnings = Vec::from_iter(warnings.iter().map(|text| worded(text, Some(request))));
    let mut list = list_of(&parts, 2)?;
    list.set_name_and_value(
        parts.len() + 1,
        "warnings",
        OwnedStringSexp::try_from_slice(warnings)?,
    )?;
    list.set_name_and_value(parts.len(), "route", OwnedStringSexp::try_from_scalar(route)?)?;
    list.into()
}
