//! The fast path for the metrics of a forecast that has nothing wrong with it, in one pass over its intervals. The
//! results are the same as those of the general path, to the last bit.

use super::QuantileMetrics;
use super::level::Step;
use super::score::finite_term;
use crate::problem::Problem;
use crate::special::vector::at_least;

/// The steps of the lower ends of the 50%, 90% and 95% intervals, which are the levels 0.25, 0.05 and 0.025.
const COVERAGE_STEPS: [u8; 3] = [50, 10, 5];

/// The steps must ascend. Gives `None` unless they are paired around a median, and the values are finite and do not
/// cross.
#[inline]
pub fn metrics(steps: &[Step], values: &[f64], observed: f64) -> Option<QuantileMetrics> {
    let (count, half) = (steps.len(), steps.len() / 2);
    let (values, median) = (&values[..count], *values.get(half)?);
    let mut is_usual = count % 2 == 1 && steps[half] == Step::MEDIAN;
    let (mut over, mut under, mut dispersion) =
        (0.5 * at_least(median - observed, 0.0), 0.5 * at_least(observed - median, 0.0), 0.0);
    let (mut intervals_holding, mut covers) = (0, [None; 3]);
    for low in 0..half {
        let (step, high) = (steps[low], count - 1 - low);
        let (lower, upper) = (values[low], values[high]);
        is_usual &= step.partner() == steps[high] && lower <= values[low + 1] && values[high - 1] <= upper;
        over += at_least(lower - observed, 0.0);
        under += at_least(observed - upper, 0.0);
        dispersion += step.level() * (upper - lower);
        let holds = (lower <= observed) & (observed <= upper);
        intervals_holding += usize::from(holds);
        if let Some(range) = COVERAGE_STEPS.iter().position(|&covered| covered == step.0) {
            covers[range] = Some(holds);
        }
    }
    let [over, under, dispersion] = [over, under, dispersion].map(|sum| sum / (count as f64 / 2.0));
    // The WIS is summed from the quantile scores, since the sum of its three parts rounds differently. The last bit
    // matters, because it decides which scores tie in a rank test.
    let terms = steps.iter().zip(values).map(|(step, &value)| finite_term(value - observed, step.level()));
    let (wis, error) = (terms.sum::<f64>() / count as f64, (median - observed).abs());
    // The bias needs the first quantile to reach the observation, going outwards from the median. That quantile is an
    // end of the narrowest interval that holds the observation.
    let tail = intervals_holding.checked_sub(1).map_or(Step(0), |low| steps[low]);
    let reaching = if observed < median {
        tail
    } else if observed > median {
        tail.partner()
    } else {
        Step::MEDIAN
    };
    (is_usual && (wis + over + under + dispersion + error).is_finite()).then(|| QuantileMetrics {
        wis: Some(wis),
        overprediction: Some(over),
        underprediction: Some(under),
        dispersion: Some(dispersion),
        quantile_score: Some(wis),
        bias: Some(1.0 - 2.0 * reaching.level()),
        interval_coverage_50: covers[0],
        interval_coverage_90: covers[1],
        interval_coverage_95: covers[2],
        ae_median: Some(error),
        problem: Problem::default(),
    })
}
