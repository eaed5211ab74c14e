//! The R binding: it converts, polls for an interrupt and maps errors. The engine checks values.

mod convert;
mod cover;
mod designs;
mod host;
mod requests;
mod results;
mod wording;

use convert::{Request, list_of, numbers};
use coverdesign_core as engine;
use requests::Criterion;
use savvy::{ListSexp, OwnedStringSexp, Result, Sexp, savvy};
use wording::{to_r_error, worded};

/// Refuse a criterion, a model or a metric, or so many runs, before any data come.
#[savvy]
fn check(request: ListSexp) -> Result<()> {
    let request = Request(request);
    if request.has("criterion") {
        Criterion::of(&request)?.read()?.check().map_err(to_r_error)
    } else if request.has("model") {
        request.part("model")?.model().map(drop)
    } else if let Some(runs) = request.optional_number("nruns")? {
        engine::ensure_memory(1000.0 * runs, || format!("nruns={runs}")).map_err(to_r_error)
    } else {
        request.metric("metric").map(drop)
    }
}

/// The columns that names call longitude and latitude, x and y, and a projection's zone. Each may be empty.
#[savvy]
fn named_columns(request: ListSexp) -> Result<Sexp> {
    let names = Request(request).texts("columns")?.unwrap_or_default();
    let numbered =
        |pair: Option<[usize; 2]>| pair.into_iter().flatten().map(results::row).collect();
    let zones = (0..names.len()).filter(|&k| engine::names_a_zone(&names[k]));
    let parts = [
        ("degrees", numbered(engine::degree_columns(&names))),
        ("map", numbered(engine::map_columns(&names))),
        ("zones", zones.map(results::row).collect()),
    ];
    list_of(&parts, 0)?.into()
}

/// Warnings for a `table` that is measured as a plane because no metric was named.
#[savvy]
fn plane_doubts(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (values, zone) = (request.numbers("table")?, request.texts("zone")?.unwrap_or_default());
    let table = values.table("candidates", request.texts("columns")?);
    let doubts = engine::plane_doubts(
        &table,
        zone.first().map(String::as_str),
        request.optional_number("distance")?,
    );
    OwnedStringSexp::try_from_slice(Vec::from_iter(doubts.iter().map(|doubt| worded(doubt, None))))?
        .into()
}

/// Zero stands for no row.
#[savvy]
fn matching_rows(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (table, points) = (request.numbers("table")?, request.numbers("points")?);
    let rows = engine::matching_rows(&table.table("table", None), &points.table("points", None));
    numbers(&rows.into_iter().map(|row| row.map_or(0.0, results::row)).collect::<Vec<_>>())?.into()
}
