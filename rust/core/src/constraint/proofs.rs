//! Showing that no design can keep the constraints, and by how much.

use super::set::{ConstraintSet, Costs, Groups};
use crate::geometry::proximity::Proximity;
use crate::runtime::error::{Error, Result, invalid, require};
use crate::runtime::host::Control;
use crate::runtime::message::{Message, argument, message};

/// The distance evaluations that a proof about a separation may take.
const CLIQUE_WORK: f64 = 1e9;
const MOST_NAMED: usize = 12;
const NONE: &str = "no design can keep ";

/// An amount without the noise of its sum.
pub(super) fn amount(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

impl ConstraintSet {
    /// Refuse `size` new points if a quota or a budget shows that they cannot be had.
    pub fn check(&self, size: usize) -> Result<()> {
        self.quotas.iter().try_for_each(|groups| groups.check(size))?;
        for costs in &self.budgets {
            costs.check(size, None)?;
            self.quotas.iter().try_for_each(|groups| costs.check(size, Some(groups)))?;
        }
        Ok(())
    }

    /// No more new points than this can keep the separations.
    pub fn room(&self, control: &Control) -> usize {
        self.room_by_separation(control).iter().copied().min().unwrap_or(usize::MAX)
    }

    fn room_by_separation(&self, control: &Control) -> &[usize] {
        let room = |near: &Proximity| match is_provable(near) {
            true => cliques(near, self.open_in(near), control).unwrap_or(usize::MAX),
            false => usize::MAX,
        };
        self.room.get_or_init(|| self.separations.iter().map(|(_, near)| room(near)).collect())
    }

    /// The open sites, neighbours together.
    fn open_in(&self, near: &Proximity) -> Vec<usize> {
        near.tree.order.iter().copied().filter(|&site| self.open[site]).collect()
    }

    /// Why no design of `size` new points was found, of which at most `fitted` did fit.
    pub fn failure(&self, size: usize, fitted: usize, control: &Control) -> Error {
        self.check_room(size, Some(fitted), control).err().unwrap_or_else(|| {
            invalid!(
                Undefined,
                "no design of {size} new points was found that keeps ",
                self.named(),
                ": at most {fitted} did fit. One may exist; ease a rule, ask for fewer points, or raise ",
                argument("effort")
            )
        })
    }

    /// Its constraints, in words.
    pub fn named(&self) -> Message {
        let separations = self
            .separations
            .iter()
            .map(|(distance, _)| message!(argument("Separation"), " of {distance}"));
        let quotas = self.quotas.iter().map(|_| message!(argument("Quotas")));
        let budgets =
            self.budgets.iter().map(|costs| message!(argument("Budget"), " of ", costs.total));
        let names = separations.chain(quotas).chain(budgets);
        names.reduce(|first, next| message!(first, " and ", next)).unwrap_or_else(|| "".into())
    }

    /// Refuse `size` new points if a separation shows that they cannot be had.
    pub fn check_room(&self, size: usize, fitted: Option<usize>, control: &Control) -> Result<()> {
        let fitted = fitted.map_or(String::new(), |fitted| format!(", and {fitted} did fit"));
        for ((distance, near), &most) in
            self.separations.iter().zip(self.room_by_separation(control))
        {
            require!(
                size <= most,
                Undefined,
                NONE,
                argument("Separation"),
                " of {distance}: there is room for no more than {most} of the {size} new points{fitted}"
            );
            if is_provable(near) {
                self.check_room_in_groups(size, distance, near, control)?;
            }
        }
        Ok(())
    }

    fn check_room_in_groups(
        &self,
        size: usize,
        distance: &str,
        near: &Proximity,
        control: &Control,
    ) -> Result<()> {
        for groups in &self.quotas {
            let mut members = vec![Vec::new(); groups.names.len()];
            self.open_in(near)
                .into_iter()
                .for_each(|site| members[groups.of_site[site] as usize].push(site));
            let wanted = groups.new_limits(size).into_iter().map(|limits| limits.0 as usize);
            for ((members, name), fewest) in members.into_iter().zip(&groups.names).zip(wanted) {
                let most = if fewest > 1 { cliques(near, members, control)? } else { fewest };
                require!(
                    fewest <= most,
                    Undefined,
                    NONE,
                    argument("Quotas"),
                    " and ",
                    argument("Separation"),
                    " of {distance}: {name} needs {fewest} new points, but has room for no more than {most}"
                );
            }
        }
        Ok(())
    }
}

fn is_provable(near: &Proximity) -> bool {
    near.len() as f64 * near.crowding().1 <= CLIQUE_WORK
}

/// Into how many sets `sites` can be dealt so that within each all are too close. A design has at
/// most one point in each.
fn cliques(near: &Proximity, sites: Vec<usize>, control: &Control) -> Result<usize> {
    let (mut is_left, mut seen_by) = (vec![false; near.len()], vec![usize::MAX; near.len()]);
    sites.iter().for_each(|&site| is_left[site] = true);
    let mut count = 0;
    for site in sites {
        if !std::mem::take(&mut is_left[site]) {
            continue;
        }
        count += 1;
        let mut joining = near.near(site).into_owned();
        joining.retain(|other| is_left[other.site as usize]);
        joining.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        while let Some(member) = joining.pop().map(|near| near.site as usize) {
            control.check()?;
            is_left[member] = false;
            near.visit(member, |other, _| seen_by[other] = member);
            joining.retain(|other| seen_by[other.site as usize] == member);
        }
    }
    Ok(count)
}

impl Groups {
    fn check(&self, size: usize) -> Result<()> {
        let (size, limits) = (size as i64, self.limits(size));
        let (quotas, mut sums) = (argument("Quotas"), (0, 0));
        for (k, (name, (fewest, most))) in self.names.iter().zip(limits).enumerate() {
            let (held, open) = (self.held[k], self.open[k]);
            require!(
                held <= most,
                Undefined,
                NONE,
                quotas.clone(),
                ": {name} may have at most {most}, but has {held} fixed, ",
                held - most,
                " too many"
            );
            require!(
                fewest <= held + open,
                Undefined,
                NONE,
                quotas.clone(),
                ": {name} needs at least {fewest}, but has {held} fixed and {open} that may be chosen, ",
                fewest - held - open,
                " too few"
            );
            sums = (sums.0 + (fewest - held).max(0), sums.1 + open.min(most - held));
        }
        let (fewest, most) = sums;
        // A stray spelling makes a group of its own.
        let names =
            self.names.iter().take(MOST_NAMED).map(|name| name.trim_start_matches("group "));
        let more = if self.names.len() > MOST_NAMED { ", ..." } else { "" };
        let groups = format!("the groups ({}{more})", names.collect::<Vec<_>>().join(", "));
        require!(
            fewest <= size,
            Undefined,
            NONE,
            quotas,
            ": {groups} need {fewest} new points in all, ",
            fewest - size,
            " more than the {size} to be chosen"
        );
        require!(
            size <= most,
            Undefined,
            NONE,
            quotas,
            ": {groups} can take {most} new points in all, ",
            size - most,
            " fewer than the {size} to be chosen"
        );
        Ok(())
    }
}

impl Costs {
    /// The cheapest `size` sites that keep the quotas of any `groups`.
    fn cheapest(&self, size: usize, groups: Option<&Groups>) -> Vec<usize> {
        let Some(groups) = groups else { return self.rising.iter().copied().take(size).collect() };
        let (limits, mut counts) = (groups.new_limits(size), vec![0; groups.names.len()]);
        let mut spare = size as i64 - limits.iter().map(|limits| limits.0).sum::<i64>();
        let takes = |&site: &usize| {
            let group = groups.of_site[site] as usize;
            let ((fewest, most), count) = (limits[group], &mut counts[group]);
            let is_extra = (fewest..most).contains(count) && spare > 0;
            let is_taken = *count < fewest || is_extra;
            (*count, spare) = (*count + i64::from(is_taken), spare - i64::from(is_extra));
            is_taken
        };
        self.rising.iter().copied().filter(takes).take(size).collect()
    }

    fn check(&self, size: usize, groups: Option<&Groups>) -> Result<()> {
        let sites = self.cheapest(size, groups);
        let units: i128 = sites.iter().map(|&site| i128::from(self.budget.costs[site])).sum();
        let cost: f64 = sites.iter().map(|&site| self.of_site[site]).sum();
        let which = groups.map_or("".into(), |_| message!(" that keep ", argument("Quotas")));
        require!(
            units <= i128::from(self.budget.limit),
            Undefined,
            NONE,
            argument("Budget"),
            " of ",
            self.total,
            ": the cheapest {size} new points",
            which,
            " cost ",
            amount(cost),
            ", which is ",
            amount(amount(cost) - self.total),
            " too much"
        );
        Ok(())
    }
}
