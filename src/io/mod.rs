//! Reading records, writing results, saved models and the embedded data sets.
