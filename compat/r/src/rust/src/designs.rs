//! The calls that choose, rate and describe a design by any criterion.

use crate::convert::{Request, list_of, numbers};
use crate::host::RHost;
use crate::requests::{Criterion, Setting};
use crate::results::{row, selection_list};
use coverdesign_core::{self as engine, BackupArguments, Rows, SelectArguments, SizingArguments};
use savvy::{ListSexp, Result, Sexp, savvy};

#[savvy]
fn select(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (setting, criterion) = (Setting::of(&request)?, Criterion::of(&request)?);
    let (setting, criterion) = (setting.read()?, criterion.read()?);
    let arguments = SelectArguments {
        n: request.number("n")? as usize,
        method: &request.text("method")?,
        phases: &Vec::from_iter(
            request.vector("phases")?.unwrap_or_default().iter().map(|&size| size as usize),
        ),
        start: request.rows("start")?,
        seeds: request.seeds()?,
        only_run: None,
        effort: request.number("effort")?,
        time_limit: request.number("time_limit")?,
        workers: request.workers()?,
    };
    let job = |host: &mut RHost| engine::select(&setting, &criterion, &arguments, host);
    selection_list(&RHost::new(&request).run(job)?, &request)
}

fn sizing<'a>(request: &Request, method: &'a str) -> Result<SizingArguments<'a>> {
    Ok(SizingArguments {
        method,
        seeds: request.seeds()?,
        effort: request.number("effort")?,
        time_limit: request.number("time_limit")?,
        workers: request.workers()?,
    })
}

#[savvy]
fn cover_within(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (setting, method) = (Setting::of(&request)?, request.text("method")?);
    let (setting, arguments) = (setting.read()?, sizing(&request, &method)?);
    let goal = (request.number("radius")?, request.number("times")?, request.number("share")?);
    let job = |host: &mut RHost| engine::cover_within(&setting, goal, &arguments, host);
    selection_list(&RHost::new(&request).run(job)?, &request)
}

#[savvy]
fn thin(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (setting, method) = (Setting::of(&request)?, request.text("method")?);
    let (setting, arguments) = (setting.read()?, sizing(&request, &method)?);
    let distance = request.number("distance")?;
    let job = |host: &mut RHost| engine::thin(&setting, distance, &arguments, host);
    selection_list(&RHost::new(&request).run(job)?, &request)
}

#[savvy]
fn score(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (setting, criterion) = (Setting::of(&request)?, Criterion::of(&request)?);
    let (setting, criterion) = (setting.read()?, criterion.read()?);
    numbers(&[RHost::new(&request).run(|host| engine::score(&setting, &criterion, host))?])?.into()
}

#[savvy]
fn backups(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (setting, criterion) = (Setting::of(&request)?, Criterion::of(&request)?);
    let (mut setting, criterion) = (setting.read()?, criterion.read()?);
    let new = Rows::Vector(request.vector("new")?.unwrap_or_default());
    let last_is_apart = request.optional_number("last_is_apart")? == Some(1.0);
    let arguments = BackupArguments {
        count: request.number("count")? as usize,
        apart: setting.constraints.list.pop_if(|_| last_is_apart),
        distinct: request.optional_number("distinct")? == Some(1.0),
    };
    let job = |host: &mut RHost| engine::backups(&setting, &criterion, &new, &arguments, host);
    let found = RHost::new(&request).run(job)?;
    let parts = [
        ("position", found.iter().map(|backup| row(backup.position)).collect()),
        ("row", found.iter().map(|backup| row(backup.site)).collect()),
        ("value", found.iter().map(|backup| backup.value).collect()),
    ];
    list_of(&parts, 0)?.into()
}

#[savvy]
fn importance(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let (setting, criterion) = (Setting::of(&request)?, Criterion::of(&request)?);
    let (setting, criterion) = (setting.read()?, criterion.read()?);
    let new = Rows::Vector(request.vector("new")?.unwrap_or_default());
    let job = |host: &mut RHost| engine::importance(&setting, &criterion, &new, host);
    let order = RHost::new(&request).run(job)?;
    let parts = [
        ("point", order.iter().map(|closing| row(closing.point)).collect()),
        ("alone", order.iter().map(|closing| closing.alone).collect()),
        ("after", order.iter().map(|closing| closing.after).collect()),
    ];
    list_of(&parts, 0)?.into()
}

#[savvy]
fn survey(request: ListSexp) -> Result<Sexp> {
    let request = Request(request);
    let setting = Setting::of(&request)?;
    let setting = setting.read()?;
    let found = RHost::new(&request).run(|host| engine::survey(&setting, false, host))?;
    let owners = found.owners.iter().map(|&owner| row(owner as usize)).collect();
    list_of(&[("nearest", found.nearest), ("owners", owners)], 0)?.into()
}
