//! Is the model adequate? Whether its residuals are the white, normal noise that it assumes.

use crate::error::{Error, Result, count};
use crate::models::{Model, OneStep};
use crate::numeric::digits::visible;
use crate::report::{Block, Format, Panel, Plot, Report, Table, Value};
use crate::series::Series;
use crate::stats::correlation::{acf, pacf};
use crate::stats::hypothesis::{
    Marginal, Test, box_pierce, ks_test, ljung_box, portmanteau_lags, shapiro_wilk,
};
use crate::stats::moments::{present_count, sd};
use crate::stats::plots::{acf_panel, pacf_panel, probability_plot};

/// The most values for which Shapiro and Wilk's p-value is known.
const MOST_FOR_SHAPIRO: usize = 5_000;

/// The tests of a model's residuals.
pub struct Diagnosis {
    model: String,
    sites: Vec<SiteDiagnosis>,
    /// The family's tests of several sites together.
    joint: Vec<Test>,
}

struct SiteDiagnosis {
    name: String,
    period: usize,
    ljung_box: Test,
    box_pierce: Test,
    normality: Test,
    /// The family's own tests.
    checks: Vec<Test>,
    acf: Vec<f64>,
    pacf: Vec<f64>,
    acf_panel: Panel,
    further_panels: Vec<Panel>,
}

