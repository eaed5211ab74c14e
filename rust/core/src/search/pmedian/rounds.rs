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
}

pub struct Schedule {
    pub round: Round,
    /// How many rounds follow the first, at effort one.
    pub rounds: f64,
}

/// The first round is brief, so that even a short time limit sees it through.
pub const FIRST: Round =
    Round { pool: 3.0, by_chance: 0.1, judges: 32.0, targets: 50.0, sweeps: 0.0, descents: 0 };

/// In many dimensions only the few sites at the heart of a cluster are of any use.
pub const HIGH: Schedule = Schedule {
    round: Round {
        pool: 8.0,
        by_chance: 0.1,
        judges: 128.0,
        targets: 200.0,
        sweeps: 20.0,
        descents: 0,
    },
    rounds: 2.0,
};
/// In few, any site may be, and the points must shift together.
pub const LOW: Schedule = Schedule {
    round: Round {
        pool: 25.0,
        by_chance: 0.7,
        judges: 64.0,
        targets: 200.0,
        sweeps: 80.0,
        descents: 2,
    },
    rounds: 2.0,
};

/// A design of fewer points gets the pools of this many, which cost little.
pub const LEAST_POINTS: f64 = 40.0;
/// The most pairs of a site and a target that one round lists, at effort one; but never fewer than
/// the first round's.
pub const MOST_PAIRS: f64 = 2e9;

impl Round {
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
