//! Checking the caller's constraints, row by row.

use super::set::{ConstraintSet, Costs, Groups};
use crate::geometry::Table;
use crate::geometry::metric::{Context, EARTH_RADIUS_KM, Input, MetricSpec, Space};
use crate::geometry::points::Points;
use crate::geometry::proximity::Proximity;
use crate::problem::{Constraint, Distinct, Embedded, Places, Scale, Setting};
use crate::runtime::error::{Error, Result, invalid, require};
use crate::runtime::host::Control;
use crate::runtime::message::{Piece, argument};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Open,
    Fixed,
    Ineligible,
    NearFixed,
}

struct Separation {
    distance: f64,
    /// Its unit, if that is known.
    unit: &'static str,
    /// Of every row; and whether that is the search's own.
    space: Space,
    is_own: bool,
}

impl Separation {
    /// The largest key that is too close.
    fn limit(&self) -> f64 {
        self.space.metric.key_below(self.distance / self.space.unit)
    }
}

/// Which rows may be chosen, and the constraints on them. The rows are the candidates, then the
/// fixed points that are no candidates.
pub struct Allowed<'a> {
    setting: &'a Setting<'a>,
    standings: Vec<Standing>,
    separations: Vec<Separation>,
}

impl<'a> Allowed<'a> {
    /// `None` if there is no constraint. `first` is a further constraint.
    pub fn read(
        setting: &'a Setting<'a>,
        first: Option<&Constraint>,
        embedded: &Embedded,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (requested, rows) = (&setting.constraints, setting.candidates.rows);
        let constraints: Vec<_> = first.into_iter().chain(&requested.list).collect();
        if requested.eligible.is_none() && constraints.is_empty() {
            return Ok(None);
        }
        let standings = vec![Standing::Open; embedded.places];
        let mut allowed = Self { setting, standings, separations: Vec::new() };
        if let Some(eligible) = requested.eligible {
            allowed.check_length(argument("eligible"), eligible.len(), false)?;
            let barred = (0..rows).filter(|&row| !eligible[row]);
            barred.for_each(|row| allowed.standings[row] = Standing::Ineligible);
        }
        embedded.fixed.iter().for_each(|&row| allowed.standings[row] = Standing::Fixed);
        for constraint in constraints {
            match *constraint {
                Constraint::Separation { distance, ref on, ref metric } => {
                    let space = allowed.space(on, metric.as_ref(), embedded, control)?;
                    let input = metric.as_ref().unwrap_or(&setting.metric).input;
                    let unit = if input == Input::Degrees(EARTH_RADIUS_KM) { " km" } else { "" };
                    allowed.separate(
                        Separation {
                            distance,
                            unit,
                            is_own: Arc::ptr_eq(&space.metric, &embedded.space.metric),
                            space,
                        },
                        &embedded.fixed,
                        control,
                    )?;
                }
                Constraint::Quotas { groups, names, limits } => {
                    allowed.check_length(argument("Quotas"), groups.len(), true)?;
                    check_groups(groups, names, limits)?;
                }
                Constraint::Budget { costs, total } => allowed.check_costs(costs, total)?,
            }
        }
        Ok(Some(allowed))
    }

    /// Which of these `rows` are too close for `constraint`, if it is a separation.
    pub fn proximity(
        setting: &'a Setting<'a>,
        constraint: &Constraint,
        embedded: &Embedded,
        rows: &[usize],
        control: &Control,
    ) -> Result<Option<Proximity>> {
        let Constraint::Separation { distance, ref on, ref metric } = *constraint else {
            return Ok(None);
        };
        require!(
            (0.0..f64::INFINITY).contains(&distance),
            OutOfRange,
            argument("apart"),
            " must be a finite distance of zero or more, not {distance}"
        );
        let standings = vec![Standing::Open; embedded.places];
        let allowed = Self { setting, standings, separations: Vec::new() };
        let space = allowed.space(on, metric.as_ref(), embedded, control)?;
        let apart = Separation { distance, unit: "", space, is_own: false };
        let Space { metric, points, .. } = &apart.space;
        Ok(Some(Proximity::new(metric, &points.gather(rows), apart.limit(), control)))
    }

