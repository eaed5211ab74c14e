//! The squared distances of near pairs only, kept up trade by trade, with a weight for each.
//!
//! The neighbour lists of Verlet (1967), "Computer experiments on classical fluids": they hold
//! every pair that can be nearer than a goal, until some point strays too far from where it was.

use super::budget::Budget;
use super::{Levels, holders, near};
use crate::criterion::smooth::Trade;

/// Pairs are listed past the goal's distance by this share of it over the number of columns, and by
/// some levels more, since a trade moves a point by whole levels.
const SKIN: f64 = 0.3;
const SKIN_LEVELS: f64 = 8.0;
/// A short pair costs what it lacks, and this many times the goal's distance for being short at
/// all: a tenth of what a level apart is worth. That favours few faults over many slight ones.
pub const TOLL: f64 = 0.2;
/// Past this many links the cache no longer holds them, and a trade is up to that many times dearer.
const LINKS_IN_CACHE: f64 = 2e5;
const DEAREST_MISSES: f64 = 5.0;

/// One end of a pair.
#[derive(Clone, Copy, Default)]
struct Link {
    key: f64,
    weight: f32,
    other: u32,
}

pub struct Neighbours {
    pub levels: Levels,
    /// For each column, the row that holds each level.
    pub holders: Levels,
    /// The squared distance that every pair should have.
    goal: f64,
    /// The links of point `a` are those from `starts[a]` to `starts[a + 1]`.
    starts: Vec<usize>,
    links: Vec<Link>,
    /// The other end of each link.
    twins: Vec<usize>,
    /// A link of each pair that is short of the goal, and some that no longer are.
    short: Vec<usize>,
    is_in_short: Vec<bool>,
    /// The levels when the pairs were listed, and the distance within which they were.
    anchors: Levels,
    reach: f64,
    /// Each point's squared distance from its anchor, and the largest that there has been.
    strayed: Vec<f64>,
    farthest: f64,
}

impl Neighbours {
    /// None if the pairs are too many, or the job is cut short.
    pub fn new(levels: Levels, goal: f64, budget: &mut Budget) -> Option<Self> {
        let (n, dim) = (levels[0].len(), levels.len());
        let reach = goal.sqrt() * (1.0 + SKIN / dim as f64) + SKIN_LEVELS;
        let at = |row: usize, column: usize| levels[column][row] as f64;
        let pairs = near::pairs((n, dim), at, reach * reach, budget)?;
        budget.spend(15.0 * pairs.len() as f64);
        let mut starts = vec![0; n + 1];
        pairs
            .iter()
            .flat_map(|pair| [pair.a, pair.b])
            .for_each(|row| starts[row as usize + 1] += 1);
        (1..=n).for_each(|row| starts[row] += starts[row - 1]);
        let (mut next, count) = (starts.clone(), 2 * pairs.len());
        let (mut links, mut twins) = (vec![Link::default(); count], vec![0; count]);
        for near::Pair { a, b, key } in pairs {
            let (there, back) = (next[a as usize], next[b as usize]);
            links[there] = Link { key, weight: 1.0, other: b };
            links[back] = Link { key, weight: 1.0, other: a };
            (twins[there], twins[back]) = (back, there);
            (next[a as usize], next[b as usize]) = (there + 1, back + 1);
        }
        let mut neighbours = Self {
            holders: holders(&levels),
            anchors: levels.clone(),
            levels,
            goal,
            starts,
            links,
            twins,
            short: Vec::new(),
            is_in_short: vec![false; count],
            reach,
            strayed: vec![0.0; n],
            farthest: 0.0,
        };
        neighbours.aim_at(goal);
        Some(neighbours)
    }

    /// The work of a pass over all pairs.
    pub fn pass_work(&self) -> f64 {
        self.links.len() as f64
    }

    /// The work of pricing a trade.
    pub fn trade_work(&self) -> f64 {
        let links = self.links.len() as f64;
        let misses = (links / LINKS_IN_CACHE).clamp(1.0, DEAREST_MISSES);
        misses * (60.0 + 4.5 * links / self.strayed.len() as f64)
    }

