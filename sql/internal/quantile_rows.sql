-- A long table of quantiles, arranged for summaries over its forecasts.

CREATE MACRO scorecast.internal.bad_forecast(caller, forecast, fault) AS error(format(
    '{}: the forecast {} has {}; remove the wrong row, or add the column that tells the forecasts apart',
    caller, scorecast.internal.shown_fields(forecast), fault));

-- _sc_group and _sc_forecast are structs of the `by` columns and of all that identify a forecast. Rows that lack
-- a value are left out. _sc_key is the same for levels that count as one.
CREATE MACRO scorecast.internal.observed_quantiles(caller, source, "by", observed, predicted, level) AS TABLE
SELECT *, round(_sc_level, 6) AS _sc_key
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
WHERE NOT isnan(_sc_observed) AND NOT isnan(_sc_predicted) AND NOT isnan(_sc_level)
QUALIFY CASE WHEN _sc_observed = min(_sc_observed) OVER (PARTITION BY _sc_group, _sc_forecast) THEN true
    ELSE scorecast.internal.bad_forecast(caller, _sc_forecast, 'two observations') END;
