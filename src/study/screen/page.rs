//! One page on a record.

use super::faults::faults;
use super::finding::Finding;
use super::regime::changes;
use crate::control::Task;
use crate::error::Result;
use crate::report::{Block, Report, Table, Value};
use crate::series::{Frame, Series};
use crate::study::ensemble::Flows;
use crate::study::supply::site_table;

/// What each check finds at each site, and what to do about it.
pub fn screen(record: &Frame) -> Result<Report> {
    record.require_values()?;
    let (names, task) = (record.names(), Task::start("screening", record.columns().len() as u64));
    let check = |site: &Series| {
        task.advance(1)?;
        // A frame pads its shorter records, and that is no fault of theirs.
        let own = site.without_end_gaps()?;
        Ok([faults(&own), changes(&own)?].concat())
    };
    let sites = record.columns().iter().map(check).collect::<Result<Vec<_>>>()?;
    let flows = Flows::Record(record.clone());
    let mut report =
        Report::new("screening", format!("Screening of {}{}", flows.subject(), flows.in_units()));
    for (place, finding) in sites[0].iter().enumerate() {
        report.field(
            finding.check,
            Value::by_name(&names, sites.iter().map(|site| site[place].value.clone())),
        );
    }
    let flagged = |site: &[Finding]| -> Vec<&str> {
        site.iter()
            .filter(|finding| finding.advice.is_some())
            .map(|finding| finding.check)
            .collect()
    };
    let all = || sites.iter().flatten();
    let table = site_table("", &names, sites[0].len())
        .column("check", all().map(|finding| finding.check))
        .column("flagged", all().map(|finding| finding.advice.is_some()))
        .column("finding", all().map(|finding| finding.text.as_str()))
        .column("advice", all().map(|finding| finding.advice.as_deref().unwrap_or("")));
    report
        .field("flagged", Value::by_name(&names, sites.iter().map(|site| flagged(site))))
        .field("table", table);
    let in_words = |site: &[Finding]| match &flagged(site)[..] {
        [] => "nothing".to_string(),
        checks => checks.join(", "),
    };
    if let [site] = &sites[..] {
        let term = |finding: &Finding| match &finding.advice {
            Some(advice) => (format!("{} *", finding.check), format!("{} {advice}", finding.text)),
            None => (finding.check.to_string(), finding.text.clone()),
        };
        report.block(Block::Terms(site.iter().map(term).collect()));
        report.text(format!("To look into before a fit: {}.", in_words(site)));
    } else {
        let table = Table::new("")
            .column("site", names.clone())
            .column("years", sites.iter().map(|site| site[0].value.clone()))
            .column("to look into", sites.iter().map(|site| in_words(site)));
        let note =
            "screen() of one site says what was found and what to do; .table has that for all.";
        report.block(Block::Table(table.note(note)));
    }
    Ok(report)
}
