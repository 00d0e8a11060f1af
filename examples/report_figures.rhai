// A comparison as a Markdown table and a picture, for a report.

let comparison = dataset("nile").compare([ar(1), matalas(), arma(1, 1)], #{ seed: 1 });
comparison.scores.write("scores.md");
comparison.correlogram().write("correlogram.svg");
