//! The R binding: it converts, polls for an interrupt and maps errors. The engine checks values.

mod convert;
mod host;
mod wording;

use convert::{Request, from_matrix, numbers};
use coverdesign_core::{self as engine, CoverArguments, CoverDesign, Run, Selection};
use host::RHost;
use savvy::{ListSexp, OwnedListSexp, Result, Sexp, savvy};

#[savvy]
fn cover_design(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (values, scale_type) = (request.matrix("R")?, request.text("scale.type")?);
    let arguments = CoverArguments {
        table: convert::table("R", &values, request.texts("columns")?),
        nd: request.number("nd")?,
        p: request.number("P")?,
        q: request.number("Q")?,
        nruns: request.number("nruns")?,
        metric: request.metric()?,
        lenient_metric: request.number("lenient")? != 0.0,
        fixed: request.rows("fixed")?,
        start: request.rows("start")?,
        nn: request.number("nn")?,
        num_nn: request.number("num.nn")?,
        scale_type: &scale_type,
        center: request.vector("R.center")?,
        scale: request.vector("R.scale")?,
        max_loop: request.number("max.loop")?,
        method: &request.text("method")?,
        workers: request.vector("workers")?.map(|workers| workers[0] as usize),
    };
    outcome_list(RHost::new(&request).run(|host| engine::cover_design(&arguments, host))?)
}

#[savvy]
fn pairwise(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (from, to, metric) = (request.matrix("x1")?, request.matrix("x2")?, request.metric()?);
    let (from, to) = (convert::table("x1", &from, None), convert::table("x2", &to, None));
    let job = |host: &mut RHost| engine::pairwise(&from, &to, &metric, host);
    from_matrix(&RHost::new(&request).run(job)?)?.into()
}

/// Row numbers count from one; runs are end to end.
fn outcome_list(outcome: CoverDesign) -> Result<Sexp> {
    let CoverDesign { selection: Selection { runs, best, fixed, .. }, scaling, warnings, .. } =
        &outcome;
    let history = &runs[*best].history;
    let row = |&offset: &usize| (offset + 1) as f64;
    let rows = |of: fn(&Run) -> &Vec<usize>| runs.iter().flat_map(of).map(row).collect();
    let parts: [(&str, Vec<f64>); 14] = [
        ("best", vec![row(best)]),
        ("starts", rows(|run| &run.start)),
        ("designs", rows(|run| &run.design)),
        ("start_values", runs.iter().map(|run| run.start_value).collect()),
        ("values", runs.iter().map(|run| run.value).collect()),
        ("swap_out", history.iter().map(|swap| row(&swap.out)).collect()),
        ("swap_in", history.iter().map(|swap| row(&swap.into)).collect()),
        ("swap_values", history.iter().map(|swap| swap.value).collect()),
        ("fixed", fixed.iter().map(row).collect()),
        ("nn", vec![f64::from(outcome.nn)]),
        ("num_nn", vec![outcome.num_nn]),
        ("nloop", vec![outcome.nloop]),
        ("center", scaling.center.clone()),
        ("scale", scaling.scale.clone()),
    ];
    let mut list = OwnedListSexp::new(parts.len() + 1, true)?;
    for (position, (name, values)) in parts.iter().enumerate() {
        list.set_name_and_value(position, name, numbers(values)?)?;
    }
    let warnings: Vec<String> = warnings.iter().map(wording::worded).collect();
    let warnings = savvy::OwnedStringSexp::try_from_slice(&warnings)?;
    list.set_name_and_value(parts.len(), "warnings", warnings)?;
    list.into()
}
