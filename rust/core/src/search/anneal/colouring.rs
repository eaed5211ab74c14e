//! Which points may move at the same time: those of one colour, of which no two are neighbours.
//!
//! This is the chromatic sampler of Gonzalez, Low, Gretton and Guestrin (2011), "Parallel Gibbs
//! sampling: from colored fields to thin junction trees".

use crate::constraint::Occupancy;
use crate::criterion::Criterion;
use crate::geometry::index::Tree;
use crate::runtime::parallel;
use crate::search::coreset::Level;

/// The nearest points that count as a point's neighbours.
const NEIGHBOURS: usize = 8;
const POINTS_PER_TASK: usize = 32;
const QUERY_WORK: usize = 1000;

/// Where points are coloured: on a level of this breadth or more, and in no more dimensions than this.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chromatic {
    pub least_breadth: usize,
    pub most_dimensions: f64,
}

impl Chromatic {
    /// The free slots, in groups that may move at once. Where every point feels every other, as in many
    /// dimensions, each is alone.
    pub fn colours(
        self,
        level: &Level,
        criterion: &dyn Criterion,
        occupancy: &Occupancy,
    ) -> Vec<Vec<usize>> {
        let (problem, slots) = (&level.problem, occupancy.free_slots());
        let has_neighbourhoods = criterion.is_local()
            && !occupancy.is_penalised()
            && problem.metric.bounds_boxes()
            && level.breadth() >= self.least_breadth
            && level.dimension(occupancy.free()) <= self.most_dimensions;
        if !has_neighbourhoods {
            return slots.map(|slot| vec![slot]).collect();
        }
        let (points, metric) = (problem.sites.gather(occupancy.free()), &*problem.metric);
        let tree = Tree::new(&points, metric, &problem.control);
        let tasks = parallel::spans(0..points.len(), POINTS_PER_TASK);
        let nearest = parallel::map(tasks, QUERY_WORK * points.len(), |part| {
            part.map(|k| tree.nearest(metric, points.point(k), NEIGHBOURS + 1)).collect::<Vec<_>>()
        });
        let mut earlier = vec![Vec::new(); points.len()];
        for (k, nearest) in nearest.into_iter().flatten().enumerate() {
            nearest.into_iter().for_each(|other| earlier[k.max(other)].push(k.min(other)));
        }
        let (mut groups, mut colour_of) = (Vec::<Vec<usize>>::new(), Vec::new());
        for (slot, earlier) in slots.zip(earlier) {
            // The smallest group that will do, so that none is left with too few steps to share.
            let is_open =
                |colour: &usize| earlier.iter().all(|&k| colour_of.get(k) != Some(colour));
            let open = (0..groups.len()).filter(is_open).min_by_key(|&colour| groups[colour].len());
            let colour = open.unwrap_or(groups.len());
            groups.resize(groups.len().max(colour + 1), Vec::new());
            groups[colour].push(slot);
            colour_of.push(colour);
        }
        groups
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::criterion::CriterionRequest;
    use crate::problem::Targets;
    use crate::testing::Case;

    #[test]
    fn each_point_has_one_of_few_colours_and_its_nearest_have_others() {
        Case::plane(3, 8000).check(|problem, shuffled| {
            let mut whole = problem.restricted(&(0..shuffled.len()).collect::<Vec<_>>());
            whole.fixed = shuffled[..5].to_vec();
            let targets = Targets::sites(&whole);
            let level = Level::new(whole, targets);
            let request =
                CriterionRequest { name: "coverage", numbers: &[-20.0, 20.0], model: None };
            let criterion = request.objective().unwrap().bind(&level.problem, &level.targets);
            let chromatic = Chromatic { least_breadth: 0, most_dimensions: 4.0 };
            let groups = chromatic.colours(
                &level,
                &*criterion,
                &Occupancy::new(&level.problem, &shuffled[5..300]),
            );
            let mut slots = groups.concat();
            slots.sort_unstable();
            assert_eq!(slots, (5..300).collect::<Vec<_>>());
            assert!(groups.len() <= 2 * NEIGHBOURS);

            let side = |a: usize, b: usize, column| {
                problem.sites.get(shuffled[a], column) - problem.sites.get(shuffled[b], column)
            };
            let gap = |a, b| side(a, b, 0).hypot(side(a, b, 1));
            for group in &groups {
                for (&a, &b) in group.iter().flat_map(|a| group.iter().map(move |b| (a, b))) {
                    assert!(
                        a == b
                            || slots.iter().filter(|&&k| gap(a, k) < gap(a, b)).count()
                                > NEIGHBOURS
                    );
                }
            }
        });
    }
}
