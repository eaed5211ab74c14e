//! Errors, and the dialect in which they address the caller.

use std::fmt;

/// Why a call gave no result.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The input is wrong; the text names the argument, the value and the mend.
    Invalid(String),
    /// The job would not fit in memory.
    TooLarge(String),
    /// The host asked to stop, or one of its callbacks failed. It knows which.
    Stopped,
    /// A fault of ours.
    Internal(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(text) | Self::TooLarge(text) => f.write_str(text),
            Self::Stopped => f.write_str("interrupted"),
            Self::Internal(text) => write!(f, "internal error in coverdesign: {text}"),
        }
    }
}

impl std::error::Error for Error {}

/// Return `Error::Invalid` with a formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Invalid(format!($($message)*)));
        }
    };
}
pub(crate) use require;

/// How the caller numbers rows and spells arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Python,
    R,
}

impl Dialect {
    /// The caller's number for the row or column at this offset.
    pub(crate) fn number(self, offset: usize) -> usize {
        offset + usize::from(self == Self::R)
    }

    /// The caller's spelling of a snake-case argument.
    pub(crate) fn argument(self, name: &str) -> String {
        match self {
            Self::Python => name.to_owned(),
            Self::R => name.replace('_', "."),
        }
    }
}
