//! Order-keeping parallel loops that never touch rayon's global pool.

use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Below this many distance evaluations, waking a thread costs more than it saves.
const WORTH_SHARING: usize = 8_000;

/// Work that is always worth sharing.
pub const HEAVY: usize = usize::MAX;

fn shared(work: usize) -> bool {
    work >= WORTH_SHARING && rayon::current_thread_index().is_some()
}

/// How many threads would share this much work.
pub fn threads_for(work: usize) -> usize {
    if shared(work) { rayon::current_num_threads() } else { 1 }
}

/// Map `items` in order; `work` estimates the distance evaluations of the whole loop.
pub fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: usize,
    task: impl Fn(I) -> T + Sync + Send,
) -> Vec<T> {
    if !shared(work) {
        return items.into_iter().map(task).collect();
    }
    let cells: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each_index(cells.len(), &|k| {
        let mut cell = cells[k].lock().unwrap_or_else(PoisonError::into_inner);
        cell.1 = cell.0.take().map(&task);
    });
    cells.into_iter().filter_map(|cell| cell.into_inner().ok()?.1).collect()
}

/// Not generic, so that rayon is compiled once and not for each loop.
fn for_each_index(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(task);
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

/// Run `job` with a second thread looking for work rather than asleep. A job of many short
/// parallel steps otherwise spends each of them waking that thread.
pub fn with_partner_awake<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    struct Done<'a>(&'a AtomicBool);
    impl Drop for Done<'_> {
        fn drop(&mut self) {
            self.0.store(true, Relaxed);
        }
    }
    let Some(owner) = rayon::current_thread_index() else { return job() };
    let done = AtomicBool::new(false);
    rayon::scope(|scope| {
        scope.spawn(|_| {
            // The owner may steal this task, and must not wait for itself.
            while !done.load(Relaxed) && rayon::current_thread_index() != Some(owner) {
                if rayon::yield_now() != Some(rayon::Yield::Executed) {
                    std::thread::yield_now();
                }
            }
        });
        let _done = Done(&done);
        job()
    })
}

/// Consecutive ranges of at most `size` that cover `range`.
pub fn spans(
    range: std::ops::Range<usize>,
    size: usize,
) -> impl Iterator<Item = std::ops::Range<usize>> {
    let end = range.end;
    range.step_by(size).map(move |start| start..end.min(start + size))
}
