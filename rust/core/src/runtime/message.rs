//! Messages as data. The engine says which argument, row and column it means; each front end
//! spells and numbers them as its users do.

/// A part of a sentence.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    /// An argument by its name in Python, with the value that it was given if that is to be shown.
    Argument {
        name: String,
        value: Option<String>,
    },
    /// A row of the argument `of`, counted from zero.
    Row {
        of: String,
        offset: usize,
    },
    /// A column, counted from zero.
    Column {
        offset: usize,
        name: Option<String>,
    },
}

/// The text of an error or a warning.
#[derive(Clone, Debug, PartialEq)]
pub struct Message(pub Vec<Piece>);

pub fn argument(name: &str) -> Piece {
    Piece::Argument { name: name.into(), value: None }
}

/// An argument with its value, as in `n=5`.
pub fn given(name: &str, value: impl ToString) -> Piece {
    Piece::Argument { name: name.into(), value: Some(value.to_string()) }
}

/// An argument with the option that it names, as in `method="swap"`.
pub fn chosen(name: &str, option: &str) -> Piece {
    given(name, format!("{option:?}"))
}

pub fn row_of(of: &str, offset: usize) -> Piece {
    Piece::Row { of: of.into(), offset }
}

impl<T: ToString> From<T> for Message {
    fn from(text: T) -> Self {
        Self(vec![Piece::Text(text.to_string())])
    }
}

impl From<Piece> for Message {
    fn from(piece: Piece) -> Self {
        Self(vec![piece])
    }
}

impl Message {
    pub(crate) fn joined(parts: Vec<Self>) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }
}

/// Join format strings, pieces, messages and numbers into a [`Message`].
macro_rules! message {
    (@[$($done:expr),*]) => { $crate::runtime::message::Message::joined(vec![$($done),*]) };
    (@[$($done:expr),*] $text:literal $(, $($rest:tt)*)?) => {
        $crate::runtime::message::message!(@[$($done,)* format!($text).into()] $($($rest)*)?)
    };
    (@[$($done:expr),*] $part:expr $(, $($rest:tt)*)?) => {
        $crate::runtime::message::message!(@[$($done,)* $part.into()] $($($rest)*)?)
    };
    ($($parts:tt)*) => { $crate::runtime::message::message!(@[] $($parts)*) };
}
pub(crate) use message;
