CREATE MACRO scorecast.main.score_hub(
    path, output_type := 'quantile', transform := 'none', target := NULL, truth := NULL, as_of := NULL
) AS TABLE
WITH
-- A level that is not a number becomes NULL, and so costs only its own forecast.
_sc_quantile_rows AS (
    SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)),
        try_cast(_sc_row.id AS DOUBLE) AS quantile_level, _sc_row.value AS predicted, _sc_observed AS observed
    FROM (
        SELECT * EXCLUDE (_sc_rows), unnest(_sc_rows) AS _sc_row
        FROM scorecast.internal.hub_forecasts('score_hub', path, 'quantile', target, truth, as_of)
    )
),
_sc_quantile AS (
    FROM scorecast.internal.scored_quantiles('score_hub', '_sc_quantile_rows', 'observed', 'predicted', 'quantile_level', transform)
)
FROM query_table('_sc_' || scorecast.internal.choice('score_hub', 'output_type', output_type, ['quantile']));
