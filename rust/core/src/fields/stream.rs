//! R's default random stream: the Mersenne Twister, seeded and sampled as R documents it.

use crate::runtime::error::{Result, require};
use crate::runtime::memory::ensure_memory;
use rand_mt::Mt;
use std::collections::{HashMap, HashSet};

const WORDS: usize = 624;
/// Above this population R redraws repeats rather than shrinking the urn.
const HASHED_POPULATION: usize = 10_000_000;
const MAX_POPULATION: usize = 4_500_000_000_000_000;

/// R's `sample.kind`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sampler {
    /// The default since R 3.6.
    Rejection,
    /// The only one before it.
    Rounding,
}

/// The stream that follows R's `set.seed(seed)`.
#[derive(Clone)]
pub struct RStream {
    twister: Mt,
    sampler: Sampler,
    drawn: u64,
}

impl RStream {
    pub fn new(seed: i32, sampler: Sampler) -> Self {
        // The state is a stretch of the congruential sequence 69069 x + 1 that starts at the seed.
        let next = |word: &u32| Some(word.wrapping_mul(69069).wrapping_add(1));
        let words = std::iter::successors(Some(seed as u32), next).skip(52);
        let mut outputs = [0; WORDS];
        outputs.iter_mut().zip(words).for_each(|(output, word)| *output = tempered(word));
        Self { twister: Mt::from(outputs), sampler, drawn: 0 }
    }

    /// How many uniform numbers have been drawn; with the seed, this is the whole state.
    pub fn drawn(&self) -> u64 {
        self.drawn
    }

    /// The next number of `runif`, strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        self.drawn += 1;
        match self.twister.next_u32() {
            0 => 0.5 / f64::from(u32::MAX),
            word => f64::from(word) / 4_294_967_296.0,
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        if self.sampler == Sampler::Rounding {
            let mut uniform = self.uniform();
            if bound > i32::MAX as usize {
                let coarse = f64::from(1 << 25);
                uniform = ((coarse * uniform).floor() + self.uniform()) / coarse;
            }
            return (bound as f64 * uniform) as usize;
        }
        let bits = bound.next_power_of_two().trailing_zeros();
        loop {
            let pieces = (0..=bits / 16).map(|_| (self.uniform() * 65536.0) as u64);
            let draw = pieces.fold(0, |draw, piece| draw << 16 | piece) & ((1 << bits) - 1);
            if draw < bound as u64 {
                return draw as usize;
            }
        }
    }

    /// R's `sample.int(population, size, replace) - 1`.
    pub fn sample(&mut self, population: usize, size: usize, replace: bool) -> Result<Vec<usize>> {
        require!(
            size <= population || (replace && population > 0),
            OutOfRange,
            "cannot draw size={size} from a population of {population}; \
             draw fewer, or with replacement"
        );
        require!(
            population <= MAX_POPULATION,
            OutOfRange,
            "a population of {population} is beyond R's 4.5e15"
        );
        ensure_memory(size as f64 * 64.0, || format!("a sample of size {size}"))?;
        if replace {
            return Ok((0..size).map(|_| self.below(population)).collect());
        }
        if population > HASHED_POPULATION && size <= population / 2 {
            let mut seen = HashSet::new();
            let draws = std::iter::repeat_with(|| self.below(population));
            return Ok(draws.filter(|&draw| seen.insert(draw)).take(size).collect());
        }
        // An urn whose last ball fills each gap; only the balls that moved are stored.
        let mut moved = HashMap::new();
        let draws = (population - size..population).rev().map(|last| {
            let place = self.below(last + 1);
            let filler = moved.get(&last).copied().unwrap_or(last);
            moved.insert(place, filler).unwrap_or(place)
        });
        Ok(draws.collect())
    }
}

/// Matsumoto and Nishimura's output function: `rand_mt` takes a state by its 624 outputs.
fn tempered(mut word: u32) -> u32 {
    word ^= word >> 11;
    word ^= (word << 7) & 0x9d2c_5680;
    word ^= (word << 15) & 0xefc6_0000;
    word ^ (word >> 18)
}
