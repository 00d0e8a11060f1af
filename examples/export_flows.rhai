// Flows for another program, and the model that can make them again.

let model = dataset("delaware").fit(longterm());
model.save("delaware.json");
load("delaware.json").generate(#{ years: 100, realizations: 10, seed: 7 }).write("flows.csv");
