-- A hub's forecasts, each beside its observation.

-- One row per forecast of one output type: model, the task ids, the packed _sc_rows, and _sc_observed
-- or _sc_category. No task id may be named like one of the `results`. The truth is matched once per distinct task.
CREATE MACRO scorecast.internal.hub_forecasts(caller, path, output_type, target, truth, as_of, results) AS TABLE
WITH
_sc_layout AS MATERIALIZED (
    SELECT COLUMNS(scorecast.internal.apart_from(caller, 'the hub', *, ['observed'] || results))
    FROM scorecast.internal.task_layout(caller, path)
),
_sc_parts AS MATERIALIZED (
    FROM scorecast.internal.submissions(caller, path, '_sc_layout')
    WHERE CASE WHEN _sc_type IN ('quantile', 'sample', 'pmf', 'cdf', 'mean', 'median') THEN _sc_type = output_type
        ELSE error(format(
            '{}: output_type is ''{}'' in {}, but must be quantile, sample, pmf, cdf, mean or median', caller, _sc_type, _sc_file))
    END
),
_sc_tasks AS (
    SELECT coalesce(list(_sc_task), []) AS _sc_all_tasks, coalesce(list(_sc_file), []) AS _sc_files
    FROM (SELECT _sc_task, min(_sc_file) AS _sc_file FROM _sc_parts GROUP BY _sc_task)
),
_sc_observations AS MATERIALIZED (
    SELECT unnest(_sc_all_tasks) AS _sc_task, unnest(_scorecast_observe(
        caller, path::VARCHAR, output_type, target::VARCHAR, truth::VARCHAR, as_of::VARCHAR,
        (SELECT _sc_names FROM _sc_layout), _sc_all_tasks, _sc_files,
        _sc_csv_files, _sc_contents, _sc_parquet_files, _sc_tables, _sc_header)) AS _sc_found
    -- Categories are in the oracle, whatever `as_of` is.
    FROM _sc_tasks, scorecast.internal.truth_files(caller, path, truth, CASE WHEN output_type <> 'pmf' THEN as_of END)
),
-- A forecast may be in several files, or spelt in several ways.
_sc_forecasts AS (
    SELECT _sc_model, _sc_found.task AS _sc_task, any_value(_sc_found.observed) AS _sc_observed, any_value(_sc_found.category) AS _sc_category,
        list_reduce(list(_sc_rows), lambda _sc_some, _sc_more: _sc_some || _sc_more) AS _sc_rows
    FROM _sc_parts JOIN _sc_observations USING (_sc_task)
    WHERE _sc_found IS NOT NULL
    GROUP BY _sc_model, _sc_found.task
)
FROM scorecast.internal.with_task_ids('_sc_forecasts', '_sc_layout');
