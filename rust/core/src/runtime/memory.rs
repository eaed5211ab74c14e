//! Refusing a job that would not fit, because a failed allocation aborts the process.

use crate::runtime::error::{Error, Result};

/// Asking the system costs more than a job this small.
const ALWAYS_FITS: f64 = 64e6;

/// Fail unless `bytes` more bytes are to be had for `what`.
pub fn ensure_memory(bytes: f64, what: impl FnOnce() -> String) -> Result<()> {
    if bytes <= ALWAYS_FITS || (bytes <= available() && address_space_holds(bytes)) {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "{} would need about {:.1} GB of memory, more than this process can have; \
         make the job smaller",
        what(),
        bytes / 1e9
    )))
}

fn available() -> f64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    if system.total_memory() == 0 {
        return f64::INFINITY;
    }
    // A container's page cache can be reclaimed, so only its resident memory counts as used.
    let container =
        system.cgroup_limits().map(|limit| limit.total_memory.saturating_sub(limit.rss));
    system.available_memory().min(container.unwrap_or(u64::MAX)) as f64
}

/// Honours `ulimit -v`. The reservation is never touched, so it costs no pages.
fn address_space_holds(bytes: f64) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(&probe);
    fits
}
