//! Refusing a job that would not fit, because a failed allocation aborts the process.

use super::cgroup;
use super::error::{Error, Result, invalid};

/// Asking the system costs more than a job this small.
const ALWAYS_FITS: f64 = 64e6;
/// The variable by which a user says how much there is.
const OVERRIDE: &str = "COVERDESIGN_MEMORY_GB";

/// Fail unless `bytes` more bytes are to be had for `what`.
pub fn ensure_memory(bytes: f64, what: impl FnOnce() -> String) -> Result<()> {
    if bytes <= ALWAYS_FITS {
        return Ok(());
    }
    let room = stated()?.unwrap_or_else(available);
    if bytes <= room && address_space_holds(bytes) {
        return Ok(());
    }
    let mend = match reservable(room.min(bytes)) {
        Some(less) => format!(
            " ({:.2} GB); make the job smaller, or raise the limit on its address space, as with ulimit",
            less / 1e9
        ),
        None => format!(
            " ({:.2} GB); make the job smaller, or raise that limit with {OVERRIDE}",
            room / 1e9
        ),
    };
    let (what, gigabytes) = (what(), bytes / 1e9);
    Err(Error::TooLarge(format!(
        "{what} would need about {gigabytes:.1} GB of memory, more than this process can have{mend}"
    )))
}

fn stated() -> Result<Option<f64>> {
    let text = std::env::var(OVERRIDE).unwrap_or_default();
    match text.trim().parse::<f64>() {
        _ if text.trim().is_empty() => Ok(None),
        Ok(gigabytes) if gigabytes > 0.0 => Ok(Some(gigabytes * 1e9)),
        _ => Err(invalid!(
            OutOfRange,
            "{OVERRIDE} must be a positive number of gigabytes or inf, not {text:?}"
        )),
    }
}

fn available() -> f64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let machine = match system.total_memory() {
        0 => f64::INFINITY,
        _ => system.available_memory().saturating_add(system.free_swap()) as f64,
    };
    machine.min(cgroup::room(&|path| std::fs::read_to_string(path).ok()))
}

/// About how much of these `bytes` can be reserved, if not all can.
fn reservable(bytes: f64) -> Option<f64> {
    let nearer = |(low, high): (f64, f64), _| match (low + high) / 2.0 {
        middle if address_space_holds(middle) => (middle, high),
        middle => (low, middle),
    };
    (!address_space_holds(bytes)).then(|| (0..64).fold((0.0, bytes.min(1e18)), nearer).0)
}

/// Honours `ulimit -v`. The reservation is never touched, so it costs no pages.
fn address_space_holds(bytes: f64) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(&probe);
    fits
}
