//! What a test finds.

use crate::report::{Block, Panel, Report, Value};

/// The significance level of every verdict.
pub const LEVEL: f64 = 0.05;

/// The outcome of a test.
#[derive(Debug, Clone)]
pub struct Test {
    /// As a heading: `Ljung-Box test`.
    pub name: String,
    /// The test's own statistic.
    pub statistic: f64,
    /// The probability of so extreme a statistic under the null hypothesis.
    pub p_value: f64,
    /// Those of its distribution, where that has any.
    pub degrees_of_freedom: Option<usize>,
    /// Further fields, in the order they are printed.
    pub details: Vec<(&'static str, Value)>,
    /// What it means, in a sentence or two.
    pub verdict: String,
    /// What the reader must know before trusting the verdict.
    pub caveats: Vec<String>,
    /// A picture of what was tested.
    pub panel: Option<Panel>,
}

impl Test {
    /// A test whose verdict is `rejected` if the p-value is under `LEVEL`, and else `kept`.
    /// Both are clauses that follow "At the 5% level, ".
    pub fn new(
        name: impl Into<String>,
        statistic: f64,
        p_value: f64,
        [rejected, kept]: [&str; 2],
    ) -> Self {
        let finding = if p_value < LEVEL { rejected } else { kept };
        Self {
            name: name.into(),
            statistic,
            p_value,
            degrees_of_freedom: None,
            details: Vec::new(),
            verdict: format!("At the 5% level, {finding}."),
            caveats: Vec::new(),
            panel: None,
        }
    }

    /// Adds a field.
    pub fn detail(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.details.push((name, value.into()));
        self
    }

    /// Sets the degrees of freedom, which are the field `df`.
    pub fn df(self, degrees: usize) -> Self {
        Self { degrees_of_freedom: Some(degrees), ..self }.detail("df", degrees)
    }

    /// Adds a caveat, if it `applies`.
    pub fn caveat(mut self, applies: bool, text: impl Into<String>) -> Self {
        self.caveats.extend(applies.then(|| text.into()));
        self
    }

    /// Whether the null hypothesis is rejected at `LEVEL`.
    pub fn rejects(&self) -> bool {
        self.p_value < LEVEL
    }

    /// Its fields, and what it prints.
    pub fn report(&self) -> Report {
        let mut report = Report::new("test", &self.name);
        let main = [("statistic", self.statistic.into()), ("p_value", self.p_value.into())];
        report
            .field("name", self.name.as_str())
            .facts(main.into_iter().chain(self.details.iter().cloned()))
            .field("rejected", self.rejects())
            .field("verdict", self.verdict.as_str())
            .field("warnings", self.caveats.clone())
            .text(&self.verdict);
        // A p-value of 0 has only run out of digits.
        if let (0.0, Some(Block::Facts(facts))) = (self.p_value, report.blocks.first_mut()) {
            facts[1].1 = "<1e-15".into();
        }
        report.blocks.extend(self.caveats.iter().cloned().map(Block::Warning));
        if let Some(panel) = &self.panel {
            report.plot("plot", panel.clone().into());
        }
        report
    }
}
