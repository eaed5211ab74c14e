//! What the calls that choose rows share: which rows are sites.

use crate::constraint::Allowed;
use crate::problem::{Distinct, Embedded, Setting};

use crate::runtime::error::Result;
use crate::runtime::host::Control;

/// The sites that a design can hold. Rows that coincide are one site if `merges`, but never under
/// constraints, which may tell them apart.
pub fn sites(
    setting: &Setting,
    embedded: &Embedded,
    allowed: Option<&Allowed>,
    merges: bool,
    control: &Control,
) -> Result<Distinct> {
    let mut distinct = match merges && setting.constraints.list.is_empty() {
        true => setting.sites(embedded, control)?,
        false => Distinct::identity(embedded.places),
    };
    if let Some(allowed) = allowed {
        distinct.retain_rows(|row| allowed.keeps(row));
    }
    Ok(distinct)
}

/// The fixed points that are candidates.
pub fn fixed_rows(setting: &Setting, embedded: &Embedded) -> Vec<usize> {
    embedded.fixed.iter().copied().filter(|&row| row < setting.candidates.rows).collect()
}
