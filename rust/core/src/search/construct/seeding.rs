//! Scalable k-means++ seeding: a first design, drawn by cost in growing batches.
//!
//! After Bahmani and others (2012), "Scalable k-means++". Under a sharp power each batch takes the
//! worst targets instead, as Gonzalez (1985) does in "Clustering to minimize the maximum intercluster
//! distance".

use crate::constraint::Occupancy;
use crate::runtime::error::Result;
use crate::search::context::Random;
use crate::search::coreset::{Cells, Costs, Level};
use crate::search::feasibility::{made_feasible, random_design, random_site};

/// The `given` design or a drawn one, and its targets' cells. A target costs its distance to the `power`.
pub fn seeded_start(
    level: &Level,
    (given, size): (Option<&[usize]>, usize),
    (power, is_sharp): (f64, bool),
    random: &mut Random,
) -> Result<(Vec<usize>, Cells)> {
    let Level { problem, targets, .. } = level;
    let first = given.map_or_else(|| random_design(problem, 1, random), <[usize]>::to_vec);
    let (mut design, points) = (Occupancy::new(problem, &first), &targets.tree.points);
    let (mut cells, all) =
        (Cells::new(problem, points, design.design()), Vec::from_iter(0..targets.len()));
    while design.free().len() < size {
        problem.control.check()?;
        let (costs, most) = (Costs::new(level, &cells, power), size - design.free().len());
        let mut drawn: Vec<usize> = match is_sharp {
            true => costs.worst_of_cells(&cells.members(0..targets.len()), cells.count.div_ceil(4)),
            false => costs
                .draw(&all, most.min(cells.count.div_ceil(2)), 0.0, random)
                .into_iter()
                .map(|(row, _)| row)
                .collect(),
        };
        drawn.truncate(most);
        let site_at = |row: usize| match targets.are_sites {
            true => targets.tree.order[row],
            false => level.nearest(points.point(row), 1)[0],
        };
        for k in 0..drawn.len().max(1) {
            design.waive_if_stuck();
            let slot = design.next_slot();
            let site =
                drawn.get(k).map(|&row| site_at(row)).filter(|&site| design.admits(slot, site));
            design.push(site.unwrap_or_else(|| random_site(problem, &design, slot, random)));
        }
        cells.add(problem, points, &design.design()[cells.count..]);
    }
    let feasible = made_feasible(problem, design.free().to_vec())?;
    if feasible != design.free() {
        cells = Cells::new(problem, points, &problem.with_fixed(&feasible));
    }
    Ok((feasible, cells))
}
