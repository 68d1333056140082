-- A long table of quantiles, arranged for summaries over its forecasts.

CREATE MACRO scorecast.internal.bad_forecast(caller, forecast, fault) AS error(format(
    '{}: the forecast {} has {}; remove the wrong row, or add the column that tells the forecasts apart',
    caller, scorecast.internal.shown_fields(forecast), fault));

-- _sc_group and _sc_forecast are structs of the `by` columns and of all that identify a forecast. Rows that lack
-- a value are left out.
CREATE MACRO scorecast.internal.observed_quantiles(caller, source, "by", observed, predicted, level) AS TABLE
FROM (
    SELECT
        struct_pack(*COLUMNS(scorecast.internal.group_names(caller, "by", [predicted, level], *))) AS _sc_group,
        struct_pack(*COLUMNS(scorecast.internal.names_except(*, [observed, predicted, level]))) AS _sc_forecast,
        scorecast.internal.as_number(caller, COLUMNS(scorecast.internal.required(caller, 'observed', [observed], *)), source) AS _sc_observed,
        scorecast.internal.as_number(caller, COLUMNS(scorecast.internal.required(caller, 'predicted', [predicted], *)), source) AS _sc_predicted,
        _scorecast_level(caller, scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.required(caller, 'level', [level], *)), source)) AS _sc_level
    FROM scorecast.internal.source_rows(caller, source)
)
WHERE NOT isnan(_sc_observed) AND NOT isnan(_sc_predicted) AND NOT isnan(_sc_level);

-- A row for each forecast: _sc_group, and the struct _sc_placing, as in src/kernel/quantile/placing.rs.
-- Levels 0 and 1 count only `with_ends`.
CREATE MACRO scorecast.internal.placings(caller, source, "by", observed, predicted, level, with_ends) AS TABLE
SELECT _sc_group, _scorecast_placing(_sc_observed, _sc_counted, _sc_level) AS _sc_placing
FROM (
    SELECT *, CASE WHEN with_ends OR (_sc_level > 0 AND _sc_level < 1) THEN _sc_predicted END AS _sc_counted
    FROM scorecast.internal.observed_quantiles(caller, source, "by", observed, predicted, level)
)
GROUP BY _sc_group, _sc_forecast
HAVING CASE
    WHEN min(_sc_observed) < max(_sc_observed) THEN scorecast.internal.bad_forecast(caller, _sc_forecast, 'two observations')
    WHEN count(_sc_counted) > 0 AND _sc_placing IS NULL THEN scorecast.internal.bad_forecast(caller, _sc_forecast, 'a level twice')
    ELSE _sc_placing IS NOT NULL
END;