    /// These `places`, split where a constraint tells their rows apart.
    pub fn told_apart(&self, places: &Distinct, control: &Control) -> Result<Distinct> {
        type Column<'a> = Box<dyn Fn(usize) -> f64 + Sync + 'a>;
        let standings = &self.standings;
        let mut columns: Vec<Column> = vec![
            Box::new(|row| places.sites[row] as f64),
            Box::new(|row| standings[row] as u8 as f64),
        ];
        for points in self.separations.iter().filter(|own| !own.is_own).map(|own| &own.space.points)
        {
            columns.extend(
                (0..points.dim()).map(|k| Box::new(move |row| points.get(row, k)) as Column),
            );
        }
        for constraint in &self.setting.constraints.list {
            match *constraint {
                Constraint::Separation { .. } => {}
                Constraint::Quotas { groups, .. } => {
                    columns.push(Box::new(|row| groups[row].into()))
                }
                Constraint::Budget { costs, .. } => {
                    columns.push(Box::new(|row| costs.get(row).copied().unwrap_or(0.0)));
                }
            }
        }
        Distinct::find((standings.len(), columns.len()), |row, k| columns[k](row), control)
    }

    /// Whether a new point may be at this row, as far as the row alone tells.
    pub fn is_open(&self, row: usize) -> bool {
        self.standings[row] == Standing::Open
    }

    /// Whether a design can hold this row.
    pub fn keeps(&self, row: usize) -> bool {
        matches!(self.standings[row], Standing::Open | Standing::Fixed)
    }

    /// Refuse `rows`, which the argument `name` gave, if no design can hold one of them.
    pub fn check_rows(&self, name: &str, rows: &[usize]) -> Result<()> {
        let Some(&row) = rows.iter().find(|&&row| !self.keeps(row)) else { return Ok(()) };
        let (fault, rule) = match self.standings[row] {
            Standing::Ineligible => (", which is ruled out by ", "eligible"),
            _ => (", which is too close to a fixed point for ", "Separation"),
        };
        let row = self.setting.candidates.row_label(row);
        Err(invalid!(OutOfRange, argument(name), " has ", row, fault, argument(rule)))
    }

    /// Refuse a design of `size` new points if fewer rows are open.
    pub fn check_room(&self, size: usize, named: Piece) -> Result<()> {
        let count = |standing| self.standings.iter().filter(|&&own| own == standing).count();
        let (open, near) = (count(Standing::Open), count(Standing::NearFixed));
        let (free, lacking) = (open + near, size.saturating_sub(open));
        require!(
            size <= free,
            OutOfRange,
            named,
            " is ",
            size - free,
            " too many: ",
            argument("eligible"),
            " leaves {free} rows to choose from"
        );
        require!(
            size <= open,
            OutOfRange,
            named,
            " is {lacking} too many for ",
            argument("Separation"),
            ": only {open} of the {free} rows to choose from are far enough from the fixed points"
        );
        Ok(())
    }

    /// The constraints on the sites that these `rows` stand for. `None` if there are none.
    pub fn constraint_set(&self, rows: &[usize], control: &Control) -> Option<ConstraintSet> {
        let open: Vec<bool> = rows.iter().map(|&row| self.is_open(row)).collect();
        let fixed =
            || (0..self.standings.len()).filter(|&row| self.standings[row] == Standing::Fixed);
        let separation = |separation: &Separation| {
            let Space { metric, points, .. } = &separation.space;
            let near = Proximity::new(metric, &points.gather(rows), separation.limit(), control);
            (format!("{}{}", separation.distance, separation.unit), Arc::new(near))
        };
        let separations = self.separations.iter().map(separation).collect();
        let mut constraints = ConstraintSet {
            open,
            separations,
            quotas: Vec::new(),
            budgets: Vec::new(),
            room: OnceLock::new(),
        };
        for constraint in &self.setting.constraints.list {
            match *constraint {
                Constraint::Separation { .. } => {}
                Constraint::Quotas { groups, names, limits } => {
                    let counted = |rows: &mut dyn Iterator<Item = usize>| {
                        let mut counts = vec![0; names.len()];
                        rows.for_each(|row| counts[groups[row] as usize] += 1);
                        counts
                    };
                    let whole = |&(low, high): &(f64, f64)| (low as i64, high.min(1e15) as i64);
                    constraints.quotas.push(Groups {
                        of_site: rows.iter().map(|&row| groups[row]).collect(),
                        names: names.to_vec(),
                        limits: limits.map(|limits| limits.iter().map(whole).collect()),
                        rows: counted(&mut (0..self.setting.candidates.rows)),
                        held: counted(&mut fixed()),
                        open: counted(&mut rows.iter().copied().filter(|&row| self.is_open(row))),
                    });
                }
                Constraint::Budget { costs, total } => {
                    let cost =
                        |&row: &usize| if self.is_open(row) { costs[row] } else { f64::INFINITY };
                    constraints.budgets.push(Costs::new(rows.iter().map(cost).collect(), total));
                }
            }
        }
        (constraints.separations.len() + constraints.quotas.len() + constraints.budgets.len() > 0)
            .then_some(constraints)
    }

