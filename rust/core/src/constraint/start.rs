//! Checking a design that the caller gave.

use super::proofs::amount;
use super::tally::Breach;
use super::{ConstraintSet, Occupancy};
use crate::geometry::Table;
use crate::problem::Distinct;
use crate::runtime::error::{Result, invalid};
use crate::runtime::message::{argument, message};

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

/// Refuse the design of the argument `name` if it breaks a constraint. Its sites stand for these `rows` of `table`.
pub fn check_kept(
    name: &str,
    design: &Occupancy,
    (constraints, size): (&ConstraintSet, usize),
    (table, rows): (&Table, &[usize]),
) -> Result<()> {
    let Some(breach) = design.offenders().into_iter().find_map(|slot| design.breach_at(slot))
    else {
        return Ok(());
    };
    let breaks = |rule| message!(argument(name), " breaks ", argument(rule));
    Err(match breach {
        Breach::Crowded { rule, slots } => {
            let [a, b] = slots.map(|slot| table.row_label(rows[design.design()[slot]]));
            let distance = &constraints.separations[rule].0;
            invalid!(
                OutOfRange,
                breaks("Separation"),
                ": ",
                a,
                " and ",
                b,
                " are closer than {distance}"
            )
        }
        Breach::Miscounted { rule, group, count } => {
            let groups = &constraints.quotas[rule];
            let (name, (fewest, most)) = (&groups.names[group], groups.limits(size)[group]);
            let count = count + groups.held[group];
            let limit =
                if count > most { format!("may have {most}") } else { format!("needs {fewest}") };
            invalid!(
                OutOfRange,
                breaks("Quotas"),
                ": the count of {name} is {count}, and it {limit}"
            )
        }
        Breach::Overspent { rule } => {
            let costs = &constraints.budgets[rule];
            let cost = amount(design.free().iter().map(|&site| costs.of_site[site]).sum());
            invalid!(OutOfRange, breaks("Budget"), ": it costs {cost}, not ", costs.total)
        }
    })
}
