//! Tests of the `freshet` binary, as users run it. One program, so that it is linked once.

mod api;
mod boxjenkins;
mod decisions;
mod ensembles;
mod extremes;
mod figures;
mod files;
mod generators;
mod layout;
mod project;
mod release;
mod shell;
mod statistics;
mod support;
