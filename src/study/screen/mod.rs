//! Is the record fit to be fitted? Its faults, its changes, and what its neighbours can add.

mod donor;
mod extend;
mod faults;
mod finding;
mod page;
mod regime;

pub use donor::Method;
pub use extend::extend;
pub use page::screen;
