// Water-year totals, their trend, and the driest ten.

let years = dataset("delaware")["trenton"].aggregate("annual", "sum", #{ year_start: 10 });
print(years.mann_kendall());
print(table(years).sort_rows("trenton").head(10));
