//! What a task's forecasts are compared on, where they differ in their levels or their thresholds.

/// Whether enough of all the forecasts have it. One odd forecast among many then costs only itself.
pub fn is_common(having_it: usize, all: usize) -> bool {
    2 * having_it > all
}
