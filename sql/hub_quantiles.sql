CREATE MACRO scorecast.main.hub_quantiles(path, target := NULL, truth := NULL, as_of := NULL) AS TABLE
SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)),
    scorecast.internal.as_number('hub_quantiles', _sc_id, 'a quantile of ' || model, 'output_type_id') AS quantile_level,
    _sc_number AS predicted, _sc_observed AS observed
FROM (
    SELECT * EXCLUDE (_sc_rows), unnest(_scorecast_ids(_sc_rows)) AS _sc_id, unnest(_scorecast_numbers(_sc_rows)) AS _sc_number
    FROM scorecast.internal.hub_forecasts('hub_quantiles', path, 'quantile', target, truth, as_of, ['quantile_level', 'predicted'])
);