/// A field that each site has.
type Field = (&'static str, fn(&SiteDiagnosis) -> Value);

const FIELDS: [Field; 9] = [
    ("tests", |site| site.table().into()),
    ("verdict", |site| site.verdict().into()),
    ("adequate", |site| site.is_adequate().into()),
    ("ljung_box", |site| site.ljung_box.report().into()),
    ("box_pierce", |site| site.box_pierce.report().into()),
    ("normality", |site| site.normality.report().into()),
    ("acf", |site| site.acf.clone().into()),
    ("pacf", |site| site.pacf.clone().into()),
    ("checks", |site| site.checks.iter().map(Test::report).collect::<Vec<_>>().into()),
];

/// Tests the residuals of every site, over `lags` lags if that is given.
pub fn diagnose(model: &Model, lags: Option<usize>) -> Result<Diagnosis> {
    let record = model.record("diagnose")?;
    let is_single = record.columns().len() == 1;
    let of_site = |(series, site): (&Series, &OneStep)| {
        let own = if is_single { Some(model.clone()) } else { model.part(series.name()) };
        SiteDiagnosis::of(series, site, lags, own.as_ref())
    };
    let sites =
        record.columns().iter().zip(&model.one_step()?).map(of_site).collect::<Result<_>>()?;
    let joint = if is_single { Vec::new() } else { model.further_checks()? };
    Ok(Diagnosis { model: model.label(), sites, joint })
}

impl SiteDiagnosis {
    /// `own` is the model of this site alone, if it has one.
    fn of(
        series: &Series,
        site: &OneStep,
        lags: Option<usize>,
        own: Option<&Model>,
    ) -> Result<Self> {
        let (residuals, name) = (&site.residuals[..], series.name());
        let n = present_count(residuals);
        if sd(residuals) <= 1e-12 * sd(series.values()).min(1.0) {
            return Err(Error::data(format!(
                "the model fits \"{name}\" exactly, so its residuals hold nothing to test"
            ))
            .with_help("there is no noise to diagnose; check that the right column was fitted"));
        }
        let lags = lags.unwrap_or_else(|| portmanteau_lags(n, series.period(), site.arma_terms));
        let within = |error: Error| error.within(format!("the residuals of \"{name}\""));
        let ljung_box = ljung_box(residuals, lags, site.arma_terms).map_err(within)?;
        let box_pierce = box_pierce(residuals, lags, site.arma_terms).map_err(within)?;
        let normality = normality(residuals).map_err(within)?;
        let checks = own.map_or(Ok(Vec::new()), Model::further_checks)?;
        let named = ("residuals", residuals);
        let mut further_panels =
            vec![pacf_panel("Partial autocorrelation of the residuals", &[named], lags)];
        further_panels.extend(checks.iter().filter_map(|check| check.panel.clone()));
        further_panels.push(probability_plot("Normal probability plot", named, Marginal::Normal)?);
        Ok(Self {
            name: name.to_string(),
            period: series.period(),
            ljung_box,
            box_pierce,
            normality,
            checks,
            acf: acf(residuals, lags),
            pacf: pacf(residuals, lags),
            acf_panel: acf_panel("Autocorrelation of the residuals", &[named], lags),
            further_panels,
        })
    }

    fn is_adequate(&self) -> bool {
        !self.ljung_box.rejects() && !self.checks.iter().any(Test::rejects)
    }

    fn verdict(&self) -> String {
        let mut sentences = vec![whiteness_verdict(&self.ljung_box, &self.acf, self.period)];
        let failed = self.checks.iter().filter(|check| check.rejects());
        sentences.extend(failed.map(|check| check.verdict.clone()));
        sentences.push(normality_verdict(&self.normality).to_string());
        sentences.join(" ")
    }

    fn table(&self) -> Table {
        let tests =
            || [&self.ljung_box, &self.box_pierce, &self.normality].into_iter().chain(&self.checks);
        let degrees = |test: &Test| test.degrees_of_freedom.map_or(f64::NAN.into(), Value::from);
        Table::new("")
            .column("test", tests().map(|test| test.name.as_str()))
            .formatted("statistic", Format::Decimals(3), tests().map(|test| test.statistic))
            .column("df", tests().map(degrees))
            .formatted("p_value", Format::Small(4), tests().map(|test| test.p_value))
    }

    fn report(&self, title: &str) -> Report {
        let panels =
            std::iter::once(&self.acf_panel).chain(&self.further_panels).cloned().collect();
        let mut report = Report::new("diagnosis", title);
        report
            .plot("plot", Plot::new(panels))
            .block(Block::Table(self.table()))
            .text(self.verdict());
        for (name, field) in FIELDS {
            report.field(name, field(self));
        }
        report
    }
}

impl Diagnosis {
    /// Its fields and what it prints. Several sites share one table, and each field is a map by site.
    pub fn report(&self) -> Report {
        let (title, sites) = (format!("Residuals of {}", self.model), &self.sites);
        if let [only] = &sites[..] {
            return only.report(&title);
        }
        let names: Vec<String> = sites.iter().map(|site| site.name.clone()).collect();
        let p_values =
            |test: fn(&SiteDiagnosis) -> &Test| sites.iter().map(move |site| test(site).p_value);
        let summary = Table::new("")
            .column("site", names.clone())
            .formatted("ljung_box_p", Format::Small(4), p_values(|site| &site.ljung_box))
            .formatted("box_pierce_p", Format::Small(4), p_values(|site| &site.box_pierce))
            .formatted("normality_p", Format::Small(4), p_values(|site| &site.normality))
            .column("adequate", sites.iter().map(SiteDiagnosis::is_adequate));
        let mut report = Report::new("diagnosis", title);
        report.table("summary", summary).text(format!(
            "The residuals could be white noise at {} of {}. Each site's tests and plots are in .sites[\"{}\"].",
            sites.iter().filter(|site| site.is_adequate()).count(),
            count(sites.len(), "site"),
            names[0]
        ));
        let panels = sites.iter().map(|site| Panel {
            title: format!("{} of {}", site.acf_panel.title, site.name),
            ..site.acf_panel.clone()
        });
        report.field("plot", Plot::new(panels.collect()));
        for (name, field) in FIELDS {
            report.field(name, Value::by_name(&names, sites.iter().map(field)));
        }
        report.field(
            "sites",
            Value::by_name(&names, sites.iter().map(|site| site.report(&site.name))),
        );
        let joint: Vec<Report> = self.joint.iter().map(Test::report).collect();
        report.blocks.extend(joint.iter().cloned().map(Block::Section));
        report.field("joint_checks", joint);
        report
    }
}

/// Shapiro and Wilk's test, or Lilliefors' for a sample too large for that.
fn normality(values: &[f64]) -> Result<Test> {
    match present_count(values) <= MOST_FOR_SHAPIRO {
        true => shapiro_wilk(values),
        false => ks_test(values, Marginal::Normal),
    }
}

fn whiteness_verdict(test: &Test, correlations: &[f64], period: usize) -> String {
    if !test.rejects() {
        return "The residuals could be white noise, so the model has caught the correlation in time.".to_string();
    }
    let size = |lag: &usize| correlations[lag - 1].abs();
    let worst = (1..=correlations.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(1);
    let remedy = if period > 1 && worst.is_multiple_of(period) {
        "a seasonal term"
    } else {
        "a higher order"
    };
    format!(
        "The residuals are autocorrelated, most at lag {worst} (r = {}), so the model misses some structure: try {remedy}.",
        visible(correlations[worst - 1], 2)
    )
}

fn normality_verdict(test: &Test) -> &'static str {
    match test.rejects() {
        true => {
            "The residuals are not normal, so intervals and extremes may be off: look at the probability plot, and try another transform."
        }
        false => "They could be normal.",
    }
}
