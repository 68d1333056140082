CREATE MACRO scorecast.main.hub_samples(path, target := NULL, truth := NULL, as_of := NULL) AS TABLE
SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)),
    unnest(_scorecast_ids(_sc_rows)) AS sample_id, unnest(_scorecast_numbers(_sc_rows)) AS predicted, _sc_observed AS observed
FROM scorecast.internal.hub_forecasts('hub_samples', path, 'sample', target, truth, as_of, ['sample_id', 'predicted']);
