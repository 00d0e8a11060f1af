//! Seasonal ARIMA, with regressors or filtered inputs. `tfn` builds on the same parts.

mod auto;
mod cancelling;
mod describe;
mod differencing;
mod effect;
mod equation;
mod estimator;
mod feed;
mod fitted;
mod fitting;
mod likelihood;
mod order;
mod process;
mod redraw;
mod roots;
mod sarimax;
mod search;
mod simulate;
mod source;
mod spec;
mod surface;

pub use auto::AutoArima;
pub use differencing::{Evidence, choose_differencing, seasonal_period};
pub use effect::Effect;
pub use fitted::Choice;
pub use fitting::{Fitting, Outline, resolve_transform};
pub use likelihood::Objective;
pub use order::{Differencing, Order, Terms};
pub use process::Process;
pub use sarimax::{Sarimax, output};
pub use search::{Search, TriedModel, candidate_table};
pub use spec::{Arima, Common, Constant, within};
