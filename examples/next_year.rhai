// The coming year from today's flows: as a forecast, and as traces for a reservoir model.

let model = dataset("delaware")["port_jervis"].fit(longterm());
print(model.forecast(12, #{ level: 0.8 }));

let traces = model.generate(#{ years: 1, realizations: 500, seed: 1, conditional: true });
print(traces.droughts(#{ threshold: 0.5 }));
