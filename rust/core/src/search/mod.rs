//! The searches, a strategy to a file.

mod best;
mod chains;
mod clock;
mod exhaustive;
mod farthest;
pub(crate) mod fields;
mod greedy;
mod level;
mod neighbours;
mod plan;
pub(crate) mod swap;
mod thinning;

pub(crate) use chains::{CHAINS, best_of_chains};
pub(crate) use clock::{Clock, Progress, check_budget};
pub(crate) use plan::{Method, Order, Plan, Search, farthest_runs};

use crate::error::Result;
use crate::host::Control;
use crate::parallel;
use crate::problem::Problem;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// One accepted exchange.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swap {
    pub out: usize,
    pub into: usize,
    /// The criterion after it, as the search saw it.
    pub value: f64,
}

/// One search from one start. Designs list the free points only.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub start: Vec<usize>,
    pub start_value: f64,
    pub history: Vec<Swap>,
    pub design: Vec<usize>,
    /// The criterion of `design`, as the search saw it.
    pub value: f64,
}

impl Run {
    pub(crate) fn new(start: &[usize], value: f64) -> Self {
        Self {
            start: start.to_vec(),
            start_value: value,
            history: Vec::new(),
            design: start.to_vec(),
            value,
        }
    }

    /// Note that `site` took the place of the free point at `position`.
    pub(crate) fn record(&mut self, position: usize, site: usize, value: f64) {
        let out = std::mem::replace(&mut self.design[position], site);
        self.history.push(Swap { out, into: site, value });
        self.value = value;
    }

    /// Put a more exact figure in place of the final value.
    pub(crate) fn conclude(&mut self, value: f64) {
        *self.history.last_mut().map_or(&mut self.start_value, |swap| &mut swap.value) = value;
        self.value = value;
    }

    /// Turn sites into the caller's rows.
    pub(crate) fn renumber(&mut self, rows: &[usize]) {
        let swapped = self.history.iter_mut().flat_map(|swap| [&mut swap.out, &mut swap.into]);
        self.start
            .iter_mut()
            .chain(&mut self.design)
            .chain(swapped)
            .for_each(|site| *site = rows[*site]);
    }
}

/// Make each run with its share of the progress bar. `in_steps` says that a lone run shares short
/// steps between threads.
pub(crate) fn each_run<O: Sync, T: Send>(
    orders: &[O],
    in_steps: bool,
    control: &Control,
    search: impl Fn(&O, Progress) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    let share = 1.0 / orders.len() as f64;
    let run = |order| control.check().and_then(|()| search(order, Progress::new(control, share)));
    match orders {
        [order] if in_steps => Ok(vec![parallel::with_partner_awake(|| run(order))?]),
        _ => parallel::map(orders, parallel::HEAVY, run).into_iter().collect(),
    }
}

/// `size` of the sites that are not fixed.
fn random_design(problem: &Problem, size: usize, random: &mut Random) -> Vec<usize> {
    let free = problem.free_sites();
    rand::seq::index::sample(random, free.len(), size).into_iter().map(|k| free[k]).collect()
}

/// The first occurrence of each value, in order.
pub(crate) fn distinct(mut values: Vec<usize>) -> Vec<usize> {
    let mut seen = std::collections::HashSet::new();
    values.retain(|&value| seen.insert(value));
    values
}
