//! What users rely on: the released language and command line, and what the product prints.

mod snapshots;
mod surface;
