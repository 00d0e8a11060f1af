// The figure in the README: from a record to a reservoir's reliability, in four panels.

let q = dataset("delaware")["port_jervis"];
let model = q.fit(longterm());

let kept = model.verification_plot(#{
    statistics: "sd", seed: 1, title: "The record among 1,000 synthetic ones",
    labels: ["long-term model"], y_label: "standard deviation (m³/s)",
});
let memory = q.compare([thomas_fiering(), longterm()], #{ seed: 1, realizations: 200 }).correlogram(#{
    kind: "standardized", title: "Memory of the standardised flows", x_label: "lag (months)",
    labels: ["record", "Thomas-Fiering", "long-term"],
});

let site = #{ volume: "Mm3", absolute: true };
let ahead = model.generate(#{ years: 2, realizations: 2000, seed: 1, conditional: true });
let outlook = ahead.reservoir(site + #{ capacity: 1500, demand: 120 }).plot(#{
    title: "Outlook for 1,500 Mm³ that supply 120 m³/s", y_label: "content (Mm³)",
});

let flows = model.generate(#{ years: 50, realizations: 200, seed: 1 });
let designs = #{ capacity: [250, 500, 750, 1000, 1250, 1500, 1750, 2000], demand: [70, 80, 90, 100, 110, 120, 130] };
let surface = sweep(designs, |p| 100 * flows.reservoir(site + p).annual_reliability).heatmap(#{
    title: "Years without a shortfall", labels: ["share of years (%)"], contours: [50, 80, 90, 95, 99],
    x_label: "capacity (Mm³)", y_label: "demand (m³/s)",
});

plot([kept, memory, outlook, surface], #{ width: 1000, height: 640 }).write("readme_figure.svg");
