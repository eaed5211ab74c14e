//! How hot the annealing starts and how long it cools. A *sweep* is one step for each point.

/// A number in proportion to another, within limits.
pub struct Clamped {
    pub factor: f64,
    pub least: f64,
    pub most: f64,
}

impl Clamped {
    pub fn of(&self, value: f64) -> f64 {
        (self.factor * value).clamp(self.least, self.most)
    }
}

pub struct Schedule {
    /// While the design is warm, a price may leave out terms below this share of those that it keeps.
    pub warm_tolerance: f64,
    /// The sweeps of plain descent before melting.
    pub first_descents: usize,
    /// Those after a cooling, as a share of the cooling's own.
    pub last_descents: Clamped,
    /// The first temperature divided by the last.
    pub cooling: f64,
    /// A cooling has this many steps, unless that would give fewer or more sweeps than the limits.
    steps: f64,
    sweep_limits: (f64, f64),
    /// If a step takes more distance evaluations than this, the sweeps fall with the square root of
    /// its work. They do not fall in proportion, since dear problems are also the harder ones.
    cheap_step: f64,
    /// The floor under that fall: `fewest_sweeps` for a step of `dear_step` evaluations or fewer. Past
    /// that the floor too falls with the square root.
    dear_step: f64,
    fewest_sweeps: Clamped,
    /// Melting starts at the rise in loss from moving a point to its k-th best nearby site. This gives
    /// k from the number of sites for each point.
    melting_rank: Clamped,
    /// The steps between jumps, from the square of that number: crowded points move only by jumps.
    melting_jump_every: Clamped,
    /// Warming gets this share of the sweeps, and a jump after so many steps.
    pub warming_sweeps: f64,
    pub warming_jump_every: u32,
    /// In many dimensions a point has many ways out, and melts sooner. So the temperature falls with
    /// this power of the dimension, but not below that share of the plane's.
    softening: f64,
    least_softness: f64,
    /// The factor on the sweeps for a flat sum in many dimensions, which has many near optima.
    pub sweeps_for_sums: f64,
}

/// Fitted by measurement, on the problems of `benchmarks/select_quality.py` and the tuning half of
/// `benchmarks/uneven_problems.py`.
pub const SCHEDULE: Schedule = Schedule {
    warm_tolerance: 1e-2,
    first_descents: 4,
    last_descents: Clamped { factor: 0.125, least: 2.0, most: 20.0 },
    cooling: 5.0,
    steps: 4500.0,
    sweep_limits: (40.0, 100.0),
    cheap_step: 8000.0,
    dear_step: 1e6,
    fewest_sweeps: Clamped { factor: 30.0, least: 3.0, most: 30.0 },
    melting_rank: Clamped { factor: 0.06, least: 1.0, most: 24.0 },
    melting_jump_every: Clamped { factor: 0.6, least: 10.0, most: 200.0 },
    warming_sweeps: 0.3,
    warming_jump_every: 400,
    softening: 1.4,
    least_softness: 0.15,

    sweeps_for_sums: 1.5,
};

impl Schedule {
    /// The sweeps at effort one, for `size` points whose steps each take `step_work`.
    pub fn sweeps(&self, size: f64, step_work: f64) -> f64 {
        let full = (self.steps / size).clamp(self.sweep_limits.0, self.sweep_limits.1);
        let affordable = (self.cheap_step / step_work).sqrt().min(1.0) * full;
        affordable.max(self.fewest_sweeps.of((self.dear_step / step_work).sqrt()))
    }

    /// The rank that sets the temperature, and the steps between jumps, with `room` sites a point.
    pub fn melting(&self, room: f64) -> (usize, u32) {
        (self.melting_rank.of(room) as usize, self.melting_jump_every.of(room * room) as u32)
    }

    /// The factor on the temperature, which is one in the plane.
    pub fn softness(&self, dimension: f64) -> f64 {
        (2.0 / dimension).powf(self.softening).clamp(self.least_softness, 1.0)
    }
}
