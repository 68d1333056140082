-- Scoring a long table, in which all other columns identify the forecast.

-- The columns that scoring one type of output gives.
CREATE MACRO scorecast.internal.result_names(output_type) AS ['observed', 'problem'] || CASE output_type
    WHEN 'quantile' THEN [
        'wis', 'overprediction', 'underprediction', 'dispersion', 'quantile_score', 'bias',
        'interval_coverage_50', 'interval_coverage_90', 'interval_coverage_95', 'ae_median']
    WHEN 'sample' THEN [
        'crps', 'overprediction', 'underprediction', 'dispersion', 'log_score', 'dss', 'bias', 'mad', 'ae_median', 'se_mean']
    WHEN 'pmf' THEN ['log_score', 'rps']
    WHEN 'mean' THEN ['se_point']
    WHEN 'median' THEN ['ae_point']
END;

-- The identifying columns, _sc_observed, _sc_predicted and _sc_id. `id_argument` is the name of the argument `id`.
CREATE MACRO scorecast.internal.long_rows(caller, source, output_type, observed, predicted, id_argument, id, transform) AS TABLE
SELECT
    COLUMNS(scorecast.internal.after(scorecast.internal.transform_name(caller, transform), scorecast.internal.apart_from(
        caller, 'source', scorecast.internal.names_except(*, [observed::VARCHAR, predicted::VARCHAR, id::VARCHAR]),
        scorecast.internal.result_names(output_type)))),
    scorecast.internal.as_number(caller, COLUMNS(scorecast.internal.required(caller, 'observed', [observed], *)), source) AS _sc_observed,
    scorecast.internal.as_number(caller, COLUMNS(scorecast.internal.required(caller, 'predicted', [predicted], *)), source) AS _sc_predicted,
    COLUMNS(scorecast.internal.required(caller, id_argument, [id], *)) AS _sc_id
FROM scorecast.internal.source_rows(caller, source);

-- The identifying columns of `scored`, and the fields of its struct _sc_score.
CREATE MACRO scorecast.internal.with_scores(scored) AS TABLE
SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name))
FROM (SELECT *, unnest(_sc_score, recursive := true) FROM query_table(scored));

-- A value that is in the transform's domain, on its scale.
CREATE MACRO scorecast.internal.transformed(transform, x) AS
    list_transform([x], lambda _sc_x: CASE lower(transform) WHEN 'log1p' THEN ln(1 + _sc_x) WHEN 'sqrt' THEN sqrt(_sc_x) ELSE _sc_x END)[1];
