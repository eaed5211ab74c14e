//! How hot the annealing starts and how long it cools. A *sweep* is one step for each point.

/// A number in proportion to another, within limits.
pub struct Clamped {
    factor: f64,
    least: f64,
    most: f64,
}

impl Clamped {
    pub fn of(&self, value: f64) -> f64 {
        (self.factor * value).clamp(self.least, self.most)
    }
}

pub struct Schedule {
    /// What a price may leave out, relative to what it keeps, while the design is warm and after.
    pub warm_tolerance: f64,
    pub cold_tolerance: f64,
    /// The share of the time for the first stage, and the share of that for the nearest form. Without
    /// such a form the stage melts the design; later ones only warm it.
    pub first_share: f64,
    pub nearest_form_share: f64,
    /// The effort for a nearest form that is only a loose guide.
    pub effort_for_a_guide: f64,
    /// How many packings a chain starts from at effort one, by one over the points; and the effort that they share.
    pub packings: Clamped,
    pub effort_for_packings: f64,
    /// The sweeps of plain descent before melting; and after cooling, by those of the cooling.
    pub first_descents: usize,
    pub last_descents: Clamped,
    /// The first temperature over the last.
    pub cooling: f64,
    /// The steps of a cooling, and the fewest and most sweeps that they may come to.
    steps: f64,
    sweep_limits: (f64, f64),
    /// Past this many distance evaluations a step, the sweeps fall with the root of the work: dear
    /// problems get fewer, but not in proportion, since they are the harder ones.
    cheap_step: f64,
    /// They stop falling at `fewest_sweeps` of the root of this over the work.
    dear_step: f64,
    fewest_sweeps: Clamped,
    /// Melting starts at the rise in loss to the nearby site of this rank, by the sites a point.
    melting_rank: Clamped,
    /// The steps between jumps, by the square of that room: crowded points move only by jumps.
    melting_jump_every: Clamped,
    /// Warming has this share of the sweeps, and rare jumps.
    pub warming_sweeps: f64,
    pub warming_jump_every: u32,
    /// In many dimensions a point has many ways out and melts sooner: the temperature falls with
    /// this power of the dimension, down to that share.
    softening: f64,
    least_softness: f64,
    /// Past this dimension a sum of distances has many near optima, and gets so many more sweeps.
    pub many_dimensions: f64,
    pub sweeps_for_sums: f64,
}

/// Fitted by measurement, on the problems of `benchmarks/select_quality.py` and the tuning half of
/// `benchmarks/uneven_problems.py`.
pub const SCHEDULE: Schedule = Schedule {
    warm_tolerance: 1e-2,
    cold_tolerance: 1e-5,
    first_share: 0.7,
    nearest_form_share: 0.75,
    effort_for_a_guide: 0.4,
    packings: Clamped { factor: 1200.0, least: 1.0, most: 6.0 },
    effort_for_packings: 0.45,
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
    many_dimensions: 4.0,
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
