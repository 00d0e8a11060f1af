// The values that the lines of calls.txt use, and the walk that finds a result's fields.

const sites = dataset("delaware").window("1985", "2014").select(["port_jervis", "flat_brook"]);
const q = sites[0];
const nile = dataset("nile")[0];
const demand = dataset("city_demand")[0];
const growth = series([1.1, 1.7, 2.4, 3.7, 5.0, 6.8, 8.5, 10.3, 11.5, 12.7, 13.4, 14.1]);
const fulda = dataset("fulda");
const rain = fulda["rain"];
const flow = fulda["flow"];
const tn = dataset("gongju")["tn"];
const gappy = series([1, (), 4, 8, (), 3], #{ start: "2000-Q1" });
const fixed = transfer(rain, #{ r: 1, s: 0, b: 0, prewhiten: [1, 0, 0] });
const raw_spec = thomas_fiering(#{ transform: "none" });
const tfn_spec = tfn(fixed, #{ noise: [1, 0, 0] });
const model = q.fit(thomas_fiering());
const joint = sites.fit(multisite_ar());
const raw = q.fit(raw_spec);
const box = nile.fit(arima([1, 0, 1]));
const driven = flow.fit(tfn_spec);
const vector = fulda.fit(varx(1, #{ inputs: "rain" }));
const curve = demand.fit(trend());
const flows = model.generate(#{ years: 25, realizations: 20, seed: 1 });
const both = joint.generate(#{ years: 25, realizations: 4, seed: 1 });
const rows = table([["b", 2], ["a", 1], ["c", 3]], #{ columns: ["key", "value"] });
const comparison = q.compare([thomas_fiering(), ar(1)], #{ years: 30, realizations: 16, seed: 1 });
const daily = {
    let days = [];
    for t in 0..2922 { days.push(150 * exp(sin(t / 58.1) + sin(t * t / 7.0) - 0.5)); }
    series(days, #{ start: "2000-01-01", name: "port_jervis" })
};

// Each path that a script can follow from `x`, as "path:kind". `[]` stands for an array's first item.
fn paths(x, path) {
    let kind = switch type_of(x) {
        "i64" | "f64" => "number",
        "string" => "text",
        "bool" => "flag",
        "array" | "series" | "frame" | "table" | "plot" => type_of(x),
        _ => "",
    };
    let found = [`${path}:${kind}`];
    if kind == "array" && x.len > 0 && type_of(x[0]) in ["map", "report"] {
        found += paths(x[0], `${path}[]`);
    } else if kind == "table" {
        for name in x.columns { found.push(`${path}.${name}:`); }
    } else if type_of(x) in ["map", "report", "model", "ensemble", "spec", "part of a spec"] {
        // An ensemble's site is an ensemble that has that site again.
        let sites = if type_of(x) == "ensemble" { x.sites } else { [] };
        for name in fields(x).filter(|name| name !in sites) { found += paths(x[name], `${path}.${name}`); }
    }
    found
}

// All that a user can see of a value, to tell whether an option changed it.
fn look(x) {
    to_json(x) + to_string(x) + if type_of(x) == "ensemble" { to_json(x[0]) } else { "" }
}
