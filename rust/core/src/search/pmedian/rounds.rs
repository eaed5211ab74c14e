//! How large a pool is, and how long it is searched.

/// The sizes of one round. Counts are for each point of the design.
#[derive(Clone, Copy)]
pub struct Round {
    /// The sites in the pool, and the share of them that is drawn rather than rated.
    pub pool: f64,
    pub by_chance: f64,
    /// The targets that rate the sites, and those that the coolings count.
    pub judges: f64,
    pub targets: f64,
    /// A cooling takes as long as pricing the pool this many times.
    pub sweeps: f64,
    /// The sweeps of descent by the true criterion afterwards. With any, designs are combined too.
    pub descents: usize,
    /// At most this many such rounds are made at effort one.
    pub repeats: f64,
}

/// The first round is brief, so that even a short time limit sees it through.
pub const FIRST: Round = Round {
    pool: 3.0,
    by_chance: 0.1,
    judges: 32.0,
    targets: 50.0,
    sweeps: 0.0,
    descents: 0,
    repeats: 1.0,
};

/// In many dimensions only the few sites at the heart of a cluster are of any use.
const HIGH: Round = Round {
    pool: 8.0,
    by_chance: 0.1,
    judges: 128.0,
    targets: 200.0,
    sweeps: 20.0,
    descents: 0,
    repeats: 6.0,
};
/// In few, any site may be, and the points must shift together.
const LOW: Round = Round {
    pool: 25.0,
    by_chance: 0.7,
    judges: 64.0,
    targets: 200.0,
    sweeps: 80.0,
    descents: 1,
    repeats: 2.0,
};

/// Past this share of the way from few to many, the nearest sites of a point are no better than others.
const DESCENDS_BELOW: f64 = 0.3;
/// The factor on the pool for each round, and in all.
const GROWTH: (f64, f64) = (1.25, 2.2);
/// A design of fewer points gets the pools of this many, which cost little.
pub const LEAST_POINTS: f64 = 40.0;
/// The most pairs of a site and a target that one round lists, at effort one; but never fewer than
/// the first round's.
pub const MOST_PAIRS: f64 = 2e9;

impl Round {
    /// The round for sites that fill this `dimension`, between those that count as `few` and as `many`.
    pub fn for_dimension(dimension: f64, (few, many): (f64, f64)) -> Self {
        let share = ((dimension.min(many) - few) / (many - few)).max(0.0);
        let between = |of: fn(&Self) -> f64| of(&LOW).powf(1.0 - share) * of(&HIGH).powf(share);
        Self {
            pool: between(|round| round.pool),
            by_chance: between(|round| round.by_chance),
            judges: between(|round| round.judges),
            targets: between(|round| round.targets),
            sweeps: between(|round| round.sweeps),
            descents: if share < DESCENDS_BELOW { LOW.descents } else { HIGH.descents },
            repeats: between(|round| round.repeats),
        }
    }

    /// The same after so many rounds. A search that goes on gaining has use for more sites.
    pub fn later(self, rounds: i32) -> Self {
        Self { pool: self.pool * GROWTH.0.powi(rounds).min(GROWTH.1), ..self }
    }

    /// The same with a smaller pool and fewer targets, if that keeps to `pairs` for so many `points`.
    pub fn within(self, pairs: f64, points: f64) -> Self {
        let share = (pairs / (self.pool * self.targets * points * points)).sqrt().min(1.0);
        Self {
            pool: (share * self.pool).max(FIRST.pool),
            targets: (share * self.targets).max(FIRST.targets),
            ..self
        }
    }
}
