//! The leaps from which a descent may reach another optimum.

use super::Surface;
use super::descent::Limits;
use crate::criterion::smooth::squared_distance;
use crate::search::Random;
use rand::Rng;
use rand::seq::SliceRandom;

/// Move every point by up to `reach` spacings; and, if that is little, one to a hole too.
pub fn shaken(
    surface: &Surface,
    points: &[f64],
    limits: &Limits,
    reach: f64,
    random: &mut Random,
) -> Vec<f64> {
    let (sides, dim) = (surface.region.sides, surface.region.sides.len());
    let spacing = ((points.len() / dim) as f64).powf(-1.0 / dim as f64);
    let jiggle = |(value, &(low, high)): (&f64, &(f64, f64))| {
        let reach = (reach * spacing).min(high - low);
        (value + reach * random.random_range(-1.0..1.0)).clamp(low, high)
    };
    let mut shaken: Vec<f64> = points.iter().zip(limits).map(jiggle).collect();
    if (0.05..0.3).contains(&reach) {
        let probe = |_| {
            let place: Vec<f64> = sides.iter().map(|side| side * random.random::<f64>()).collect();
            let keys = points.chunks_exact(dim).map(|point| squared_distance(point, &place));
            (keys.fold(f64::INFINITY, f64::min), place)
        };
        let hole = (0..20).map(probe).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let moved = random.random_range(surface.region.fixed..points.len() / dim);
        shaken[moved * dim..][..dim].copy_from_slice(&hole.1);
    }
    shaken
}

/// `count` points of a staggered lattice that has about as many, `inset` cells from the walls at
/// most. The best designs in few dimensions are such lattices, which shaking seldom grows.
pub fn lattice(sides: &[f64], count: usize, inset: f64, random: &mut Random) -> Option<Vec<f64>> {
    let step = (sides.iter().product::<f64>() / (2 * count) as f64).powf(1.0 / sides.len() as f64);
    let draw = |_| {
        let lines = |side: &f64| (side / step * random.random_range(0.55..1.8) + 1.0) as usize;
        let lines: Vec<usize> = sides.iter().map(lines).collect();
        let cells: f64 = lines.iter().map(|&lines| lines as f64).product();
        (-1.0..2.0 + 0.1 * count as f64).contains(&(cells - 2.0 * count as f64)).then_some(lines)
    };
    let lines = (0..500).find_map(draw)?;
    let insets: Vec<f64> =
        sides.iter().map(|_| inset * random.random_range(0.2..1.0) + 1e-3).collect();
    let place = |mut cell: usize| {
        let (mut place, mut parity) = (Vec::new(), 0);
        for ((&lines, side), inset) in lines.iter().zip(sides).zip(&insets) {
            place.push(side * ((cell % lines) as f64 + inset) / ((lines - 1) as f64 + 2.0 * inset));
            (parity, cell) = (parity + cell % lines, cell / lines);
        }
        (parity % 2 == 0).then_some(place)
    };
    let mut places: Vec<Vec<f64>> = (0..lines.iter().product()).filter_map(place).collect();
    places.shuffle(random);
    Some(places.get(..count)?.concat())
}
