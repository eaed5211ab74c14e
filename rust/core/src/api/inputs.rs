//! Readings of a caller's input that must be the same in every language.

/// Whether two columns' names say latitude then longitude, as "site_lat", "siteLon" do.
pub fn is_latitude_first(first: &str, second: &str) -> bool {
    const LATITUDE: &[&str] = &["lat", "latitude"];
    const LONGITUDE: &[&str] = &["lon", "long", "lng", "longitude"];
    has_word(first, LATITUDE)
        && has_word(second, LONGITUDE)
        && !(has_word(first, LONGITUDE) || has_word(second, LATITUDE))
}

fn has_word(name: &str, words: &[&str]) -> bool {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && spaced.ends_with(|last: char| last.is_ascii_lowercase()) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let mut found = spaced.split(|letter: char| !letter.is_alphanumeric()).map(str::to_lowercase);
    found.any(|word| words.contains(&word.strip_prefix("decimal").unwrap_or(&word)))
}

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
