-- A hub's forecasts, each beside its observation.

-- The date that is forecast goes by several names, which need not agree between forecasts and truth.
CREATE MACRO scorecast.internal.outcome_date(names, other_names) AS list_filter(
    ['target_end_date', 'target_date', 'date'],
    lambda _sc_name: list_contains(names, _sc_name) AND NOT list_contains(other_names, _sc_name))[1];

-- The columns to match on, as [the forecasts' name, the truth's name].
CREATE MACRO scorecast.internal.matching_names(ours, theirs) AS list_filter(
    [[_sc_shared, _sc_shared] FOR _sc_shared IN ours IF list_contains(theirs, _sc_shared) AND _sc_shared NOT IN ('model', 'as_of')]
    || CASE WHEN scorecast.internal.outcome_date(list_intersect(ours, theirs), []) IS NULL
        THEN [[scorecast.internal.outcome_date(ours, theirs), scorecast.internal.outcome_date(theirs, ours)]] ELSE [] END,
    lambda _sc_pair: list_count(_sc_pair) = 2);

-- One row per forecast of one output type: model, the task ids, _sc_rows (a list of id and value)
-- and _sc_observed. Rows are gathered first, so that the truth is matched once per forecast.
CREATE MACRO scorecast.internal.hub_forecasts(caller, path, output_type, target, truth, as_of) AS TABLE
WITH
_sc_all AS MATERIALIZED (
    SELECT *,
        [UNPACK(lower(alias(COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)))))] AS _sc_names,
        [UNPACK(COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name))::VARCHAR)] AS _sc_cells,
        COLUMNS(scorecast.internal.first_present(['target'], *)) AS _sc_target
    FROM (
        SELECT * EXCLUDE (output_type, output_type_id, value),
            list({id: output_type_id, value: value}) AS _sc_rows, NULL::VARCHAR AS _sc_none
        FROM scorecast.internal.model_output(caller, path) AS _sc_row
        WHERE _sc_row.output_type = output_type
        GROUP BY ALL
    )
),
_sc_truth AS MATERIALIZED (FROM scorecast.internal.truth_rows(caller, path, truth, as_of)),
_sc_match AS MATERIALIZED (
    SELECT *,
        [_sc_pair[1] FOR _sc_pair IN _sc_pairs] AS _sc_on,
        [list_position(_sc_ours, _sc_pair[1]) FOR _sc_pair IN _sc_pairs] AS _sc_our_places,
        [list_position(_sc_theirs, _sc_pair[2]) FOR _sc_pair IN _sc_pairs] AS _sc_their_places
    FROM (
        SELECT *, scorecast.internal.matching_names(_sc_ours, _sc_theirs) AS _sc_pairs
        FROM (SELECT any_value(_sc_names) AS _sc_ours FROM _sc_all),
            (SELECT any_value(names) AS _sc_theirs, min(file) AS _sc_file, count(value) AS _sc_values FROM _sc_truth)
    )
),
_sc_forecasts AS MATERIALIZED (
    SELECT _sc_all.*, list_select(_sc_cells, _sc_our_places) AS _sc_key
    FROM _sc_all, _sc_match
    WHERE target IS NULL OR _sc_target = target::VARCHAR OR NOT list_contains(_sc_ours, 'target')
),
-- Of each observation, the rows of the closest output type, in the latest version allowed.
_sc_latest AS (
    SELECT _sc_key, file, value
    FROM (
        SELECT list_select(cells, _sc_their_places) AS _sc_key, file, value, version, CASE
            WHEN coalesce(_sc_truth.output_type = output_type, true) THEN 1
            WHEN _sc_truth.output_type = 'quantile' THEN 2
            WHEN _sc_truth.output_type IN ('mean', 'median', 'sample') THEN 3
        END AS distance
        FROM _sc_truth, _sc_match
        WHERE coalesce(_sc_truth.target = target::VARCHAR, true)
            AND coalesce(version <= scorecast.internal.as_date(caller, as_of, 'the call', 'as_of'), true)
    )
    SEMI JOIN _sc_forecasts USING (_sc_key)
    WHERE distance IS NOT NULL
    QUALIFY rank() OVER (PARTITION BY _sc_key ORDER BY distance, version DESC NULLS LAST) = 1
),
_sc_observations AS (
    SELECT _sc_key, min(value) AS _sc_observed, max(value) AS _sc_highest, min(file) AS _sc_file
    FROM _sc_latest
    GROUP BY _sc_key
),
_sc_joined AS MATERIALIZED (FROM _sc_forecasts LEFT JOIN _sc_observations USING (_sc_key)),
_sc_findings AS (
    FROM _sc_match,
        (SELECT list(DISTINCT _sc_target ORDER BY _sc_target) AS _sc_our_targets FROM _sc_all),
        (SELECT list(DISTINCT _sc_truth.target ORDER BY _sc_truth.target) AS _sc_their_targets FROM _sc_truth),
        (SELECT
            list(DISTINCT _sc_target ORDER BY _sc_target) FILTER (_sc_observed IS NOT NULL) AS _sc_fitted_targets,
            min({key: _sc_key, file: _sc_file, low: _sc_observed, high: _sc_highest})
                FILTER (_sc_observed <> _sc_highest) AS _sc_clash
        FROM _sc_joined)
),
_sc_fault AS (
    SELECT CASE
        WHEN _sc_ours IS NULL THEN NULL
        WHEN _sc_file IS NULL AND truth IS NOT NULL THEN format(
            'truth is ''{}'', but must be a CSV or parquet file with observations, or a folder of them', truth)
        WHEN _sc_file IS NULL THEN format(
            'found no observations in {}/target-data/oracle-output or time-series (.csv, .parquet or a folder); '
            'name a file with truth := ''...''', path)
        WHEN _sc_values = 0 THEN format(
            '{} has no observations; they go in a column oracle_value, observation or value', _sc_file)
        WHEN as_of IS NOT NULL AND NOT list_contains(_sc_theirs, 'as_of') THEN format(
            'as_of is {}, but {} has no column as_of; leave as_of out, or name a versioned truth', as_of::VARCHAR, _sc_file)
        WHEN NOT list_contains(_sc_targets, target::VARCHAR) THEN format(
            'target is ''{}'', but must be one of the {} targets {}', target, output_type, list_filter(_sc_targets, lambda _sc_each: _sc_each IS NOT NULL))
        WHEN NOT list_contains(_sc_theirs, 'target') AND len(_sc_fitted_targets) > 1 THEN format(
            '{} has no column target, and would fit the targets {}; choose one with target := ''...''',
            _sc_file, _sc_fitted_targets)
        WHEN _sc_clash IS NOT NULL THEN format(
            'the truth is ambiguous: {} has both {} and {} where {} is {}; remove one, or give it the task ids that tell them apart',
            _sc_clash.file, _sc_clash.low, _sc_clash.high, _sc_on, _sc_clash.key)
    END AS message
    FROM (
        SELECT *, CASE WHEN list_contains(_sc_ours, 'target') THEN _sc_our_targets ELSE _sc_their_targets END AS _sc_targets
        FROM _sc_findings
    )
),
-- Materialised, so that it runs before any row is given, and even when no forecast is left.
_sc_checked AS MATERIALIZED (SELECT CASE WHEN message IS NULL THEN true ELSE error(caller || ': ' || message) END FROM _sc_fault)
SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)), _sc_rows, _sc_observed
FROM _sc_joined
WHERE (FROM _sc_checked);
