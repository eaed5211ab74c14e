//! From a setting's tables to a space, without a copy of those that are large.

use super::{Layout, Scale, Setting};
use crate::geometry::metric::{
    Context, Input, Space, WideRows, clients_space, distances_space, sets_space, wide_space,
};
use crate::geometry::points::Points;
use crate::geometry::{Kept, Table};
use crate::runtime::Matrix;
use crate::runtime::error::Result;
use crate::runtime::memory::ensure_memory;

impl Setting<'_> {
    /// What the leanest search keeps for each cell of the tables.
    pub(super) fn bytes_for_a_cell(&self, layout: Layout) -> f64 {
        match self.metric.input {
            Input::Distances if self.covered().owner.is_some() => 0.0,
            Input::Distances => 8.0,
            Input::Sets => 0.3,
            _ if layout == Layout::Sketched => 2.0,
            _ => 16.0,
        }
    }

    /// The space of the candidates, then the points `outside`, then the targets.
    pub(super) fn space(
        &self,
        layout: Layout,
        outside: &Matrix,
        context: &Context,
    ) -> Result<(Space, Option<WideRows>)> {
        let (&Table { rows, columns, .. }, places) = (&self.candidates, context.places);
        let len = places + self.targets.as_ref().map_or(0, |targets| targets.rows);
        let value = |row: usize, column| match row {
            _ if row < rows => self.candidates.get(row, column),
            _ if row < places => outside.get(row - rows, column),
            _ => self.covered().get(row - places, column),
        };
        let scaled = || {
            let table = Points::from_fn(len, columns, value);
            self.scaling(&table)?.apply(table)
        };
        if let Some(gap) = self.metric.wide.filter(|_| layout == Layout::Sketched) {
            let wide = WideRows::new(self.by_row(outside, len, scaled)?, gap);
            if let Some(space) = wide_space(wide.clone(), context.control) {
                return Ok((space, Some(wide)));
            }
        }
        let space = match self.metric.input {
            // A table's own check says best which cell is missing.
            Input::Distances => self.distances(context).or_else(|error| {
                let first = Some(&self.candidates).filter(|_| !self.lacks_site_distances());
                first.into_iter().chain(&self.targets).try_for_each(Table::check_distances)?;
                Err(error)
            })?,
            Input::Sets => {
                let mark = |row, members: &mut [bool]| match row < rows {
                    true => self.candidates.mark_nonzero(row, members),
                    false => {
                        (0..).zip(members).for_each(|(k, is_in)| *is_in = value(row, k) != 0.0)
                    }
                };
                sets_space((len, columns), &mark, context.control)
            }
            _ => self.metric.embed(scaled()?, context)?,
        };
        Ok((space, None))
    }

    fn distances(&self, context: &Context) -> Result<Space> {
        match self.lacks_site_distances() {
            true => clients_space(self.covered().kept(), context),
            false => distances_space(
                self.candidates.kept(),
                self.targets.as_ref().map(Table::kept),
                context,
            ),
        }
    }

    /// All `len` rows, of which a table that runs row by row and needs no scaling is not copied.
    fn by_row(
        &self,
        outside: &Matrix,
        len: usize,
        scaled: impl Fn() -> Result<Points>,
    ) -> Result<Vec<Kept>> {
        let columns = self.candidates.columns;
        let ensure_copies_fit = |copies: f64, rows: usize| {
            let what = || format!("a search among {len} x {columns} candidates and targets");
            ensure_memory(copies * 8.0 * (rows * columns) as f64, what)
        };
        if !matches!(self.scale, Scale::Named("unscaled")) {
            ensure_copies_fit(2.0, len)?;
            let points = scaled()?;
            return Ok(vec![Kept::from_fn(len, columns, |row, column| points.get(row, column))]);
        }
        let kept = |table: &Table| match table.row_major {
            true => Ok(table.kept()),
            false => ensure_copies_fit(1.0, table.rows)
                .map(|()| Kept::from_fn(table.rows, columns, |row, column| table.get(row, column))),
        };
        let outside = Kept::from_fn(outside.rows, columns, |row, column| outside.get(row, column));
        [kept(&self.candidates), Ok(outside)]
            .into_iter()
            .chain(self.targets.iter().map(kept))
            .collect()
    }
}
