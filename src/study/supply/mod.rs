//! Droughts, storage and reservoirs, for a record or an ensemble.
