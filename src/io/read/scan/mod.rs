//! What numbers, dates and words say, before their row and column are understood.

pub mod date;
pub mod date_format;
pub mod digits;
pub mod kind;
pub mod number;
pub mod role;
pub mod spacing;
pub mod words;
