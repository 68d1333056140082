//! Scoring one model in a wide row, which has a column for each of its quantiles and one for its point forecast.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::problem::{Fault, Problem};
use crate::quantile::level::{self, MEDIAN};
use crate::quantile::{CommonLevels, Quantiles, finite_term, term};
use crate::seasonal::SeasonalErrors;

#[derive(Debug, Default)]
pub struct SeriesMetrics {
    pub ae_point: Option<f64>,
    pub se_point: Option<f64>,
    pub quantile_score: Option<f64>,
    pub mase: Option<f64>,
    pub msse: Option<f64>,
    pub scaled_pinball: Option<f64>,
    pub problem: Problem,
}

/// Where a model's forecasts are among a row's cells.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ModelColumns {
    /// The bare column. It may hold a mean, and so is no quantile.
    pub point: Option<usize>,
    /// Each quantile's level and column, in order of level.
    pub quantiles: Vec<(f64, usize)>,
}

impl ModelColumns {
    fn at(&self, wanted: f64) -> Option<usize> {
        self.quantiles.iter().find(|(level, _)| level::same(*level, wanted)).map(|quantile| quantile.1)
    }

    /// The bare column, or failing that the median's.
    pub fn centre(&self) -> Option<usize> {
        self.point.or(self.at(MEDIAN))
    }

    /// The columns of the ends of the central interval of `range` percent.
    pub fn interval(&self, range: f64) -> Option<[usize; 2]> {
        let tail = (100.0 - range) / 200.0;
        Some([self.at(tail)?, self.at(1.0 - tail)?])
    }

    /// The quantiles that a row has.
    pub fn quantiles_in(&self, cell: impl Fn(usize) -> Option<f64>) -> Quantiles {
        self.quantiles.iter().filter_map(|&(level, column)| Some((cell(column)?, level))).collect()
    }

    /// The levels that more than half of the models with quantiles have.
    pub fn common_levels<'a>(models: impl Iterator<Item = &'a Self>) -> CommonLevels {
        let with_quantiles = models.filter(|model| !model.quantiles.is_empty());
        CommonLevels::of_task(
            with_quantiles.filter_map(|model| Some((model.quantiles_in(|_| Some(0.0)).sorted().ok()?, 1))),
        )
    }
}

/// Scores any number of rows for one model.
///
/// ```
/// # use scorecast_kernel::seasonal::SeasonalErrors;
/// # use scorecast_kernel::series::{ModelColumns, ModelScorer};
/// let model = ModelColumns { point: Some(0), quantiles: vec![(0.25, 1), (0.75, 2)] };
/// let scorer = ModelScorer::new(&model, &ModelColumns::common_levels([&model].into_iter()));
/// let errors = SeasonalErrors { absolute: 2.0, squared: 4.0 };
/// let metrics = scorer.metrics(Some(5.0), |column| Some([9.0, 1.0, 11.0][column]), Some(errors), None);
/// assert_eq!([metrics.mase, metrics.msse, metrics.scaled_pinball], [Some(2.0), Some(4.0), Some(0.625)]);
/// ```
pub struct ModelScorer {
    centre: Option<usize>,
    /// Each quantile's level and column, and whether it counts in the score.
    quantiles: Vec<(f64, usize, bool)>,
    /// How many count.
    counted: usize,
    /// What is wrong with its levels, which is the same in every row.
    fault: Option<Fault>,
}

impl ModelScorer {
    pub fn new(model: &ModelColumns, common: &CommonLevels) -> Self {
        let fit = common.fit(model.quantiles.iter().map(|quantile| quantile.0));
        let counts = |level: f64| fit.is_ok() && common.has(level);
        let quantiles: Vec<_> = model.quantiles.iter().map(|&(level, column)| (level, column, counts(level))).collect();
        Self {
            centre: model.centre(),
            counted: quantiles.iter().filter(|quantile| quantile.2).count(),
            fault: fit.unwrap_or_else(Some).filter(|_| !quantiles.is_empty()),
            quantiles,
        }
    }

