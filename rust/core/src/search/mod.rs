//! The searches, a strategy to a file.

pub(crate) mod fields;
mod neighbours;
pub(crate) mod swap;

use crate::host::Control;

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

/// A share of the job's progress bar. What is left of it is reported when it is dropped.
pub(crate) struct Progress<'a> {
    control: &'a Control,
    remaining: f64,
}

impl<'a> Progress<'a> {
    pub fn new(control: &'a Control, share: f64) -> Self {
        Self { control, remaining: share }
    }

    /// Report `fraction` of what is left, which suits work of unknown length.
    pub fn advance(&mut self, fraction: f64) {
        drop(self.split(fraction));
    }

    /// Hand `fraction` of what is left to a part of the work.
    pub fn split(&mut self, fraction: f64) -> Self {
        let share = self.remaining * fraction;
        self.remaining -= share;
        Self::new(self.control, share)
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.control.advance(self.remaining);
    }
}
