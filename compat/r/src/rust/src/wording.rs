//! The engine's messages as R's users read them: R's names, and rows counted from one.

use coverdesign_core::{Error, Message, Piece};

/// What the engine calls by Python's name. The rest are the same in both.
const NAMES: [(&str, &str); 14] = [
    ("R_center", "R.center"),
    ("R_scale", "R.scale"),
    ("max_loop", "max.loop"),
    ("num_nn", "num.nn"),
    ("scale_type", "scale.type"),
    ("Separation", "separation()"),
    ("Quotas", "quotas()"),
    ("Budget", "budget()"),
    ("Coverage", "crit_coverage()"),
    ("Spread", "crit_spread()"),
    ("Projection", "crit_projection()"),
    ("Entropy", "crit_entropy()"),
    ("Estimation", "crit_estimation()"),
    ("MaxPro", "criterion \"maxpro\""),
];

fn in_r(word: &str) -> &str {
    NAMES.iter().find(|(name, _)| *name == word).map_or(word, |&(_, ours)| ours)
}

/// A criterion's name in a sentence. Quoted names, which are the user's, stay.
fn sentence(text: &str) -> String {
    if text.contains(['\'', '"']) {
        return text.into();
    }
    text.replace("Estimation;", "crit_estimation();")
        .split(' ')
        .map(in_r)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The rows of a raster go by the numbers of their cells.
pub trait CellNumbers {
    fn cell(&self, of: &str, offset: usize) -> Option<f64>;
}

pub fn worded(message: &Message, cells: Option<&dyn CellNumbers>) -> String {
    let word = |piece: &Piece| match piece {
        Piece::Text(text) => sentence(text),
        Piece::Argument { name, value: None } => in_r(name).into(),
        Piece::Argument { name, value: Some(value) } => format!("{}={value}", in_r(name)),
        Piece::Row { of, offset } => cells
            .and_then(|cells| cells.cell(of, *offset))
            .map_or_else(|| format!("row {}", offset + 1), |cell| format!("cell {cell}")),
        Piece::Column { name: Some(name), .. } => format!("column '{name}'"),
        Piece::Column { offset, name: None } => format!("column {}", offset + 1),
    };
    message.0.iter().map(word).collect()
}

pub fn to_r_error(error: Error) -> savvy::Error {
    among_cells(error, None)
}

pub fn among_cells(error: Error, cells: Option<&dyn CellNumbers>) -> savvy::Error {
    savvy::Error::new(match error {
        Error::Invalid(_, message) => worded(&message, cells),
        Error::TooLarge(text) => text,
        Error::Stopped => "interrupted".into(),
        Error::Internal(text) => format!("internal error in coverdesign: {text}"),
    })
}
