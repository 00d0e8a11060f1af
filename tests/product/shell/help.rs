//! Help finds the function that a hydrologist's words mean.

use super::piped;
use crate::support::json;

/// Each function, and the searches that must find it first.
const SEARCHES: &[(&str, &str)] = &[
    ("adf", "unit root|Dickey-Fuller"),
    ("adjust", "climate change|what if|scenarios"),
    ("aggregate", "water year|water years|hydrological year|annual maximum|resample"),
    ("arima", "SARIMA|Box-Jenkins|ARIMA"),
    ("backtest", "NSE|Nash-Sutcliffe|KGE|CRPS|hindcast"),
    ("capacity_for", "reservoir size|capacity|design storage"),
    ("compare", "validation|best model|comparing generators"),
    ("convert", "units|cfs|acre feet|ML/day"),
    ("daily", "daily flows|daily generator|Nowak"),
    ("droughts", "drought|run theory|deficit"),
    ("extend", "record extension|MOVE.1|donor"),
    ("fill", "gaps|missing data|infilling|interpolation"),
    ("firm_yield", "yield|safe yield|firm yield|deployable output"),
    ("flow_duration", "FDC|Q95|exceedance|flow-duration curve"),
    ("forecast", "predict|prediction interval"),
    ("frequency", "flood|floods|flood frequency|GEV|Gumbel|log Pearson|100-year flood"),
    ("generate", "synthetic flows|Monte Carlo|simulate"),
    ("heatmap", "heat map|contours|response surface"),
    ("hurst", "Hurst|persistence|rescaled range"),
    ("knn", "nearest neighbor|k-NN"),
    ("kpss", "stationarity"),
    ("longterm", "long memory|tree rings|paleo"),
    ("low_flow", "7Q10|7q10|low flow|low flows|MAM7"),
    ("l_moments", "L-moments|PWM"),
    ("mann_kendall", "trend test|Sen's slope|Mann-Kendall|Kendall"),
    ("multiscale", "ephemeral|zero flows"),
    ("pettitt", "change point|changepoint|change-point|homogeneity|step change"),
    ("plot", "hydrograph|chart"),
    ("read", "Excel|CSV|USGS|import|detection limit"),
    ("reservoir", "reliability|evaporation|spill|environmental flow|hedging"),
    ("return_period", "return period|recurrence interval"),
    ("screen", "outliers|data quality|QC"),
    ("shapiro_wilk", "normality"),
    ("ssi", "SPI|SSI|drought index|standardized precipitation index"),
    ("standardize", "deseasonalize|deseasonalise|anomalies"),
    ("storage", "Rippl|sequent peak|mass curve|storage-yield|how to do a Rippl analysis"),
    ("sweep", "stress test|sensitivity"),
    ("tfn", "rainfall-runoff|transfer function"),
    ("thomas_fiering", "Thomas-Fiering|Fiering"),
    ("to_daily", "method of fragments|monthly to daily"),
    ("verification_plot", "box plots|boxplot"),
    ("write", "NetCDF|report|export to Excel|save csv|export|Pywr|RiverWare|PNG"),
];

#[test]
fn the_words_of_the_field_find_their_function_first() {
    let cases =
        || SEARCHES.iter().flat_map(|(name, all)| all.split('|').map(move |words| (*name, words)));
    // A function's own page has its name, and a search has the names that it found.
    let found = json(&format!(
        r#"{:?}.map(|words| {{ let page = help(words); if "names" in page.fields() {{ page.names[0] }} else {{ page.name }} }})"#,
        cases().map(|(_, words)| words).collect::<Vec<_>>()
    ));
    let wrong = cases().zip(found.as_array().unwrap()).filter(|((name, _), found)| found != name);
    assert_eq!(wrong.collect::<Vec<_>>(), []);
}

#[test]
fn a_search_says_why_and_takes_short_words_whole() {
    let page = piped("?water year").stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(page.contains("Option year_start: The first month of the year."), "{page}");
    assert!(piped("?spi").stdout.lines().all(|line| !line.starts_with("  reservoir")));
    assert!(piped("?evapor").stdout.contains("reservoir"));
    assert!(piped("?trend").stdout.split("See also").nth(1).unwrap().contains("mann_kendall"));
    assert!(piped("?-").stderr.contains("no help mentions"));
}
