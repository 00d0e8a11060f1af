//! What the variables are called and say of themselves, by the CF conventions 1.8. Sites in the same
//! units are the stations of an orthogonal array of time series (their appendix H.2.1).

use super::classic::{Attributes, Header, Type};
use super::udunits;
use crate::control;
use crate::io::write::names::Naming;
use crate::io::write::provenance::{WRITER, recipe};
use crate::series::{Date, Layout, Measure, Units};
use crate::study::ensemble::Ensemble;

const VARIABLES: Naming =
    Naming { noun: "variable", room: (120, char::len_utf8), repair: variable_name };
const COORDINATES: [&str; 5] = ["time", "time_bnds", "nv", "step", "realization"];

/// The room for each station's name; or `None` if the sites are in unlike units, and so each is a
/// variable of its own. The values lie in the same order either way.
pub fn name_length(layout: &Layout) -> Option<usize> {
    let is_stored = |units: &Option<Units>| units.as_ref().is_some_and(Units::is_stored);
    let first = &layout.units[0];
    let are_alike =
        layout.units.iter().all(|own| own == first && is_stored(own) == is_stored(first));
    let longest = layout.sites.iter().map(String::len).fold(1, usize::max);
    are_alike.then(|| longest.next_multiple_of(4))
}

/// The header of a record or, if it is given, of an ensemble.
pub fn header(layout: &Layout, ensemble: Option<&Ensemble>) -> Header {
    let mut header = Header::default();
    let realization = ensemble.map(|_| header.dimension("realization", 0));
    let time = add_time(&mut header, layout);
    let station = name_length(layout).map(|length| {
        let station = header.dimension("station", layout.sites.len());
        let letters = header.dimension("name_strlen", length);
        let mut about =
            Attributes::default().texts(&[("long_name", "station name"), ("_Encoding", "utf-8")]);
        if layout.calendar.is_dated() {
            about = about.text("cf_role", "timeseries_id");
        }
        header.variable("station_name", Type::Char, &[station, letters], about);
        station
    });
    if let Some(realization) = realization {
        let about =
            [("standard_name", "realization"), ("long_name", "realization"), ("units", "1")];
        header.variable(
            "realization",
            Type::Int,
            &[realization],
            Attributes::default().texts(&about),
        );
    }
    let dimensions: Vec<usize> = realization.into_iter().chain(station).chain([time]).collect();
    if station.is_some() {
        let about = quantity(layout, 0, "flow").text("coordinates", "station_name");
        header.variable("flow", Type::Double, &dimensions, about);
    } else {
        let names = VARIABLES.apply(&layout.sites, &COORDINATES);
        VARIABLES.report(&layout.sites, &names);
        for (site, name) in names.iter().enumerate() {
            header.variable(
                name,
                Type::Double,
                &dimensions,
                quantity(layout, site, &layout.sites[site]),
            );
        }
    }

    let (title, history) = match ensemble {
        Some(ensemble) => (ensemble.report().title, format!("{WRITER}: {}", recipe(ensemble))),
        None => (format!("Record, {}", layout.dates()), format!("{WRITER}: a record")),
    };
    let mut about = vec![("Conventions", "CF-1.8"), ("title", &title), ("history", &history)];
    about.extend(
        station.filter(|_| layout.calendar.is_dated()).map(|_| ("featureType", "timeSeries")),
    );
    header.attributes = Attributes::default().texts(&about);
    header.records = ensemble.map_or(0, Ensemble::realizations);
    header
}

/// Adds the times and their bounds, or the numbers of undated steps, and gives their dimension.
fn add_time(header: &mut Header, layout: &Layout) -> usize {
    let (calendar, about) = (layout.calendar, Attributes::default());
    if !calendar.is_dated() {
        let step = header.dimension("step", layout.steps);
        let about = about.texts(&[("long_name", "step number"), ("units", "1")]);
        header.variable(
            "step",
            Type::Double,
            &[step],
            about.number("period", calendar.period() as f64),
        );
        return step;
    }
    let (time, ends) = (header.dimension("time", layout.steps), header.dimension("nv", 2));
    let Date { year, month, day } = calendar.date(0);
    let times = about.clone().texts(&[
        ("standard_name", "time"),
        ("long_name", "start of the step"),
        ("axis", "T"),
        ("bounds", "time_bnds"),
        ("units", &format!("days since {year:04}-{month:02}-{day:02} 00:00:00")),
        ("calendar", "proleptic_gregorian"),
    ]);
    header.variable("time", Type::Double, &[time], times);
    header.variable("time_bnds", Type::Double, &[time, ends], about);
    time
}

/// Claims only what the site's units show: a rate is a mean discharge, and a passing volume a total.
fn quantity(layout: &Layout, site: usize, name: &str) -> Attributes {
    let about = Attributes::default().number("_FillValue", f64::NAN);
    let units = layout.units[site].as_ref();
    let Some(spelling) = units.and_then(udunits::spelling) else {
        let Some(label) = units else {
            control::note("the file gives no units; with_units(x, \"m3/s\") says what they are");
            return about.text("long_name", name);
        };
        control::warn(format!(
            "NetCDF's readers may not know the units \"{label}\", so they are only in long_name"
        ));
        return about.text("long_name", &format!("{name} ({label})"));
    };
    let mut texts = vec![("long_name", name), ("units", spelling)];
    let passing = units.filter(|units| !units.is_stored());
    texts.extend(passing.is_none().then_some(("comment", "a volume in store, and not a flow")));
    let method = passing.and_then(Units::measure).map(|measure| match measure {
        Measure::Rate(_) => {
            texts.push(("standard_name", "water_volume_transport_in_river_channel"));
            "time: mean"
        }
        Measure::Volume(_) => "time: sum",
    });
    texts.extend(
        method.filter(|_| layout.calendar.is_dated()).map(|method| ("cell_methods", method)),
    );
    about.texts(&texts)
}

/// A letter, and then letters, digits and underscores.
fn variable_name(site: &str) -> String {
    let name = site.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("v{name}") }
}
