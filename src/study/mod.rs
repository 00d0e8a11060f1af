//! What users ask of records, models and ensembles, a folder a question. Everything here returns
//! data and prints nothing.

pub mod compare;
pub mod describe;
pub mod diagnose;
pub mod draw;
pub mod ensemble;
pub mod extremes;
pub mod forecast;
pub mod identify;
pub mod screen;
pub mod supply;
