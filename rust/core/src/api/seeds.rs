//! The seeds of runs, which must be the same in every language.

/// A seed for each run, the same that NumPy's `SeedSequence(seed)` generates. More runs leave the
/// earlier seeds as they were. The hash is M. E. O'Neill's `seed_seq_fe`, with four words.
pub fn run_seeds(seed: i128, runs: usize) -> Vec<u64> {
    let folded = |word: u32| word ^ (word >> 16);
    let hasher = |mut state: u32, step: u32| {
        move |word: u32| {
            let mixed = word ^ state;
            state = state.wrapping_mul(step);
            folded(mixed.wrapping_mul(state))
        }
    };
    let mut hash = hasher(0x43b0_d7e5, 0x931e_8875);
    let mut pool = [0, 32, 64, 96].map(|shift| hash((seed >> shift) as u32));
    for from in 0..4 {
        for to in (0..4).filter(|&to| to != from) {
            let other = hash(pool[from]).wrapping_mul(0x4973_f715);
            pool[to] = folded(pool[to].wrapping_mul(0xca01_f9dd).wrapping_sub(other));
        }
    }
    let mut hash = hasher(0x8b51_f9dd, 0x58f3_8ded);
    let mut word = |position: usize| u64::from(hash(pool[position % 4]));
    (0..runs).map(|run| word(2 * run) | (word(2 * run + 1) << 32)).collect()
}
