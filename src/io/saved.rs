//! Fitted models as versioned JSON. `docs/saved-models.md` describes the format.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::error::Category;

use super::open::bytes_of;
use super::replace;
use crate::control;
use crate::error::{Error, Result};
use crate::models::{FORMAT_VERSION, Model};

const FORMAT: &str = "freshet-model";
const REFIT: &str = "use an unchanged copy, or fit the model and save it again";

#[derive(Serialize)]
struct Saved<'a> {
    format: &'a str,
    version: u64,
    written_by: &'a str,
    label: String,
    model: &'a Model,
}

/// Read first and alone, since the rest of a newer file may have any shape.
#[derive(Default, Deserialize)]
struct Envelope {
    format: Option<String>,
    version: Option<u64>,
    written_by: Option<String>,
}

#[derive(Deserialize)]
struct Content {
    model: Model,
}

/// Saves a model, with the record that it was fitted to.
pub fn save(model: &Model, path: &Path) -> Result<()> {
    let saved = Saved {
        format: FORMAT,
        version: model.format_version(),
        written_by: concat!("freshet ", env!("CARGO_PKG_VERSION")),
        label: model.label(),
        model,
    };
    let refuse = |cause: &str| {
        Error::fit(format!("{} cannot be saved, as it would not load again: {cause}", saved.label))
            .with_help("look at its warnings and coefficients, and fit a simpler model")
    };
    let mut bytes = serde_json::to_vec_pretty(&saved).map_err(|e| refuse(&e.to_string()))?;
    bytes.push(b'\n');
    decode(&bytes).map_err(|error| refuse(error.message()))?;
    replace(path, |sink| sink.put(&bytes))
}

/// Loads a saved model, and checks that its parts agree.
pub fn load(path: &Path) -> Result<Model> {
    decode(&bytes_of(path)?).map_err(|error| error.within(path.display()))
}

fn decode(bytes: &[u8]) -> Result<Model> {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    check_envelope(bytes)?;
    let damaged = |cause: &str| {
        Error::data(format!("the saved model is inconsistent: {cause}")).with_help(REFIT)
    };
    let content = serde_json::from_slice(bytes);
    // The checks of a model give up at Ctrl-C, which is no fault of the file.
    control::check()?;
    let Content { model } = content.map_err(|error| {
        let cause = error.to_string();
        match cause.strip_prefix("unknown variant `").and_then(|rest| rest.split_once('`')) {
            Some((name, _)) => Error::data(format!("this freshet knows no \"{name}\" in a model"))
                .with_help("if a newer release saved the file, upgrade freshet"),
            None => damaged(&cause),
        }
    })?;

    Ok(model)
}

fn check_envelope(bytes: &[u8]) -> Result<()> {
    let envelope = match serde_json::from_slice::<Envelope>(bytes) {
        Ok(envelope) => envelope,
        Err(error) if error.classify() == Category::Eof => {
            return Err(Error::data("the file is cut short, and ends before the model does")
                .with_help("copy it again, or save the model again"));
        }
        Err(error) if memchr::memmem::find(bytes, FORMAT.as_bytes()).is_some() => {
            return Err(Error::data(format!("the file is damaged: {error}")).with_help(REFIT));
        }
        Err(_) => Envelope::default(),
    };
    if envelope.format.as_deref() != Some(FORMAT) {
        return Err(Error::data("this is not a saved model")
            .with_help("load() opens what save() wrote; a record is opened with read()"));
    }
    match envelope.version {
        Some(1..=FORMAT_VERSION) => Ok(()),
        None | Some(0) => Err(Error::data("the saved model has no format version").with_help(REFIT)),
        Some(newer) => Err(Error::data(format!(
            "the model was saved in format version {newer}, which is newer than this freshet's {FORMAT_VERSION}"
        ))
        .with_help(match envelope.written_by {
            Some(release) => format!("upgrade freshet; the file was written by {release}"),
            None => "upgrade freshet".to_string(),
        })),
    }
}
