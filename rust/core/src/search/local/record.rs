//! What one search did.

/// A loss and the free points that have it.
pub type Rated = (f64, Vec<usize>);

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
    /// By this runs are ranked: lower is better.
    pub loss: f64,
    /// The route that it took, in plain words. The replay of fields has none.
    pub route: String,
}

impl Run {
    pub(crate) fn new(start: &[usize], value: f64) -> Self {
        Self {
            start: start.to_vec(),
            start_value: value,
            history: Vec::new(),
            design: start.to_vec(),
            value,
            loss: f64::NAN,
            route: String::new(),
        }
    }

    /// A design that no swaps led to, with its value and its loss.
    pub(crate) fn finished(design: &[usize], rating: (f64, f64), route: impl ToString) -> Self {
        Self { loss: rating.1, route: route.to_string(), ..Self::new(design, rating.0) }
    }

    /// Note that `site` took the place of the free point at `position`.
    pub(crate) fn record(&mut self, position: usize, site: usize, value: f64) {
        let out = std::mem::replace(&mut self.design[position], site);
        self.history.push(Swap { out, into: site, value });
        self.value = value;
    }

    /// Put a more exact figure in place of the final value, and rank the run.
    pub(crate) fn conclude(&mut self, (value, loss): (f64, f64)) {
        self.loss = loss;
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