    /// No pair that is not listed is nearer than this squared distance.
    pub fn horizon(&self) -> f64 {
        (self.reach - 2.0 * self.farthest.sqrt()).max(0.0).powi(2)
    }

    /// The least squared distance of a listed pair, and how many have it.
    pub fn least(&self) -> (f64, usize) {
        let least = self.links.iter().fold(f64::INFINITY, |a, b| if b.key < a { b.key } else { a });
        (least, self.links.iter().filter(|link| link.key == least).count() / 2)
    }

    pub fn aim_at(&mut self, goal: f64) {
        self.goal = goal;
        (0..self.links.len()).for_each(|link| self.note_if_short(link));
    }

    fn note_if_short(&mut self, link: usize) {
        if self.links[link].key < self.goal {
            let link = link.min(self.twins[link]);
            if !std::mem::replace(&mut self.is_in_short[link], true) {
                self.short.push(link);
            }
        }
    }

    /// A pair that is short of the goal, if any is. `pick` chooses among so many.
    pub fn short_pair(&mut self, mut pick: impl FnMut(usize) -> usize) -> Option<usize> {
        while !self.short.is_empty() {
            let at = pick(self.short.len());
            if self.links[self.short[at]].key < self.goal {
                return Some(self.short[at]);
            }
            self.is_in_short[self.short.swap_remove(at)] = false;
        }
        None
    }

    pub fn ends(&self, pair: usize) -> [usize; 2] {
        [pair, self.twins[pair]].map(|link| self.links[link].other as usize)
    }

    pub fn lack(&self, pair: usize) -> f64 {
        self.goal - self.links[pair].key
    }

    pub fn add_weight(&mut self, pair: usize, weight: f32) {
        self.links[pair].weight += weight;
        self.links[self.twins[pair]].weight += weight;
    }

    /// Keep this share of the weight that has been added.
    pub fn fade(&mut self, keep: f32) {
        self.links.iter_mut().for_each(|link| link.weight = 1.0 + keep * (link.weight - 1.0));
    }

    /// The rise that a trade would bring in the weighted cost of the short pairs.
    pub fn price(&self, Trade { column, a, b }: Trade) -> f64 {
        let (levels, mut rise) = (&self.levels[column], 0.0);
        let toll = TOLL * self.goal.sqrt();
        let cost = |lack: f64| if lack > 0.0 { lack + toll } else { 0.0 };
        for (own, partner) in [(a, b), (b, a)] {
            let (from, to) = (levels[own] as i64, levels[partner] as i64);
            for link in &self.links[self.starts[own]..self.starts[own + 1]] {
                let other = link.other as usize;
                let shift = (to - from) * (to + from - 2 * levels[other] as i64);
                let (lack, shift) = (self.goal - link.key, shift * i64::from(other != partner));
                rise += f64::from(link.weight) * (cost(lack - shift as f64) - cost(lack));
            }
        }
        rise
    }

    pub fn commit(&mut self, Trade { column, a, b }: Trade) {
        for (own, partner) in [(a, b), (b, a)] {
            let level = |row: usize| self.levels[column][row] as f64;
            let (from, to, anchor) = (level(own), level(partner), self.anchors[column][own] as f64);
            self.strayed[own] += (to - from) * (to + from - 2.0 * anchor);
            self.farthest = self.farthest.max(self.strayed[own]);
            for link in self.starts[own]..self.starts[own + 1] {
                let other = self.links[link].other as usize;
                if other != partner {
                    let level = self.levels[column][other] as f64;
                    self.links[link].key += (to - from) * (to + from - 2.0 * level);
                    self.links[self.twins[link]].key = self.links[link].key;
                    self.note_if_short(link);
                }
            }
        }
        self.holders[column].swap(self.levels[column][a], self.levels[column][b]);
        self.levels[column].swap(a, b);
    }
}
