//! What the calls that choose rows share: which rows are sites.

use crate::constraint::Allowed;
use crate::geometry::Table;
use crate::problem::{Distinct, Embedded, Layout, Setting};

use crate::runtime::error::Result;
use crate::runtime::host::Control;
use crate::search::{self, Access, TableShape};

/// The sites that a design can hold. Rows that coincide are one site if `merges`, but not under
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

/// How the setting's rows should become points, for a search with this `access`.
pub fn layout(setting: &Setting, access: Access) -> Layout {
    let Table { rows, columns, .. } = setting.candidates;
    let (can_be_sketched, is_weighted) = (setting.metric.wide.is_some(), setting.weights.is_some());
    let breadth = rows.max(setting.covered().rows);
    search::layout(access, TableShape { rows, breadth, columns, can_be_sketched, is_weighted })
}
