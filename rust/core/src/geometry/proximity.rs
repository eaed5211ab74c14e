//! Which points are too close to each other.

use super::index::{Bounds, Gauge, LEAF, Tree};
use super::metric::{Direction, Euclidean, Metric};
use super::points::{Block, Point, Points};
use crate::kernel::scan;
use crate::runtime::host::Control;
use crate::runtime::parallel;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// The most close pairs that are remembered. Any others are found again each time.
const MOST_KEPT: usize = 8_000_000;
const PROBES: usize = 64;

/// A point that is too close to another, and by what share of the key.
#[derive(Clone, Copy)]
pub struct Near {
    pub site: u32,
    pub depth: f32,
}

pub struct Proximity {
    metric: Arc<dyn Metric>,
    pub tree: Tree,
    /// A pair is too close if its key, the shorter way round, is at most this.
    pub limit: f64,
    /// Each site's row in the tree.
    rows: Vec<u32>,
    lists: OnceLock<Vec<OnceLock<Box<[Near]>>>>,
    kept: AtomicUsize,
    /// Whether every site has its list.
    is_complete: AtomicBool,
}

impl Proximity {
    pub fn new(metric: &Arc<dyn Metric>, points: &Points, limit: f64, control: &Control) -> Self {
        let (metric, limit) = match metric.as_euclidean(limit) {
            Some(limit) => (Arc::new(Euclidean) as _, limit),
            None => (metric.for_limit(limit).unwrap_or_else(|| metric.clone()), limit),
        };
        let tree = Tree::new(points, &*metric, control);
        let mut rows = vec![0; points.len()];
        tree.order.iter().zip(0..).for_each(|(&site, row)| rows[site] = row);
        Self {
            metric,
            tree,
            limit,
            rows,
            lists: OnceLock::new(),
            kept: AtomicUsize::new(0),
            is_complete: AtomicBool::new(false),
        }
    }

    /// The same among these `sites` alone.
    pub fn restricted(&self, sites: &[usize], control: &Control) -> Self {
        let rows = parallel::tabulate(sites.len(), |k| self.rows[sites[k]] as usize);
        Self::new(&self.metric, &self.tree.points.gather(&rows), self.limit, control)
    }

    /// The same, with the lists of all those sites.
    pub fn listed_among(&self, sites: &[usize], control: &Control) -> Self {
        let own = self.restricted(sites, control);
        if !self.is_complete.load(Relaxed) {
            own.find_all(control);
            return own;
        }
        let mut places = vec![None; self.len()];
        sites.iter().zip(0..).for_each(|(&site, place)| places[site] = Some(place));
        for (&site, list) in sites.iter().zip(own.lists()) {
            let renumbered =
                |near: &Near| Some(Near { site: places[near.site as usize]?, ..*near });
            list.get_or_init(|| self.near(site).iter().filter_map(renumbered).collect());
        }
        own.is_complete.store(true, Relaxed);
        own
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    fn point(&self, site: usize) -> Point<'_> {
        self.tree.points.point(self.rows[site] as usize)
    }

