//! Checking a design that the caller gave.

use super::Occupancy;
use crate::geometry::Table;
use crate::problem::Distinct;
use crate::runtime::error::{Result, invalid};
use crate::runtime::message::argument;

/// Refuse a start, in `rows` of `table`, that the `fixed` points and its own do not admit.
pub fn check_start(
    rows: &[usize],
    table: &Table,
    distinct: &Distinct,
    fixed: &mut Occupancy,
) -> Result<()> {
    let first_slot = fixed.next_slot();
    for &row in rows {
        let site = distinct.sites[row];
        if fixed.admits(fixed.next_slot(), site) {
            fixed.push(site);
            continue;
        }
        let (start, row) = (argument("start"), table.row_label(row));
        return Err(match fixed.slot_of(site).and_then(|slot| slot.checked_sub(first_slot)) {
            Some(earlier) => invalid!(
                Repeated,
                start,
                " names ",
                table.row_label(rows[earlier]),
                " and ",
                row,
                ", which are the same point"
            ),
            None => invalid!(
                Repeated,
                start,
                " names ",
                row,
                ", which is fixed; start lists only the points that may move"
            ),
        });
    }
    fixed.clear();
    Ok(())
}
