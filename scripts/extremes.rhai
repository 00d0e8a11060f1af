// From a daily record to 7Q10, the 100-year flood and a drought index, on the record and on
// synthetic flows.
//
//     freshet scripts/extremes.rhai [daily.csv [column]]
//
// The river is Flat Brook, or your file's first column.

let file = if args.is_empty() { dataset("delaware_daily").select("flat_brook") } else { read(args[0]) };
let q = file[args.get(1) ?? 0];
if q.period != 365 {
    throw `this study needs daily flows, but ${q.name} is ${q.frequency}; frequency() and ssi() take it as it is`;
}
let units = if q.units == () { "" } else { ` ${q.units}` };
let in_units = if q.units == () { "" } else { ` (${q.units})` };

say("# How low, how high and how dry can the river be?");
let source = if args.is_empty() { "Flat Brook, New Jersey (US Geological Survey)" } else { `${q.name} in ${args[0]}` };
say(`The record is the daily flow of ${source}, from ${q.start} to ${q.end}.
    Beside it stand 200 runs of 50 years from daily(longterm()), which also count what so few years leave unknown.`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }
let flows = q.fit(daily(longterm())).generate(#{ years: 50, realizations: 200, seed: 1 });

// The record's curve with its limits, and the level that the generated years give.
let side_by_side = |fitted, pooled| table(
    fitted.table.rows.map(|row| [row.period, row.level, row.lower, row.upper, pooled.return_level(row.period)]),
    #{ columns: ["years", "record", "lower 90%", "upper 90%", "synthetic"] },
);

say("## Low flows");
say(`Each year's lowest mean of seven days${in_units}, in years from April. The record's curve is a log-Pearson III.`);
let low = #{ tail: "low", span: 7, year_start: 4, periods: [2, 10, 50] };
let lows = q.frequency(low + #{ distribution: "lp3" });
let synthetic_lows = flows.frequency(low);
say(side_by_side.call(lows, synthetic_lows));

say("## Floods");
say(`Each year's highest daily mean${in_units}, in years from October. The record's curve is a GEV. A flood's own peak is higher.`);
let high = #{ year_start: 10, periods: [2, 10, 100] };
let floods = q.frequency(high);
let synthetic_floods = flows.frequency(high);
say(side_by_side.call(floods, synthetic_floods));
say(floods.plot);

say("## Droughts");
say("The standardised streamflow index of twelve months' flow. Under -1 is a moderate drought, and under -2 an extreme one.");
let index = q.ssi(12);
say(index.plot(#{ title: "The index of the twelve months up to each date", y_label: "index" }));
let least = index.min();
let runs = flows.ssi(12).map(|run| run.min());
let drier = runs.filter(|own| own < least).len / runs.len;

say("## Finding");
let beside = |fitted, pooled, years| {
    let row = fitted.table.rows.find(|row| row.period == years);
    let level = pooled.return_level(years);
    let place = if level < row.lower { "under" } else if level > row.upper { "over" } else { "within" };
    `${format(row.level)}${units}, with 90% limits of ${format(row.lower)} to ${format(row.upper)}; the synthetic flows give ${format(level)}, ${place} those limits`
};
say(`7Q10 is ${beside.call(lows, synthetic_lows, 10)}.
    The 100-year flood is ${beside.call(floods, synthetic_floods, 100)}.
    The index fell lowest in ${index.dates[index.values.index_of(least)]}, to ${format(least, 1)}, and it falls lower in ${chance(drier)} of the 50-year runs.`);
