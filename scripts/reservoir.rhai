// How large must a reservoir be? The answer under each generator, beside the record's own.
//
//     freshet scripts/reservoir.rhai [flows.csv [column]]
//
// A generator that loses the persistence of the years makes droughts too short, and so reservoirs
// too small. The record is the Delaware at Port Jervis, or your file's first column.
// Days are averaged to months.

let file = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let record = file[args.get(1) ?? 0];
let river = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };
let demand = 0.7;
// Storage grows with the length of a run, so the realisations are as long as the record.
let run = #{ years: floor(river.len / river.period).to_int(), realizations: 1000, seed: 1 };
// storage() counts in flow times steps.
let month_of_flow = river.mean() * river.period / 12;

say("# How large must a reservoir be, and how much does the generator matter?");
let source = if args.is_empty() { "the Delaware at Port Jervis (US Geological Survey)" } else { `${river.name} in ${args[0]}` };
say(`The record is ${source}, ${river.start} to ${river.end}. The demand is ${chance(demand)} of its mean.
    Each generator makes 1,000 runs of ${run.years} years, and each run is given the storage that never fails in it, by sequent peak.
    Storage is counted in months of mean flow.`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

say("## The storage under each generator");
// Dry or negative months have no logarithm.
let scale = #{ transform: if river.min() > 0 { "log" } else { "none" } };
let seasonal = if river.period > 1 { [parma(1, 1, scale), kirsch(scale), disaggregation(ar(1, scale), scale)] } else { [] };
let cases = ([thomas_fiering(scale), matalas(), knn(scale)] + seasonal + [multiscale()]).map(|spec| [spec.label, spec, run]);
// longterm also counts how little a record says of its own mean. It is shown without that too.
cases += [["longterm, mean known", longterm(), run + #{ uncertainty: false }], ["longterm", longterm(), run]];

let rows = [];
let remarks = "";
let said = [];
let overdrawn = [];
for each in cases {
    try {
        // One pass over the flows brings out what the generator has to say of them.
        let made = quietly(|| {
            let flows = river.fit(each[1]).generate(each[2]);
            flows.mean();
            flows
        });
        let sizes = quietly(|| made.value.storage(#{ demand: demand }));
        rows.push([each[0]] + ["p50", "p90", "p99"].map(|p| sizes.value[p] / month_of_flow));
        if sizes.value.overdrawn > 0 { overdrawn.push(each[0]); }
        // What many generators would say is said once.
        for warning in made.warnings.filter(|warning| warning !in said) {
            let whose = if warning.starts_with(each[1].label) { "" } else { `${each[0]}: ` };
            remarks += `- ${whose}${warning}.` + "\n";
        }
        said += made.warnings;
    } catch (error) {
        remarks += `- ${each[0]} is left out: ${error.message}.` + "\n";
    }
}
let flows = quietly(|| river.fit(longterm())).value.generate(run);
say(table(rows, #{
    columns: ["generator", "p50", "p90", "p99"],
    formats: #{ p50: 1, p90: 1, p99: 1 },
    note: "p90 never fails in 90% of the runs.",
}));
say(remarks);
if !overdrawn.is_empty() {
    let names = overdrawn.extract(1).reduce(|list, name| `${list}; ${name}`, overdrawn[0]);
    say(`Some runs bring less water than the demand (${names}).
        No storage would keep it up for ever in those, and theirs grows with their length.`);
}

say("## Storage against yield, by longterm");
let sized = quietly(|| flows.storage(#{ demand: [0.4, 0.5, 0.6, demand, 0.8], reliability: [0.5, 0.9, 0.99] }));
let trade = sized.value.table;
let curves = table(trade.rows.map(|row| [row.demand] + ["record", "p50", "p90", "p99"].map(|p| row[p] / month_of_flow)), #{
    columns: ["demand", "record", "p50", "p90", "p99"],
    formats: #{ demand: "percent", record: 1, p50: 1, p90: 1, p99: 1 },
    note: "record is what the recorded flows themselves need.",
});
say(curves);
say(curves.plot(#{
    x: "demand", y: if river.missing > 0 { ["p50", "p90"] } else { ["record", "p50", "p90"] },
    title: "The storage-yield curve", x_label: "demand, as a share of the mean flow", y_label: "months of mean flow",
}));
for warning in sized.warnings.filter(|warning| warning !in said) { say(`Under longterm, ${warning}.`); }

say("## Finding");
let months = |size| if size > 0 && size < 0.05 { "under 0.1" } else { format(size, 1) };
let sizes = rows.map(|row| row[2]);
let needed = trade[3].record / month_of_flow;
let against = if is_missing(needed) {
    "The record has gaps, so its own need is not known."
} else {
    let short = sizes.filter(|size| size < needed).len;
    `The record itself needs ${months.call(needed)}, so ${if short == 0 { "none" } else { short }} of these ${sizes.len} reservoirs would have failed on it.`
};
say(`For a reservoir that never fails in nine runs of ten, the generators ask for ${months.call(sizes.min())} to ${months.call(sizes.max())} months of mean flow.
    ${against} longterm, which allows for long memory and an uncertain mean, asks for ${months.call(sizes[-1])}.`);