    pub fn has_quantile_score(&self) -> bool {
        self.counted > 0
    }

    /// For each row of these columns, the sum of the scores of the quantiles that count. It is not finite for a row that
    /// has anything wrong with its quantiles or its observation.
    pub fn totals<'a>(&self, observed: &[f64], column: impl Fn(usize) -> Option<&'a [f64]>) -> Option<Vec<f64>> {
        let (mut totals, mut below) = (vec![0.0; observed.len()], None);
        for &(level, place, counts) in &self.quantiles {
            let (values, weight) = (column(place)?, f64::from(counts));
            let rows = totals.iter_mut().zip(observed).zip(values.iter().zip(below.unwrap_or(values)));
            for ((total, observed), (value, below)) in rows {
                *total += if value >= below { weight * finite_term(value - observed, level) } else { f64::NAN };
            }
            below = Some(values);
        }
        Some(totals)
    }

    /// A missing observation or cell is `None`, and never NaN. `total` is the row's from [`Self::totals`], if it has been taken.
    #[inline]
    pub fn metrics(
        &self,
        observed: Option<f64>,
        cell: impl Fn(usize) -> Option<f64>,
        errors: Option<SeasonalErrors>,
        total: Option<f64>,
    ) -> SeriesMetrics {
        let mut faults = Vec::new();
        match observed {
            None => faults.push(Fault::NoObservation),
            Some(observed) if observed.is_infinite() => faults.push(Fault::InfiniteObservation),
            Some(_) => {}
        }
        let observed = observed.filter(|observed| observed.is_finite());
        let point = self.centre.map(&cell);
        if point == Some(None) {
            faults.push(Fault::NoPointForecast);
        }
        let ae_point = point.flatten().zip(observed).map(|(point, observed)| (point - observed).abs());
        let total = total
            .filter(|total| total.is_finite())
            .or_else(|| self.total_of_quantiles(observed.unwrap_or(0.0), &cell, &mut faults));
        if let Some(fault) = &self.fault {
            faults.push(fault.clone());
        }
        let quantile_score = observed.and(total).filter(|_| self.counted > 0).map(|total| total / self.counted as f64);
        let se_point = ae_point.map(|error| error * error);
        // The compiler divides before it looks whether there is a value, and the leftover bits of a missing one can make that
        // ten times slower.
        let scaled = |score: Option<f64>, error: Option<f64>| {
            let ratio = std::hint::black_box(score.unwrap_or(1.0)) / std::hint::black_box(error.unwrap_or(1.0));
            score.and(error).map(|_| ratio)
        };
        let (absolute, squared) = errors.map(|errors| (errors.absolute, errors.squared)).unzip();
        SeriesMetrics {
            ae_point,
            se_point,
            quantile_score,
            mase: scaled(ae_point, absolute),
            msse: scaled(se_point, squared),
            scaled_pinball: scaled(quantile_score.map(|score| score / 2.0), absolute),
            problem: Problem(faults),
        }
    }

    /// The sum of the scores of the quantiles that count, unless one of them is missing.
    fn total_of_quantiles(
        &self,
        observed: f64,
        cell: impl Fn(usize) -> Option<f64>,
        faults: &mut Vec<Fault>,
    ) -> Option<f64> {
        let (mut total, mut last, mut has_crossed) = (0.0, (0.0, f64::NEG_INFINITY), false);
        for &(level, column, counts) in &self.quantiles {
            let Some(value) = cell(column) else {
                if counts {
                    faults.push(Fault::NoQuantile(level));
                    return None;
                }
                continue;
            };
            if value < last.1 && !has_crossed {
                has_crossed = true;
                faults.push(Error::Crossing { levels: [last.0, level], values: [last.1, value] }.into());
            }
            total += if counts { term(observed, value, level, true) } else { 0.0 };
            last = (level, value);
        }
        Some(total)
    }
}
