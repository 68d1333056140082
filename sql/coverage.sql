CREATE MACRO scorecast.main.coverage(
    source, "by" := ['model'], observed := 'observed', predicted := 'predicted', level := 'quantile_level'
) AS TABLE
WITH
_sc_levels AS (
    SELECT _sc_group, min(_sc_level) AS quantile_level,
        round(abs(1 - 2 * quantile_level) * 100, 10) AS interval_range,
        avg(_sc_covered::INTEGER) AS interval_coverage,
        interval_coverage - interval_range / 100 AS interval_coverage_deviation,
        avg(_sc_holds::INTEGER) AS quantile_coverage,
        quantile_coverage - quantile_level AS quantile_coverage_deviation
    FROM (
        SELECT _sc_group, unnest(_sc_placing.levels) AS _sc_level, unnest(_sc_placing.holds) AS _sc_holds, unnest(_sc_placing.covered) AS _sc_covered
        FROM scorecast.internal.placings('coverage', source, "by", observed, predicted, level, true)
    )
    GROUP BY _sc_group, round(_sc_level, 6)
)
FROM query(scorecast.internal.by_group('_sc_levels', "by", 'quantile_level ASC'));
