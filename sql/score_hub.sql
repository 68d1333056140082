CREATE MACRO scorecast.main.score_hub(
    path, output_type := 'quantile', transform := 'none', target := NULL, truth := NULL, as_of := NULL
) AS TABLE
-- DuckDB binds only the CTEs that are used, so each output type can have its own columns.
WITH
_sc_hub AS (
    FROM scorecast.internal.hub_forecasts(
        'score_hub', path, lower(output_type), target, truth, as_of, scorecast.internal.result_names(lower(output_type)))
),
_sc_quantile AS (SELECT *, _scorecast_hub_score_quantiles(_sc_observed, _sc_rows, transform) AS _sc_score FROM _sc_hub),
_sc_sample AS (SELECT *, _scorecast_hub_score_samples(_sc_observed, _sc_rows, transform) AS _sc_score FROM _sc_hub),
_sc_point AS (SELECT *, _scorecast_hub_score_point(_sc_observed, _sc_rows, transform) AS _sc_both FROM _sc_hub),
_sc_mean AS (
    SELECT *, {observed: _sc_both.observed, se_point: _sc_both.metrics.se_point, problem: _sc_both.metrics.problem} AS _sc_score
    FROM _sc_point
),
_sc_median AS (
    SELECT *, {observed: _sc_both.observed, ae_point: _sc_both.metrics.ae_point, problem: _sc_both.metrics.problem} AS _sc_score
    FROM _sc_point
),
_sc_pmf AS (
    SELECT _sc_hub.*, {observed: _sc_category, metrics: _scorecast_hub_score_pmf(
        _sc_category, _sc_rows, _scorecast_category_order('score_hub', _sc_config, _sc_json, _sc_names, _sc_cells))} AS _sc_score
    FROM _sc_hub, (
        SELECT any_value(filename) AS _sc_config, any_value(content) AS _sc_json
        FROM read_blob(scorecast.internal.literal_glob('score_hub', 'path', path) || '/hub-config/tasks.json')
    )
)
FROM scorecast.internal.with_scores('_sc_' || scorecast.internal.after(
    CASE WHEN lower(output_type::VARCHAR) = 'pmf' THEN scorecast.internal.choice('score_hub', 'transform for a pmf', transform, ['none'])
        ELSE scorecast.internal.transform_name('score_hub', transform) END,
    scorecast.internal.choice('score_hub', 'output_type', output_type, ['quantile', 'sample', 'pmf', 'mean', 'median'])));
