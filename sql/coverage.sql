CREATE MACRO scorecast.main.coverage(
    source, "by" := ['model'], observed := 'observed', predicted := 'predicted', level := 'quantile_level'
) AS TABLE
WITH
-- A row for each central interval of each forecast. The median is both ends of its own.
_sc_intervals AS (
    SELECT _sc_group, list({level: _sc_level, key: _sc_key, holds: _sc_observed <= _sc_predicted}) AS _sc_ends,
        CASE WHEN count(*) > 1 + (min(_sc_key) < max(_sc_key))::INTEGER THEN scorecast.internal.bad_forecast('coverage', _sc_forecast, 'a level twice')
            WHEN min(_sc_key) <= 0.5 AND max(_sc_key) >= 0.5
            THEN bool_and((_sc_key > 0.5 OR _sc_predicted <= _sc_observed) AND (_sc_key < 0.5 OR _sc_observed <= _sc_predicted))
        END AS _sc_covered
    FROM scorecast.internal.observed_quantiles('coverage', source, "by", observed, predicted, level)
    GROUP BY _sc_group, _sc_forecast, round(abs(_sc_key - 0.5), 6)
),
_sc_levels AS (
    SELECT _sc_group, min(_sc_end.level) AS quantile_level,
        round(abs(1 - 2 * quantile_level) * 100, 10) AS interval_range,
        avg(_sc_covered::INTEGER) AS interval_coverage,
        interval_coverage - interval_range / 100 AS interval_coverage_deviation,
        avg(_sc_end.holds::INTEGER) AS quantile_coverage,
        quantile_coverage - quantile_level AS quantile_coverage_deviation
    FROM (SELECT _sc_group, _sc_covered, unnest(_sc_ends) AS _sc_end FROM _sc_intervals)
    GROUP BY _sc_group, _sc_end.key
)
FROM query(scorecast.internal.by_group('_sc_levels', "by", 'quantile_level ASC'));
