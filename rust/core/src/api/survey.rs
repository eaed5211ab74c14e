//! The plain distances of a given design, from which pictures and comparisons are made.

use super::reachability::Reachability;
use crate::geometry::metric::{Direction, Space};
use crate::problem::Setting;
use crate::runtime::Matrix;
use crate::runtime::error::{Result, require};
use crate::runtime::host::{Host, supervise, thread_count};
use crate::runtime::memory::ensure_memory;
use crate::runtime::parallel::{self, spans};

const STRIPE: usize = 4096;
const SITES_AT_ONCE: usize = 1024;
/// Keys this close are taken for equal, which on a grid they are but for rounding.
const TIE: f64 = 1e-9;

pub struct Survey {
    /// For each point to cover, its distance to the nearest design point.
    pub nearest: Vec<f64>,
    /// How many design points are at that distance, and the first of the nearest, by its place among
    /// the setting's fixed points.
    pub ties: Vec<u32>,
    pub owners: Vec<u32>,
    /// Between the design points; empty unless asked for, and NaN if the setting does not say.
    pub between: Matrix,
}

/// Survey the design that the setting's fixed points make. Weights play no part.
pub fn survey(setting: &Setting, with_between: bool, host: &mut dyn Host) -> Result<Survey> {
    supervise(host, thread_count(None, 20.0 * setting.breadth()), |control| {
        let embedded = setting.embed(0.0, false, control)?;
        let size = embedded.fixed.len();
        require!(size > 0, Shape, "the design is empty; name at least one point");
        let Space { metric, points, unit } = &embedded.space;
        let reachability = Reachability::of(setting);
        let distance = |key: f64| {
            reachability.true_value(unit * if metric.squared() { key.sqrt() } else { key })
        };
        let design = points.gather(&embedded.fixed);
        let sites = points.points(&embedded.fixed);

        let stripes = spans(setting.covered_rows(&embedded), STRIPE);
        let found = parallel::map(stripes, parallel::HEAVY, |rows| {
            let rows = points.gather(&rows.collect::<Vec<_>>());
            let mut found = vec![(f64::INFINITY, 0, 0); rows.padded()];
            for (part, sites) in
                sites.chunks(SITES_AT_ONCE).enumerate().take_while(|_| !control.stopped())
            {
                metric.scan(rows.whole(), sites, Direction::ToSite, |k, tile, keys| {
                    for ((least, ties, owner), &key) in found[tile].iter_mut().zip(&*keys) {
                        if key <= *least * (1.0 + TIE) {
                            *ties = if key * (1.0 + TIE) < *least { 1 } else { *ties + 1 };
                            *owner = if key < *least {
                                (part * SITES_AT_ONCE + k) as u32
                            } else {
                                *owner
                            };
                            *least = least.min(key);
                        }
                    }
                });
            }
            found.truncate(rows.len());
            found
        });
        let (nearest, ties) =
            found.iter().flatten().map(|&(key, ties, _)| (distance(key), ties)).unzip();
        let owners = found.iter().flatten().map(|found| found.2).collect();

        let mut between = Matrix::default();
        if with_between {
            ensure_memory(40.0 * (size as f64).powi(2), || format!("a design of {size} points"))?;
            (between.rows, between.columns) = (size, size);
            for &site in &sites {
                control.check()?;
                let keys = metric.keys(&design, site, Direction::ToSite);
                between.values.extend(keys[..size].iter().map(|&key| distance(key)));
            }
        }
        if setting.lacks_site_distances() {
            between.values.fill(f64::NAN);
        }
        Ok(Survey { nearest, ties, owners, between })
    })
}
