"""A call to each aggregate but the charts, over rows of `observed`, `predicted` and `quantile_level`."""

QUANTILES = "observed, predicted, quantile_level"
MEMBERS = "observed, predicted"
VECTORS = "[observed, 0.5], [predicted, quantile_level]"

OF_QUANTILES = {
    "wis": QUANTILES,
    "quantile_metrics": QUANTILES,
    "interval_coverage": f"{QUANTILES}, 90",
    "cramer_distance": QUANTILES,
    "weighted_quantile_loss": QUANTILES,
    "cramer_decomposition": QUANTILES,
    "cdf_quantiles": QUANTILES,
    "icdf_quantiles": "0.9, predicted, quantile_level",
    "seasonal_error": "predicted, quantile_level",
}
OTHERS = {
    **dict.fromkeys(["crps_ensemble", "ensemble_metrics", "pit_ensemble", "rank_ensemble"], MEMBERS),
    **dict.fromkeys(["twcrps_ensemble", "owcrps_ensemble", "vrcrps_ensemble"], f"{MEMBERS}, 20, 80"),
    "crps_weighted_ensemble": QUANTILES,
    **dict.fromkeys(
        ["energy_score", "variogram_score", "coppit_ensemble", "multivariate_rank", "cdf_ensemble"], VECTORS
    ),
    "kernel_score": VECTORS,
    **dict.fromkeys(
        ["twenergy_score", "owenergy_score", "twvariogram_score", "owvariogram_score"], f"{VECTORS}, [0, 0], [80, 1]"
    ),
    **dict.fromkeys(["reliability", "roc"], "observed > predicted, quantile_level"),
    "murphy": "observed > predicted, quantile_level, 20",
    "quantile_decomposition": "observed, predicted, 0.5",
    **dict.fromkeys(["crps_decomposition", "spread_error"], "observed, [predicted, quantile_level]"),
    "kendall_ensemble": "0.5, [predicted, quantile_level]",
    "diebold_mariano": QUANTILES,
    "pit_histogram": "quantile_level, 20",
    "rank_histogram": "1 + observed, 100",
    "kendall_calibration": "[observed, 0.5], [[predicted, quantile_level], [50, 0.5]], 10",
    "kendall_calibration_copula": "[quantile_level, 0.5], 'clayton', [2], 10",
}
CALLS = {name: f"{name}({arguments})" for name, arguments in (OF_QUANTILES | OTHERS).items()}