    fn check_length(&self, name: Piece, count: usize, counts_fixed: bool) -> Result<()> {
        let (candidates, known) = (&self.setting.candidates, self.setting.outside.rows);
        let rows = candidates.rows;
        require!(
            count == rows || (counts_fixed && count == rows + known),
            Shape,
            name,
            " has {count} values but ",
            candidates.name(),
            " has {rows} rows; give one for each row"
        );
        require!(
            !counts_fixed || count == self.standings.len(),
            Unknown,
            argument("fixed"),
            " has a point that is no candidate, and so has no value for ",
            name,
            "; give the fixed points as rows of ",
            candidates.name(),
            ", or as a table with the columns that the constraint names"
        );
        Ok(())
    }

    fn check_costs(&self, costs: &[f64], total: f64) -> Result<()> {
        self.check_length(argument("Budget"), costs.len(), false)?;
        require!(
            (0.0..f64::INFINITY).contains(&total),
            OutOfRange,
            "the total of ",
            argument("Budget"),
            " must be finite and not negative, not {total}"
        );
        let is_wrong =
            |&row: &usize| self.is_open(row) && (costs[row].is_nan() || costs[row] < 0.0);
        (0..costs.len()).find(is_wrong).map_or(Ok(()), |row| {
            let fault = if costs[row].is_nan() { "missing (NaN)" } else { "negative" };
            let (budget, row) = (argument("Budget"), self.setting.candidates.row_label(row));
            Err(invalid!(OutOfRange, "the cost for ", budget, " is {fault} in ", row))
        })
    }

    /// The rows as a separation sees them.
    fn space(
        &self,
        on: &Places,
        own_metric: Option<&MetricSpec>,
        embedded: &Embedded,
        control: &Control,
    ) -> Result<Space> {
        let (setting, places) = (self.setting, embedded.places);
        let metric = own_metric.unwrap_or(&setting.metric);
        let table = match on {
            Places::Other(table) => {
                self.check_length(argument("Separation"), table.rows, true)?;
                table
            }
            _ => {
                setting.require_site_distances("a separation")?;
                let is_unscaled = matches!(setting.scale, Scale::Named("unscaled"));
                if own_metric.is_none() && (is_unscaled || matches!(on, Places::Scaled)) {
                    return Ok(embedded.space.clone());
                }
                &setting.candidates
            }
        };
        check_places(table, metric)?;
        let value = |row: usize, column| match row.checked_sub(table.rows) {
            Some(outside) => embedded.outside.get(outside, column),
            None => table.get(row, column),
        };
        let origin = |row| (table.argument, row);
        let context = Context {
            places,
            expected_pairs: f64::INFINITY,
            ..Context::new(control, &origin, setting.candidates.rows)
        };
        metric.embed(Points::from_fn(places, table.columns, value), &context)
    }

    /// Take up a separation, and close the rows that are too near the `fixed` ones.
    fn separate(
        &mut self,
        separation: Separation,
        fixed: &[usize],
        control: &Control,
    ) -> Result<()> {
        let Separation { distance, ref space, .. } = separation;
        require!(
            (0.0..f64::INFINITY).contains(&distance),
            OutOfRange,
            "the distance must be finite and not negative, not {distance}"
        );
        if !fixed.is_empty() {
            let points = space.points.gather(&Vec::from_iter(0..self.standings.len()));
            let proximity = Proximity::new(&space.metric, &points, separation.limit(), control);
            for &row in fixed {
                control.check()?;
                proximity.visit(row, |near, _| {
                    if self.is_open(near) {
                        self.standings[near] = Standing::NearFixed;
                    }
                });
            }
        }
        self.separations.push(separation);
        Ok(())
    }
}

fn check_places(table: &Table, metric: &MetricSpec) -> Result<()> {
    match metric.input {
        Input::Distances => table.check_distances().and_then(|()| table.check_square()),
        Input::Degrees(_) => table.check_values().and_then(|()| table.check_degrees()),
        _ => table.check_values(),
    }
}

fn check_groups(groups: &[u32], names: &[String], limits: Option<&[(f64, f64)]>) -> Result<()> {
    let is_named = groups.iter().all(|&group| (group as usize) < names.len());
    if !is_named || limits.is_some_and(|limits| limits.len() != names.len()) {
        return Err(Error::Internal("the groups and their names disagree".into()));
    }
    for (name, &(low, high)) in names.iter().zip(limits.unwrap_or_default()) {
        require!(
            (0.0..=high.min(1e15)).contains(&low) && low.floor() == low && high.floor() == high,
            OutOfRange,
            argument("Quotas"),
            " asks for {low} to {high} points of {name}; give whole numbers from 0, the lower first"
        );
    }
    Ok(())
}