    pub fn gauge(&self) -> Gauge<'_> {
        Gauge::new(&*self.metric, self.tree.points.dim())
    }

    /// The runs of the tree's rows that may be close to `bounds`.
    pub fn runs_near(&self, gauge: &mut Gauge, bounds: Bounds) -> Vec<Range<usize>> {
        self.tree.search(gauge, &[bounds], |_, _, key| key <= self.limit)
    }

    /// The keys between `block` and `point`, each the shorter way round.
    fn keys<'a>(&self, block: Block, point: Point, scratch: &'a mut Vec<f64>) -> &'a [f64] {
        scratch.resize(scratch.len().max(2 * block.len), 0.0);
        let (keys, back) = scratch.split_at_mut(block.len);
        self.metric.fill_many(block, &[point], Direction::ToSite, keys);
        if !self.metric.symmetric() {
            self.metric.fill_many(block, &[point], Direction::FromSite, back);
            keys.iter_mut().zip(back).for_each(|(key, back)| *key = key.min(*back));
        }
        keys
    }

    /// Visit the other sites that are too close to `site`, with their keys. Returns how many keys
    /// that took.
    pub fn visit(&self, site: usize, mut visit: impl FnMut(usize, f64)) -> usize {
        let (point, mut scratch) = (self.point(site), Vec::new());
        let bounds = Bounds::of_points(&[point], self.tree.points.dim());
        let runs = self.runs_near(&mut self.gauge(), bounds);
        for run in &runs {
            let keys = self.keys(self.tree.points.block(run.clone()), point, &mut scratch);
            for k in scan::at_most(keys, self.limit) {
                match self.tree.order.get(run.start + k) {
                    Some(&other) if other != site => visit(other, keys[k]),
                    _ => {}
                }
            }
        }
        runs.iter().map(Range::len).sum()
    }

    fn lists(&self) -> &[OnceLock<Box<[Near]>>] {
        self.lists.get_or_init(|| vec![OnceLock::new(); self.len()])
    }

    fn entry(&self, site: usize, key: f64) -> Near {
        Near { site: site as u32, depth: 1.0 - (key / self.limit.max(f64::MIN_POSITIVE)) as f32 }
    }

    /// The other sites that are too close to `site`.
    #[inline]
    pub fn near(&self, site: usize) -> Cow<'_, [Near]> {
        self.lists()[site].get().map_or_else(|| self.find(site), |list| Cow::Borrowed(list))
    }

    fn find(&self, site: usize) -> Cow<'_, [Near]> {
        let mut list = Vec::new();
        self.visit(site, |other, key| list.push(self.entry(other, key)));
        if self.kept.load(Relaxed) > MOST_KEPT {
            return Cow::Owned(list);
        }
        self.kept.fetch_add(list.len(), Relaxed);
        Cow::Borrowed(self.lists()[site].get_or_init(|| list.into()))
    }

    /// Find those of every site, as far as they can be kept.
    pub fn find_all(&self, control: &Control) {
        if !self.is_complete.load(Relaxed) {
            self.find_for(&self.tree.order, control);
            self.is_complete.store(self.lists().iter().all(|list| list.get().is_some()), Relaxed);
        }
    }

    /// Find those of some `sites`, of which neighbours lie together. A leaf at a time is several times quicker.
    pub fn find_for(&self, sites: &[usize], control: &Control) {
        let (tree, lists) = (&self.tree, self.lists());
        let at_once = if self.metric.bounds_boxes() { LEAF } else { 2 * LEAF };
        parallel::map(sites.chunks(at_once), 1000 * sites.len(), |sites| {
            let sites =
                Vec::from_iter(sites.iter().copied().filter(|&site| lists[site].get().is_none()));
            if sites.is_empty() || control.stopped() || self.kept.load(Relaxed) > MOST_KEPT {
                return;
            }
            let points = Vec::from_iter(sites.iter().map(|&site| self.point(site)));
            let (mut found, mut scratch) = (vec![Vec::new(); sites.len()], Vec::new());
            let bounds = Bounds::of_points(&points, tree.points.dim());
            for run in self.runs_near(&mut self.gauge(), bounds) {
                let mut note = |k: usize, first: usize, keys: &[f64]| {
                    for at in scan::at_most(keys, self.limit) {
                        let other = tree.order.get(first + at).filter(|&&other| other != sites[k]);
                        found[k].extend(other.map(|&other| self.entry(other, keys[at])));
                    }
                };
                let block = tree.points.block(run.clone());
                if self.metric.symmetric() {
                    self.metric.scan(block, &points, Direction::ToSite, |k, tile, keys| {
                        note(k, run.start + tile.start, keys);
                    });
                } else {
                    (0..sites.len()).for_each(|k| {
                        note(k, run.start, self.keys(block, points[k], &mut scratch))
                    });
                }
            }
            for (site, list) in sites.into_iter().zip(found) {
                self.kept.fetch_add(list.len(), Relaxed);
                lists[site].get_or_init(|| list.into());
            }
        });
    }

    /// Visit the sites that are too close to each of `sites`.
    pub fn visit_all(&self, sites: &[usize], control: &Control, mut visit: impl FnMut(usize)) {
        // Without boxes a search is dear, so its result is kept.
        if self.metric.bounds_boxes() && !self.is_complete.load(Relaxed) {
            let sites = sites.iter().take_while(|_| !control.stopped());
            return sites.for_each(|&site| _ = self.visit(site, |other, _| visit(other)));
        }
        self.find_for(sites, control);
        for &site in sites.iter().take_while(|_| !control.stopped()) {
            self.near(site).iter().for_each(|near| visit(near.site as usize));
        }
    }

    /// The work of one key.
    pub fn key_work(&self) -> f64 {
        self.metric.work(self.tree.points.dim()).max(1.0)
    }

    /// About how many sites are too close to one, and the distance evaluations that finding them takes.
    pub fn crowding(&self) -> (f64, f64) {
        let probes = self.tree.order.iter().step_by(self.len().div_ceil(PROBES).max(1));
        let (count, mut close) = (probes.len().max(1) as f64, 0.0);
        let scanned: usize = probes.map(|&site| self.visit(site, |_, _| close += 1.0)).sum();
        (close / count, self.key_work() * scanned as f64 / count)
    }
}
