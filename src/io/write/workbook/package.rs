//! The archive that a workbook is: its sheets, and the parts that list them.

use std::io::{self, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::cells::{failed, spelled};
use super::contents::{Content, sheets};
use super::sheet::{Sheet, check};
use super::styles::Styles;
use crate::error::{Error, Result};
use crate::io::replace::Sink;
use crate::io::write::provenance::{WRITER, recipe};
use crate::report::Value;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SPREADSHEET: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MEDIA: &str = "application/vnd.openxmlformats";

/// `is_wide` gives each realisation of an ensemble a column.
pub fn write(value: &Value, is_wide: bool, sink: &mut Sink) -> Result<()> {
    let sheets = sheets(value)?;
    let within = |name: &str, error: Error| error.within(format!("sheet {name:?}"));
    for (name, content) in &sheets {
        check(content, is_wide).map_err(|error| within(name, error))?;
    }
    let scratch = sink.scratch();
    let mut archive = ZipWriter::new_stream(UntilError(Some(sink.stream())));
    // Higher levels take far longer over random digits, and gain little.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(2));
    let mut part = |path: &str, root: &str, attributes: &str, fill: Fill| {
        archive.start_file(path, options).map_err(failed)?;
        write!(archive, "{DECLARATION}<{root} {attributes}>").map_err(failed)?;
        fill(&mut archive)?;
        write!(archive, "</{root}>").map_err(failed)
    };
    let text =
        |xml: String| move |out: &mut dyn Write| out.write_all(xml.as_bytes()).map_err(failed);
    for (path, root, attributes, xml) in listings(&sheets) {
        part(path, root, &attributes, &mut text(xml))?;
    }
    let (mut styles, namespace) = (Styles::default(), format!(r#"xmlns="{SPREADSHEET}""#));
    for (number, (name, content)) in (1..).zip(&sheets) {
        let mut fill = |out: &mut dyn Write| {
            let sheet = Sheet { out, styles: &mut styles };
            match content {
                Content::Table(table) => sheet.table(table),
                Content::Record(record) => sheet.record(record),
                Content::Ensemble(ensemble) if is_wide => sheet.wide(ensemble, scratch.another()),
                Content::Ensemble(ensemble) => sheet.long(ensemble),
            }
        };
        part(&format!("xl/worksheets/sheet{number}.xml"), "worksheet", &namespace, &mut fill)
            .map_err(|error| within(name, error))?;
    }
    part("xl/styles.xml", "styleSheet", &namespace, &mut text(styles.xml()))?;
    archive.finish().map(drop).map_err(failed)
}

type Fill<'a> = &'a mut dyn FnMut(&mut dyn Write) -> Result<()>;

/// The path, root element, attributes and content of each part that only describes others.
fn listings(sheets: &[(String, Content)]) -> [(&'static str, &'static str, String, String); 5] {
    let each = |element: &dyn Fn(usize, &str) -> String| -> String {
        (1..).zip(sheets).map(|(number, (name, _))| element(number, name)).collect()
    };
    let typed = |path: &str, kind: &str| {
        format!(r#"<Override PartName="/{path}.xml" ContentType="{MEDIA}-{kind}+xml"/>"#)
    };
    let types = [
        format!(r#"<Default Extension="rels" ContentType="{MEDIA}-package.relationships+xml"/>"#),
        r#"<Default Extension="xml" ContentType="application/xml"/>"#.to_string(),
        typed("docProps/core", "package.core-properties"),
        typed("xl/workbook", "officedocument.spreadsheetml.sheet.main"),
        typed("xl/styles", "officedocument.spreadsheetml.styles"),
        each(&|number, _| {
            typed(&format!("xl/worksheets/sheet{number}"), "officedocument.spreadsheetml.worksheet")
        }),
    ];
    let related = |number: usize, kind: &str, path: &str| {
        format!(r#"<Relationship Id="rId{number}" Type="{kind}" Target="{path}.xml"/>"#)
    };
    let of_package = related(1, &format!("{RELATIONS}/officeDocument"), "xl/workbook")
        + &*related(
            2,
            &format!("{PACKAGE}/relationships/metadata/core-properties"),
            "docProps/core",
        );
    let of_workbook = each(&|number, _| {
        related(number, &format!("{RELATIONS}/worksheet"), &format!("worksheets/sheet{number}"))
    }) + &*related(sheets.len() + 1, &format!("{RELATIONS}/styles"), "styles");
    let names = each(&|number, name| {
        format!(r#"<sheet name="{}" sheetId="{number}" r:id="rId{number}"/>"#, spelled(name))
    });
    let recipes = each(&|number, name| match &sheets[number - 1].1 {
        Content::Ensemble(ensemble) => spelled(&format!("{name}: {}\n", recipe(ensemble))),
        _ => String::new(),
    });
    let relationships = format!(r#"xmlns="{PACKAGE}/relationships""#);
    [
        (
            "[Content_Types].xml",
            "Types",
            format!(r#"xmlns="{PACKAGE}/content-types""#),
            types.concat(),
        ),
        ("_rels/.rels", "Relationships", relationships.clone(), of_package),
        ("xl/_rels/workbook.xml.rels", "Relationships", relationships, of_workbook),
        (
            "xl/workbook.xml",
            "workbook",
            format!(r#"xmlns="{SPREADSHEET}" xmlns:r="{RELATIONS}""#),
            format!("<bookViews><workbookView/></bookViews><sheets>{names}</sheets>"),
        ),
        (
            "docProps/core.xml",
            "cp:coreProperties",
            format!(
                r#"xmlns:cp="{PACKAGE}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/""#
            ),
            format!(
                "<dc:creator>{WRITER}</dc:creator><dc:description>{}</dc:description>",
                recipes.trim_end()
            ),
        ),
    ]
}

/// A stream that fails only once. A dropped archive tries to finish itself, and would print any
/// second error on stderr.
struct UntilError<'a>(Option<&'a mut (dyn Write + Send)>);

impl Write for UntilError<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(stream) = self.0.take() {
            stream.write_all(bytes)?;
            self.0 = Some(stream);
        }
        Ok(bytes.len())
    }

    /// The sink is flushed by its owner.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
