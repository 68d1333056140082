-- Scoring a long table, in which all other columns identify the forecast.

CREATE MACRO scorecast.internal.transformed(transform, value) AS
    CASE WHEN lower(transform) = 'none' THEN value ELSE _scorecast_transform(transform, value) END;

-- The identifying columns, none of which may have the name of a result.
CREATE MACRO scorecast.internal.unit_names(caller, names, inputs, results) AS list_transform(
    scorecast.internal.names_except(names, [_sc_input::VARCHAR FOR _sc_input IN inputs]),
    lambda _sc_unit: CASE
        WHEN scorecast.internal.has_name(['observed', 'problem'] || results, _sc_unit) THEN _scorecast_fail(format(
            '{}: source has a column ''{}'', but that is the name of a result; rename it or leave it out', caller, _sc_unit))
        ELSE _sc_unit
    END);

CREATE MACRO scorecast.internal.scored_quantiles(caller, source, observed, predicted, level, transform) AS TABLE
WITH
_sc_long AS (
    SELECT
        COLUMNS(scorecast.internal.unit_names(caller, *, [observed, predicted, level], [
            'wis', 'overprediction', 'underprediction', 'dispersion', 'quantile_score', 'bias',
            'interval_coverage_50', 'interval_coverage_90', 'interval_coverage_95', 'ae_median'])),
        scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.required(caller, 'observed', [observed], *)), source) AS _sc_observed,
        scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.required(caller, 'predicted', [predicted], *)), source) AS _sc_predicted,
        scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.required(caller, 'level', [level], *)), source) AS _sc_level
    FROM scorecast.internal.source_rows(caller, source)
),
_sc_scored AS (
    SELECT
        COLUMNS(CASE WHEN scorecast.internal.choice(caller, 'transform', transform, ['none', 'log1p', 'sqrt']) IS NOT NULL
            THEN * EXCLUDE (_sc_observed, _sc_predicted, _sc_level) END),
        quantile_metrics(
            scorecast.internal.transformed(transform, _sc_observed),
            scorecast.internal.transformed(transform, _sc_predicted), _sc_level) AS _sc_metrics,
        min(_sc_observed) AS _sc_lowest,
        max(_sc_observed) AS _sc_highest,
        min(_sc_predicted) AS _sc_lowest_predicted,
        count(*) AS _sc_rows,
        count(_sc_predicted + _sc_level) AS _sc_whole_rows
    FROM _sc_long
    GROUP BY ALL
),
_sc_judged AS (
    SELECT *, CASE
        WHEN _sc_lowest IS NULL THEN 'no observation'
        WHEN _sc_whole_rows = 0 THEN 'no forecast: every row lacks its value or its level'
        ELSE coalesce(
            _scorecast_transform_problem(transform, _sc_lowest, _sc_lowest_predicted),
            CASE WHEN _sc_metrics IS NULL THEN 'observed is NULL on some rows, but must be the same on all' END)
    END AS _sc_obstacle
    FROM _sc_scored
)
SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)) FROM (
    SELECT * EXCLUDE (problem), coalesce(_sc_obstacle, nullif(concat_ws('; ', problem, CASE WHEN _sc_whole_rows < _sc_rows
        THEN format('no value or no level in {} of {} rows', _sc_rows - _sc_whole_rows, _sc_rows) END), '')) AS problem
    FROM (
        SELECT *,
            CASE WHEN _sc_lowest = _sc_highest THEN _sc_lowest END AS observed,
            unnest(CASE WHEN _sc_obstacle IS NULL THEN _sc_metrics END)
        FROM _sc_judged
    )
);
