// Inflows for model.json: a column for each scenario, as rates, and in years that Pywr can hold.

let river = dataset("delaware")["flat_brook"];
let flows = river.fit(longterm()).generate(#{ years: 30, realizations: 20, start: 2030, seed: 7 });
flows.convert("ML/day").write("inflows.csv", #{ layout: "wide" });
