//! Breaking a line where its points leave a gap.

/// The longest step between ascending places that a line may cross. If the steps are regular, a longer one has a point missing.
/// If they are not, only a long pause is a break, such as a summer between two seasons.
pub fn longest_step(places: impl Iterator<Item = f64> + Clone) -> f64 {
    let mut steps: Vec<f64> = places.clone().zip(places.skip(1)).map(|(earlier, later)| later - earlier).collect();
    steps.sort_by(f64::total_cmp);
    let usual = steps.get(steps.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
    // Months differ in length by a tenth.
    let alike = steps.iter().filter(|&step| (step - usual).abs() <= 0.12 * usual).count();
    usual * if alike >= 2 && 3 * alike >= 2 * steps.len() { 1.5 } else { 10.0 }
}

/// The points, with one of NaN in each gap.
pub fn with_gaps(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let longest = longest_step(points.iter().map(|point| point[0]));
    let runs = points.chunk_by(|a, b| b[0] - a[0] <= longest);
    runs.flat_map(|run| [[run[0][0], f64::NAN]].into_iter().chain(run.iter().copied())).skip(1).collect()
}
