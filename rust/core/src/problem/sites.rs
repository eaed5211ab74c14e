//! Which of a setting's rows are one site, and which row stands for it.

use super::{Distinct, Embedded, Setting};
use crate::geometry::metric::Input;
use crate::runtime::error::{Result, require};
use crate::runtime::host::Control;
use crate::runtime::message::{argument, given};

impl Setting<'_> {
    /// The rows that no distance tells apart are one site.
    pub(crate) fn sites(&self, embedded: &Embedded, control: &Control) -> Result<Distinct> {
        let (table, points) = (&self.candidates, &embedded.space.points);
        let targets = self.targets.as_ref().map_or(0, |targets| targets.rows);
        let distance_to = |site, from: usize| match from.checked_sub(table.rows) {
            Some(target) => self.covered().get(target, site),
            None if from == site => 0.0,
            None => table.get(from, site),
        };
        // A function's points are mere row numbers; an outside point differs from every row.
        let as_given = |row, column| match row < table.rows {
            true => table.get(row, column),
            false => f64::NAN,
        };
        let embedded_value = |row, column| points.get(row, column);
        let places = embedded.places;
        if let Some(wide) = &embedded.wide {
            return Distinct::find_among_wide(wide, places, control);
        }
        match self.metric.input {
            _ if self.lacks_site_distances() => Distinct::find_among_long(
                (places, targets),
                |site, client| self.covered().get(client, site),
                control,
            ),
            Input::Distances => {
                Distinct::find_among_long((places, places + targets), distance_to, control)
            }
            Input::Opaque => Distinct::find((places, table.columns), as_given, control),
            _ => Distinct::find((places, points.dim()), embedded_value, control),
        }
    }

    /// Let the heaviest row stand for each site unless a fixed one does, and drop the sites of
    /// weight zero, with which any design would be worth nothing. `size` more points are wanted.
    pub(crate) fn weigh_sites(
        &self,
        distinct: &mut Distinct,
        fixed: &[usize],
        starts: &[Vec<usize>],
        size: usize,
    ) -> Result<()> {
        let Some(weights) = self.weights else { return Ok(()) };
        let is_weightless = |row: usize| weights.get(row) == Some(&0.0);
        for (name, rows) in starts.iter().map(|rows| ("start", &rows[..])).chain([("fixed", fixed)])
        {
            for &row in rows {
                require!(
                    !is_weightless(row),
                    Undefined,
                    argument("weights"),
                    " is zero in ",
                    self.candidates.row_label(row),
                    ", which is in ",
                    argument(name),
                    "; the spread would be zero"
                );
            }
        }
        for (row, &weight) in weights.iter().enumerate() {
            let Some(standing) = distinct.rows.get_mut(distinct.sites[row]) else { continue };
            *standing = if weight > weights[*standing] { row } else { *standing };
        }
        distinct.adopt(fixed);
        let before = distinct.rows.len();
        distinct.retain(|row| !is_weightless(row));
        let free = distinct.rows.len().saturating_sub(fixed.len());
        require!(
            distinct.rows.len() == before || size <= free,
            OutOfRange,
            given("n", size),
            " is more than the {free} free candidates whose weight is above zero; \
             the spread would be zero"
        );
        Ok(())
    }
}
