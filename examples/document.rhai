// One page for a client, with text, a table and plots. It ends with what is needed to repeat it.

let river = dataset("delaware")["flat_brook"];
let ahead = river.fit(thomas_fiering()).forecast(12);
write([
    "# The coming year on Flat Brook",
    `The mean flow on record is **${round(river.mean(), 1)} m3/s**.`,
    river.plot(),
    "## Outlook",
    ahead,
], "flat_brook.html");
