//! Which functions came after the first release, when scripts were free to take their names.

use super::bindings;

/// The functions of the first release, and Rhai's own `map`. This list never grows.
const ORIGINAL: &str = "datasets dataset read write save load series frame select names rename len values dates \
    window aggregate log log10 exp sqrt abs box_cox diff lag standardize moving_average fill \
    mean sd variance skew min max sum quantile median stats acf pacf ccf periodic_acf \
    cross_correlation anderson_limits harmonics skewness_test ks_test shapiro_wilk anderson_test \
    turning_point_test ljung_box box_pierce adf kpss mann_kendall correlogram cross_correlogram \
    plot histogram probability_plot fit generate compare adjust from_moments to_daily multiscale \
    thomas_fiering matalas ar arma par parma multisite_ar kirsch knn disaggregation droughts \
    storage reservoir hurst flow_duration arima auto_arima tfn transfer trend varx identify \
    diagnose forecast backtest impulse_response table head tail sort_rows to_json fields round \
    format percent is_missing help models use_seeds map";

/// Whether a script's own function of this name must be called in place of freshet's.
pub fn is_newer(name: &str) -> bool {
    bindings::find(name).is_some() && !ORIGINAL.split(' ').any(|original| original == name)
}
