//! Signs that a table, which is to be measured as points of a plane, holds something else.

use crate::geometry::Table;
use crate::geometry::axes::{degree_columns, map_columns};
use crate::runtime::message::{Message, chosen, message};

/// A smaller matrix could be as square by chance.
const LEAST_MATRIX: usize = 3;
/// Travel times differ by direction, but a matrix of them is still far from a table of coordinates.
const ASYMMETRY: f64 = 0.5;
/// Values that all lie this near the origin are far more often shares than degrees.
const NEAR_ORIGIN: f64 = 2.0;

/// Warnings for a caller who named no metric. `zone` is the name of a column beside or among these,
/// which suits a projection's zone and has several values. `distance` is any radius or separation.
pub fn plane_doubts(table: &Table, zone: Option<&str>, distance: Option<f64>) -> Vec<Message> {
    let (names, silence) =
        (table.column_names.as_deref().unwrap_or_default(), chosen("metric", "euclidean"));
    let mut doubts = Vec::new();
    if is_distance_matrix(table) {
        doubts.push(message!(
            table.name(),
            " is square with zeros on its diagonal, as a matrix of distances is, but its columns are taken for coordinates; give ",
            chosen("metric", "precomputed"),
            " for distances, or ",
            silence.clone()
        ));
    } else if let Some(why) = degree_sign(table, names, distance) {
        doubts.push(message!(
            "{why}, but distances are taken on a plane, in degrees; give ",
            chosen("metric", "great_circle"),
            if table.columns > 2 { " on those two columns" } else { "" },
            " for km on the globe, or ",
            silence.clone()
        ));
    }
    if let Some((zone, [x, y])) =
        zone.zip(map_columns(names)).filter(|(_, pair)| are_metres(table, *pair))
    {
        let (x, y) = (&names[x], &names[y]);
        doubts.push(message!(
            "column '{zone}' names several zones, but '{x}' and '{y}' are taken for one plane, so that places in different zones can seem close; project them into one system, or give ",
            silence
        ));
    }
    doubts
}

fn range(table: &Table, column: usize) -> (f64, f64) {
    let values = (0..table.rows).map(|row| table.get(row, column));
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
}

fn degree_sign(table: &Table, names: &[String], distance: Option<f64>) -> Option<String> {
    let fit = |[lon, lat]: [usize; 2]| {
        let ((west, east), (south, north)) = (range(table, lon), range(table, lat));
        let fits = west >= -180.0 && east <= 360.0 && south >= -90.0 && north <= 90.0;
        fits.then(|| ((east - west).hypot(north - south), east.max(-west).max(north).max(-south)))
    };
    if let Some([lon, lat]) = degree_columns(names).filter(|&pair| fit(pair).is_some()) {
        return Some(format!(
            "'{}' and '{}' look like longitude and latitude",
            names[lon], names[lat]
        ));
    }
    // Without such names, only a distance that is absurd in degrees tells.
    let distance = distance.filter(|_| table.columns == 2 && table.rows > 1)?;
    let (extent, farthest) = fit([0, 1]).or_else(|| fit([1, 0]))?;
    let has_fractions = (0..table.rows).any(|row| table.get(row, 0).fract() != 0.0);
    (has_fractions && farthest > NEAR_ORIGIN.max(2.0 * extent) && distance > extent).then(|| {
        format!("the values look like degrees, and all lie within {distance} of each other")
    })
}

/// Whether they are as large as eastings and northings in zones are.
fn are_metres(table: &Table, pair: [usize; 2]) -> bool {
    let ((west, east), (south, north)) = (range(table, pair[0]), range(table, pair[1]));
    west >= 1e5 && east <= 1e6 && south >= 0.0 && north <= 1.001e7
}

fn is_distance_matrix(table: &Table) -> bool {
    let rows = table.rows;
    if rows < LEAST_MATRIX || rows != table.columns || (0..rows).any(|k| table.get(k, k) != 0.0) {
        return false;
    }
    let (mut total, mut difference) = (0.0, 0.0);
    // A sample of rows is proof enough, and a large matrix is slow to read by column.
    for (row, column) in
        (0..rows).step_by(rows.div_ceil(64)).flat_map(|row| (0..rows).map(move |k| (row, k)))
    {
        let (there, back) = (table.get(row, column), table.get(column, row));
        if there < 0.0 || there.is_nan() {
            return false;
        }
        if (there + back).is_finite() {
            (total, difference) = (total + there + back, difference + (there - back).abs());
        }
    }
    total > 0.0 && difference <= ASYMMETRY * total
}
