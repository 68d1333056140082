-- A long table of quantiles, arranged for summaries over its forecasts.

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

-- A row for each forecast among those rows: _sc_group, and the struct _sc_placing, as in src/kernel/quantile/placing.rs.
CREATE MACRO scorecast.internal.placings(caller, observed_quantiles) AS TABLE
SELECT _sc_group, coalesce(_scorecast_placing(_sc_observed, _sc_predicted, _sc_level), error(format(
    '{}: the forecast {} has {}; remove the wrong row, or add the column that tells the forecasts apart',
    caller, scorecast.internal.shown_fields(_sc_forecast),
    CASE WHEN min(_sc_observed) < max(_sc_observed) THEN 'two observations' ELSE 'a level twice' END))) AS _sc_placing
FROM query_table(observed_quantiles)
GROUP BY _sc_group, _sc_forecast;
