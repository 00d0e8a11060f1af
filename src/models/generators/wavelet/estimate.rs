//! What a fitted wavelet model shows of itself: its bands and its residual.

use serde::{Deserialize, Serialize};

use super::components::{Band, Components};
use crate::error::Result;
use crate::models::generators::latent::{Estimate, Generator, Latent, Margin};
use crate::models::generators::multiscale::marginal;
use crate::models::{Basis, Factors, ensure, tagged};
use crate::report::{Format, Report, Table, Value};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct WaveletEstimate {
    pub sites: Vec<Components>,
}

impl WaveletEstimate {
    fn bands_table(&self, names: &[String]) -> Table {
        let of_sites = self.sites.iter().zip(names);
        let rows: Vec<(&str, &Band)> = of_sites
            .flat_map(|(site, name)| site.bands.iter().map(move |band| (name.as_str(), band)))
            .collect();
        let each = |of: fn(&Band) -> f64| rows.iter().map(move |(_, band)| of(band));
        Table::new("Bands")
            .column("site", rows.iter().map(|(name, _)| *name))
            .formatted("period", Format::Decimals(1), each(|band| band.period))
            .formatted("from", Format::Decimals(1), each(|band| band.limits()[0]))
            .formatted("to", Format::Decimals(1), each(|band| band.limits()[1]))
            .formatted("share", Format::Percent, each(|band| band.share))
            .formatted("ar1", Format::Decimals(3), each(|band| band.ar()[0]))
            .formatted("ar2", Format::Decimals(3), each(|band| band.ar()[1]))
            .formatted("p_value", Format::Small(3), each(|band| band.p_value))
            .note("Periods are in years; from and to have half the peak's power. share is of the scores' variance. p_value allows for every period having been tried.")
    }
}

tagged!("wavelet": WaveletEstimate as Estimate);

impl Estimate for WaveletEstimate {
    fn describe(&self, latent: &Latent, basis: &Basis, report: &mut Report) {
        report.text(
            "The flows' normal scores are the sum of an AR(2) for each band and an AR(1) residual.",
        );
        let bands = self.bands_table(&basis.sites);
        match bands.len() {
            0 => report.field("bands", bands).text("No band stands out from red noise."),
            _ => report.table("bands", bands),
        };
        let moments: Vec<_> = latent.margins.iter().map(|site| site[0].moments()).collect();
        let coefficients = self.sites.iter().zip(&moments).map(|(site, own)| {
            let periods: Vec<f64> = site.bands.iter().map(|band| band.period).collect();
            let numbers =
                [("mean", own.mean), ("sd", own.sd), ("skew", own.skew), ("ar1", site.lag1)];
            let numbers = numbers.map(|(name, number)| (name, Value::from(number)));
            Value::map(numbers.into_iter().chain([("periods", periods.into())]))
        });
        let table = Table::new("Flows, and the residual")
            .column("site", basis.sites.iter().map(String::as_str))
            .column("mean", moments.iter().map(|own| own.mean))
            .column("sd", moments.iter().map(|own| own.sd))
            .formatted("skew", Format::Decimals(2), moments.iter().map(|own| own.skew))
            .formatted("share", Format::Percent, self.sites.iter().map(Components::residual_share))
            .formatted("ar1", Format::Decimals(3), self.sites.iter().map(|site| site.lag1));
        report.field("coef", Value::by_name(&basis.sites, coefficients)).table("table", table);
        if self.sites.len() > 1 {
            report.text("Each site has its own bands, and the sites' innovations are correlated.");
        }
    }

    fn validate(&self, latent: &Latent) -> Result<()> {
        let is_valid = |site: &Components| {
            let in_range =
                |band: &Band| band.period >= 2.0 && band.memory > 0.0 && band.share >= 0.0;
            site.bands.iter().all(in_range) && site.residual_share() >= 0.0 && site.lag1.abs() < 1.0
        };
        ensure(
            self.sites.len() == latent.margins.len()
                && latent.margins.iter().all(|site| site.len() == 1)
                && self.sites.iter().all(is_valid),
            "its bands are out of range, or are not those of its sites' years",
        )
    }

    fn adjust(&self, latent: &Latent, basis: &Basis, factors: &Factors) -> Result<Generator> {
        let rescale = |(site, name): (&Vec<Margin>, &String)| {
            let wanted = site[0].moments().scaled(factors, 0);
            let refusal = || marginal::no_distribution(name, basis.calendar.frequency, 0, wanted);
            Ok(vec![marginal::rescaled(&site[0], wanted).ok_or_else(refusal)?])
        };
        let margins =
            latent.margins.iter().zip(&basis.sites).map(rescale).collect::<Result<_>>()?;
        Ok(Generator::new(self.clone(), Latent { margins, dynamics: latent.dynamics.clone() }))
    }
}
