//! Why a call gave no result.

use super::message::{Message, chosen};

#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The input is wrong. The message names the argument, the row, the column and the mend.
    Invalid(Cause, Message),
    /// The job would not fit in memory.
    TooLarge(String),
    /// The host asked to stop, or one of its callbacks failed. It knows which.
    Stopped,
    /// A fault of ours.
    Internal(String),
}

/// The kinds of wrong input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// A value is missing or infinite.
    NotFinite,
    OutOfRange,
    /// Too many or too few rows, columns or values.
    Shape,
    /// A name or a point matches nothing.
    Unknown,
    Repeated,
    Ambiguous,
    /// Arguments that are right alone do not go together.
    Incompatible,
    /// What is asked for has no value on these data.
    Undefined,
}

pub type Result<T> = std::result::Result<T, Error>;

/// An [`Error::Invalid`] of this cause; the other arguments are those of `message!`.
macro_rules! invalid {
    ($cause:ident, $($parts:tt)*) => {
        $crate::runtime::error::Error::Invalid(
            $crate::runtime::error::Cause::$cause,
            $crate::runtime::message::message!($($parts)*),
        )
    };
}
pub(crate) use invalid;

/// Return that error unless the condition holds.
macro_rules! require {
    ($condition:expr, $($error:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::runtime::error::invalid!($($error)*));
        }
    };
}
pub(crate) use require;

/// The option that `name` stands for.
pub fn choose<T: Clone>(argument: &str, name: &str, options: &[(&str, T)]) -> Result<T> {
    let found = options.iter().find(|(known, _)| *known == name);
    found.map(|(_, option)| option.clone()).ok_or_else(|| {
        let names: Vec<_> = options.iter().map(|(known, _)| format!("{known:?}")).collect();
        invalid!(Unknown, chosen(argument, name), " is unknown; choose from ", names.join(", "))
    })
}
