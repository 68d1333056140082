//! The metrics of a faultless forecast, in one pass over its intervals. They have the bits of the general path.

use super::QuantileMetrics;
use super::level::Step;
use super::score::finite_term;
use crate::kernel::special::vector::at_least;

/// The lower ends of the 50%, 90% and 95% intervals.
const COVERED: [u8; 3] = [50, 10, 5];

/// `None` unless the steps, which ascend, are paired around a median, and the values are finite and do not cross.
#[inline]
pub fn metrics(steps: &[Step], values: &[f64], observed: f64) -> Option<QuantileMetrics> {
    let (count, half) = (steps.len(), steps.len() / 2);
    let (values, median) = (&values[..count], *values.get(half)?);
    let mut is_usual = count % 2 == 1 && steps[half] == Step::MEDIAN;
    let (mut over, mut under, mut dispersion) =
        (0.5 * at_least(median - observed, 0.0), 0.5 * at_least(observed - median, 0.0), 0.0);
    let (mut holding, mut covers) = (0, [None; 3]);
    for low in 0..half {
        let (step, high) = (steps[low], count - 1 - low);
        let (lower, upper) = (values[low], values[high]);
        is_usual &= step.partner() == steps[high] && lower <= values[low + 1] && values[high - 1] <= upper;
        over += at_least(lower - observed, 0.0);
        under += at_least(observed - upper, 0.0);
        dispersion += step.level() * (upper - lower);
        let holds = (lower <= observed) & (observed <= upper);
        holding += usize::from(holds);
        if let Some(range) = COVERED.iter().position(|&covered| covered == step.0) {
            covers[range] = Some(holds);
        }
    }
    let [over, under, dispersion] = [over, under, dispersion].map(|sum| sum / (count as f64 / 2.0));
    // Not the sum of the parts, which rounds otherwise: a test of ranks sees the last bit, in its ties.
    let terms = steps.iter().zip(values).map(|(step, &value)| finite_term(value - observed, step.level()));
    let (wis, error) = (terms.sum::<f64>() / count as f64, (median - observed).abs());
    // Going outwards from the median, the first quantile to reach the observation ends the narrowest interval that holds it.
    let tail = holding.checked_sub(1).map_or(Step(0), |low| steps[low]);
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
        problem: None,
    })
}
