//! Traces for RiverWare's data management interface, laid out as Reclamation's CRSSIO writes them:
//! a folder for each trace, and in it a file for each site.

use std::path::Path;

use super::kind::FileKind;
use super::names::Naming;
use super::pieces::for_each_piece;
use super::provenance::{WRITER, recipe};
use crate::error::{Error, Result};
use crate::io::folder::replace_folder;
use crate::series::{Date, Frequency, Layout, Measure, Units};
use crate::study::ensemble::Ensemble;
use crate::{control, limits};

const FILES: Naming = Naming { noun: "file", room: (200, char::len_utf8), repair: file_name };

pub(super) fn write(ensemble: &Ensemble, path: &Path) -> Result<()> {
    if FileKind::of(path).is_ok() {
        return Err(Error::argument(format!(
            "RiverWare's traces go in a folder, but \"{}\" names a file",
            path.display()
        ))
        .with_help("give a name without an extension, such as \"traces\""));
    }
    let (layout, calendar) = (ensemble.layout(), ensemble.calendar());
    let (start, sites) = (start_date(layout)?, layout.sites.len());
    let slots = (0..sites).map(|site| Slot::new(layout, site)).collect::<Result<Vec<_>>>()?;
    limits::check("the number of files", sites * ensemble.realizations(), limits::FOLDER_FILES)?;
    let names = FILES.apply(&layout.sites, &[]);
    FILES.report(&layout.sites, &names);

    let (mut text, mut digits) = (Vec::new(), zmij::Buffer::new());
    replace_folder(path, &format!("{WRITER}: {}", recipe(ensemble)), &mut |folder| {
        for_each_piece(ensemble, &mut |piece| {
            let is_last = piece.first_step + piece.values.len() / sites == layout.steps;
            for (site, (slot, name)) in slots.iter().zip(&names).enumerate() {
                text.clear();
                if piece.first_step == 0 {
                    text.extend(format!("start_date: {start}\nunits: {}\n", slot.units).bytes());
                }
                for (step, value) in
                    (piece.first_step..).zip(piece.values[site..].iter().step_by(sites))
                {
                    let factor = slot.conversion.map_or(1.0, |(own, wanted)| {
                        let days = calendar.days_in(step);
                        own.in_step(days) / wanted.in_step(days)
                    });
                    text.extend_from_slice(digits.format(value * factor).as_bytes());
                    text.push(b'\n');
                }
                folder.append(&format!("trace{}/{name}", piece.realization + 1), &text, is_last)?;
            }
            Ok(())
        })
    })
}

/// RiverWare dates a step by its end.
fn start_date(layout: &Layout) -> Result<String> {
    let calendar = layout.calendar;
    let help = match calendar.frequency {
        Frequency::Undated(_) => "date them: series(s.values, #{ start: \"1990-01\" })",
        Frequency::Quarterly => "aggregate() them to years, or generate months",
        _ => {
            let Date { year, month, day } =
                Date::from_day_number(calendar.date(1).day_number() - 1);
            return Ok(format!("{year}-{month}-{day} 24:00"));
        }
    };
    let kind = calendar.frequency.name();
    Err(Error::data(format!("RiverWare takes days, months or years, but these flows are {kind}"))
        .with_help(help))
}

/// The units that a site's file is in.
struct Slot {
    /// As RiverWare spells them.
    units: String,
    /// From the site's own measure to the file's, if they differ.
    conversion: Option<(Measure, Measure)>,
}

impl Slot {
    /// Flows go in the nearest of the units that every RiverWare model knows.
    fn new(layout: &Layout, site: usize) -> Result<Self> {
        use Units::*;
        let Some(own) = &layout.units[site] else {
            let name = &layout.sites[site];
            return Err(Error::data(format!(
                "RiverWare needs the units of \"{name}\", but it has none"
            ))
            .with_help("say what it is in, as with_units(x, \"cfs\")"));
        };
        let (wanted, units) = match own {
            Label(label) => {
                control::warn(format!(
                    "the units \"{label}\" are written as they are; check that RiverWare knows them"
                ));
                return Ok(Self { units: label.replace(char::is_control, " "), conversion: None });
            }
            Stored(volume) => match **volume {
                AcreFeet | ThousandAcreFeet | MillionAcreFeet => (AcreFeet, "acre-ft".to_string()),
                _ => (CubicMetres, "m3".to_string()),
            },
            AcreFeet | ThousandAcreFeet | MillionAcreFeet => {
                (AcreFeet, format!("acre-ft/{}", layout.calendar.frequency.step_name()))
            }
            CubicFeetPerSecond | MillionGallonsPerDay => (CubicFeetPerSecond, "cfs".to_string()),
            _ => (CubicMetresPerSecond, "cms".to_string()),
        };
        let conversion = own.measure().zip(wanted.measure()).filter(|_| *own != wanted);
        if conversion.is_some() {
            control::note(format!("values in {own} are converted to RiverWare's {units}"));
        }
        Ok(Self { units, conversion })
    }
}

/// A name that stays within its folder, and that Windows, where RiverWare runs, allows.
fn file_name(site: &str) -> String {
    let is_barred = |c: char| c.is_control() || "/\\:*?\"<>|".contains(c);
    let name = site.replace(is_barred, "_");
    let name = name.trim_matches(['.', ' ']);
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let is_port = stem.len() == 4
        && (stem.starts_with("com") || stem.starts_with("lpt"))
        && stem.ends_with(|c: char| c.is_ascii_digit());
    match is_port || ["", "con", "prn", "aux", "nul"].contains(&&*stem) {
        true => format!("_{name}"),
        false => name.to_string(),
    }
}
