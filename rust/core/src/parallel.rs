//! Order-keeping parallel loops that never touch rayon's global pool.

use rayon::prelude::*;

/// Below this many distance evaluations, waking a thread costs more than it saves.
const WORTH_SHARING: usize = 20_000;

/// Work that is always worth sharing.
pub const HEAVY: usize = usize::MAX;

fn shared(work: usize) -> bool {
    work >= WORTH_SHARING && rayon::current_thread_index().is_some()
}

/// Map `items` in order; `work` estimates the distance evaluations of the whole loop.
pub fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: usize,
    task: impl Fn(I) -> T + Sync + Send,
) -> Vec<T> {
    if shared(work) {
        items.into_iter().collect::<Vec<_>>().into_par_iter().map(task).collect()
    } else {
        items.into_iter().map(task).collect()
    }
}

/// Run both closures, side by side if `work` warrants it.
pub fn join(work: usize, left: impl FnOnce() + Send, right: impl FnOnce() + Send) {
    if shared(work) {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
}

/// Consecutive ranges of at most `size` that cover `range`.
pub fn spans(
    range: std::ops::Range<usize>,
    size: usize,
) -> impl Iterator<Item = std::ops::Range<usize>> {
    let end = range.end;
    range.step_by(size).map(move |start| start..end.min(start + size))
}
