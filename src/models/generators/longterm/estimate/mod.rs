//! The fit: each site's curves, seasons and years, and then the links between sites.

mod cross;
mod curves;
mod fit;
mod lows;
mod posterior;
mod regression;
mod responses;
mod site;

pub use curves::rescaled;
pub use fit::fit;
pub use posterior::prior;
