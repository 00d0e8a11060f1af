//! Every bit of the flows of a seed, from a fresh fit and from its kept file.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::Value;

use super::Folder;
use super::families::{FAMILIES, RECORDS, VARIETIES, keeps_its_fit, kept, kept_model, may_pin};

/// `flows(model)` maps each way to generate to its dates and values, if the model offers it.
const FLOWS: &str = r#"
fn donor(sites) {
    frame(sites.map(|name, site| {
        let days = [];
        for t in 0..1500 { days.push(50 + (t * t + site) % 97 + 3 * (t % 365 - 180).abs()); }
        series(days, #{ start: "2000-01-01", name: name })
    }))
}
fn flows(model) {
    let usual = #{ years: 4, realizations: 3, seed: 7 };
    let start = #{ "1": "1981", "4": "1981-Q3", "12": "1981-08", "365": "1981-08-20" }[`${model.generate(usual).period}`];
    let ways = #{
        plain: || model.generate(usual + #{ years: 30, realizations: 18 }),
        start: || model.generate(usual + #{ start: start }),
        warmup: || model.generate(usual + #{ warmup: 3 }),
        first: || model.generate(usual + #{ first: 1000003 }),
        together: || model.generate(usual + #{ start: start, warmup: 1, first: 15, negatives: "keep" }),
        conditional: || model.generate(usual + #{ conditional: true }),
        uncertainty: || model.generate(usual + #{ uncertainty: true }),
        fixed: || model.generate(usual + #{ uncertainty: false, first: 2 }),
        adjusted: || model.adjust(#{ mean: 0.9, sd: 1.1 }).generate(usual),
        to_daily: || model.generate(usual + #{ warmup: 1 }).to_daily(donor(model.sites), #{ monthly: "mean" }),
    };
    let all = #{};
    for way in ways.keys() {
        try {
            let ensemble = ways[way].call();
            let found = [];
            for i in 0..ensemble.realizations {
                for site in frame([ensemble[i]]) { found.push([site.start, site.values]); }
            }
            all[way] = found;
        } catch {}
    }
    all
}
"#;

/// FNV-1a of the dates and of the numbers' bits.
fn hash(value: &Value, so_far: u64) -> u64 {
    let add = |bytes: &[u8]| {
        bytes
            .iter()
            .fold(so_far, |sum, &byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    };
    match value {
        Value::Array(items) => items.iter().fold(so_far, |sum, item| hash(item, sum)),
        Value::String(date) => add(date.as_bytes()),
        number => add(&number.as_f64().unwrap().to_le_bytes()),
    }
}

/// The hash of each way to generate from the model that `code` gives.
fn hashes(code: &str) -> BTreeMap<String, String> {
    let printed = Folder::new().run(&format!("{FLOWS} {RECORDS} print(to_json(flows({code})));"));
    let ways: BTreeMap<String, Value> = serde_json::from_str(&printed.stdout).unwrap();
    let hashed = |flows: &Value| format!("{:016x}", hash(flows, 0xcbf2_9ce4_8422_2325));
    ways.iter().map(|(way, flows)| (way.clone(), hashed(flows))).collect()
}

#[test]
fn seeds_give_the_flows_they_always_gave() {
    let mut pins = std::fs::read_to_string(kept("hashes.txt")).unwrap();
    let mut changed = Vec::new();
    for (name, fit) in FAMILIES.iter().chain(VARIETIES) {
        let loaded = hashes(&format!("load({:?})", kept_model(name, fit)));
        let fresh = if keeps_its_fit(name) { hashes(fit) } else { loaded.clone() };
        for (way, hash) in loaded.iter().filter(|_| may_pin()) {
            if !pins.lines().any(|line| line.starts_with(&format!("{name} {way} "))) {
                writeln!(pins, "{name} {way} {hash}").unwrap();
                std::fs::write(kept("hashes.txt"), &pins).unwrap();
            }
        }
        let own =
            pins.lines().filter_map(|line| line.strip_prefix(&format!("{name} "))?.split_once(' '));
        assert!(own.clone().count() >= 5, "{name} is not pinned");
        for (way, pinned) in own {
            for (origin, found) in [("fitted afresh", &fresh), ("loaded", &loaded)] {
                if found.get(way).map(String::as_str) != Some(pinned) {
                    changed.push(format!("{name} {way}, {origin}: {:?}", found.get(way)));
                }
            }
        }
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}
