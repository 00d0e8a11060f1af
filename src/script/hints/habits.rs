//! What other languages call things.

/// Names, and what to write here in their place.
const NAMES: &[(&[&str], &str)] = &[
    (&["True", "TRUE", "T"], "write true"),
    (&["False", "FALSE", "F"], "write false"),
    (
        &["None", "NULL", "NA", "nan", "NaN", "null", "nil"],
        "nothing, or a gap in an array, is written ()",
    ),
    (&["pi"], "write PI()"),
    (&["c", "list", "array"], "an array is written [1, 2, 3]"),
    (&["dict"], "a map is written #{ key: 1 }"),
    (&["seq", "arange"], "a range is written 0..10, as in for i in 0..10 { ... }"),
    (&["length", "nrow", "size"], "use len(x)"),
    (&["colnames"], "use x.names"),
    (&["shape", "dim", "ncol"], "x.len counts the dates, and x.names.len the columns"),
    (&["std", "stdev"], "use sd(x)"),
    (
        &["var"],
        "the variance is variance(x), a VAR model is varx(p), and a variable starts with let",
    ),
    (&["average", "avg"], "use mean(x)"),
    (&["summary", "describe"], "results print themselves; stats(x) describes a record"),
    (&["predict"], "use forecast(model, steps)"),
    (&["simulate"], "use generate(model, #{ years: 100 })"),
    (&["resid"], "use model.residuals"),
    (
        &["read_csv", "read_excel", "read_table", "readRDS", "open"],
        "use read(path), or load(path) for a model",
    ),
    (
        &["to_csv", "write_csv", "savefig", "ggsave"],
        "use write(x, path); the extension gives the format",
    ),
    (&["ts", "Series"], "use series(values, #{ start: \"1990-01\" })"),
    (&["DataFrame", "cbind"], "use frame([a, b])"),
    (&["resample"], "use aggregate(x, \"monthly\", \"mean\"), or \"annual\""),
    (
        &["groupby", "group_by", "tapply"],
        "stats(x) goes by season, and aggregate(x, \"annual\") by year",
    ),
    (&["loc", "iloc", "subset"], "window(x, from, to) takes dates, and select(x, names) columns"),
    (
        &["dropna", "na_omit"],
        "gaps keep their place, and statistics pass over them; fill(x) fills them, and window(x, from, to) takes a part",
    ),
    (
        &["isna", "isnull", "is_na"],
        "x.missing counts the gaps, screen(x) says where they are, and is_missing(v) tests one value",
    ),
    (&["cor", "corr"], "use cross_correlation(frame)"),
    (&["cumsum"], "for a mass curve's answer use storage(x); rolling(x, n, \"sum\") sums n steps"),
    (&["fillna", "interpolate"], "use fill(x)"),
    (&["rollmean"], "use rolling(x, n), or the centred moving_average(x, span)"),
    (&["hist"], "use histogram(x)"),
    (&["qqnorm"], "use probability_plot(x)"),
    (&["cat", "println", "show"], "use print(x)"),
    (&["paste", "paste0", "sprintf", "str"], "put values into text with backticks: `mean ${x}`"),
    (&["pow"], "use **, as in 2 ** 3"),
    (&["set_seed", "seed"], "pass #{ seed: 7 } to the call, or start freshet with --seed 7"),
    (&["ls", "who", "whos", "dir", "vars"], "at the prompt, :vars lists the variables"),
    (&["source", "run"], "at the prompt, :run FILE runs a script; in a script, use import"),
    (
        &["library", "require", "numpy", "pandas", "np", "pd", "plt"],
        "everything is built in; help() lists it",
    ),
    (&["def", "function"], "a function is written fn name(x) { ... }"),
    (&["lambda"], "a closure is written |x| x * 2"),
    (&["elif"], "write else if"),
    (&["and"], "write &&"),
    (&["or"], "write ||"),
    (&["not"], "write !"),
];

/// What to write for a name from another language.
pub fn instead_of(name: &str) -> Option<&'static str> {
    NAMES.iter().find(|(names, _)| names.contains(&name)).map(|&(_, advice)| advice)
}

/// The advice for text that is a Windows path with single backslashes.
pub fn windows_path(quoted: &str) -> Option<String> {
    let path = quoted.strip_prefix('"')?.trim_end_matches('"');
    let has_drive = path.get(1..3) == Some(":\\");
    let has_extension = path.rsplit_once('.').is_some_and(|(_, end)| {
        (2..=7).contains(&end.len()) && end.chars().all(|c| c.is_ascii_alphabetic())
    });
    let has_single = path.replace("\\\\", "").contains('\\');
    (has_single && (has_drive || has_extension)).then(|| {
        let slashed = path.replace('\\', "/");
        format!("a backslash starts an escape; write the path as \"{slashed}\", or in backticks: `{path}`")
    })
}
