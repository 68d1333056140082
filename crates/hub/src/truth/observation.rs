//! What the truth says of one task.

/// All that scoring a forecast takes, besides its rows. `S` is text, and `B` is bytes.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub struct Observation<S = String, B = Vec<u8>> {
    pub number: Option<f64>,
    /// For a pmf the observed category, and for a cdf the observation or what is known of it.
    pub text: Option<S>,
    /// For a cdf, the oracle's 0 or 1 at each threshold, as packed rows.
    pub indicators: B,
    /// The categories or thresholds that the hub lists, as packed cells.
    pub listed: B,
    pub is_ordered: bool,
    /// Why the task cannot be scored.
    pub problem: Option<S>,
    /// Why the order of the categories may be wrong.
    pub doubt: Option<S>,
}
