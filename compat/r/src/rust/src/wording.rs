//! The engine's messages as R's users read them: dotted arguments, and rows counted from one.

use coverdesign_core::{Error, Message, Piece};

pub fn worded(message: &Message) -> String {
    let word = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Argument { name, value: None } => name.replace('_', "."),
        Piece::Argument { name, value: Some(value) } => {
            format!("{}={value}", name.replace('_', "."))
        }
        Piece::Row { offset, .. } => format!("row {}", offset + 1),
        Piece::Column { name: Some(name), .. } => format!("column '{name}'"),
        Piece::Column { offset, name: None } => format!("column {}", offset + 1),
    };
    message.0.iter().map(word).collect()
}

pub fn to_r_error(error: Error) -> savvy::Error {
    savvy::Error::new(match error {
        Error::Invalid(_, message) => worded(&message),
        Error::TooLarge(text) => text,
        Error::Stopped => "interrupted".into(),
        Error::Internal(text) => format!("internal error in coverdesign: {text}"),
    })
}
