//! How large a pool is, how long it is searched, and when the rounds end.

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
const FIRST: Round = Round {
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
/// A search that goes on gaining has use for more sites: the factor on the pool for each round, and in all.
const GROWTH: (f64, f64) = (1.25, 2.2);
/// A design of fewer points gets the pools of this many, which cost little.
pub const LEAST_POINTS: f64 = 40.0;
/// The most pairs of a site and a target that one round lists, at effort one; but never fewer than
/// the first round's.
pub const MOST_PAIRS: f64 = 2e9;

/// At effort one the search ends after a round that gains less than this, or than this for each so much
/// of its work; or after two cheap ones, where few targets decide and gains come by chance.
const REAL_GAIN: f64 = 2e-4;
const WORK_PER_GAIN: f64 = 1.5e7;
/// Nor does a round begin after this much work for each point.
const WORK_PER_POINT: f64 = 2e6;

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

/// The rounds of one search.
pub struct Pace {
    usual: Round,
    /// The points that a pool is sized for, and all the targets.
    points: f64,
    targets: f64,
    /// What the lists may take, and what the last round's did for each site a point and each target.
    most_bytes: f64,
    bytes_per_pair: f64,
    /// Whether few targets decide.
    is_chancy: bool,
    effort: f64,
    pub done: i32,
    /// The last rounds without a real gain.
    idle: f64,
    work_left: f64,
    is_over: bool,
}

impl Pace {
    pub fn new(
        usual: Round,
        (points, targets): (f64, f64),
        bytes: f64,
        is_chancy: bool,
        effort: f64,
    ) -> Self {
        let (points, most_bytes) = (points.max(LEAST_POINTS), bytes * effort.clamp(1.0, 16.0));
        let work_left = effort * WORK_PER_POINT * points;
        Self {
            usual,
            points,
            targets,
            most_bytes,
            bytes_per_pair: 0.0,
            is_chancy,
            effort,
            done: 0,
            idle: 0.0,
            work_left,
            is_over: false,
        }
    }

    fn rounds_left(&self) -> f64 {
        1.0 + self.usual.repeats * self.effort - f64::from(self.done)
    }

    /// The share of what is left that the next round may be.
    pub fn share(&self) -> f64 {
        1.0 / self.rounds_left().max(1.0)
    }

    fn counted(&self, round: Round) -> f64 {
        (round.targets * self.points).min(self.targets)
    }

    pub fn next_round(&self) -> Option<Round> {
        let grown = self.usual.pool * GROWTH.0.powi(self.done - 1).min(GROWTH.1);
        let fitting = self.most_bytes / (self.bytes_per_pair * self.counted(self.usual));
        let later = Round { pool: grown.min(fitting).max(FIRST.pool), ..self.usual };
        (!self.is_over && self.rounds_left() > 0.0).then_some(if self.done == 0 {
            FIRST
        } else {
            later
        })
    }

    /// Note a `round`, with the fall in loss that it brought, its work, and the bytes of its lists.
    pub fn note(&mut self, round: Round, gain: f64, (work, bytes): (f64, f64)) {
        let worth = (work / (self.effort * WORK_PER_GAIN)).max(1.0) * REAL_GAIN;
        let patience = if self.is_chancy && work < 4.0 * WORK_PER_GAIN { 2.0 } else { 1.0 };
        self.idle = if gain > worth { 0.0 } else { self.idle + 1.0 };
        self.work_left -= work;
        self.bytes_per_pair = bytes / (round.pool * self.counted(round));
        self.is_over =
            self.idle >= patience * self.effort || (self.work_left < 0.0 && self.done > 0);
        self.done += 1;
    }
}
