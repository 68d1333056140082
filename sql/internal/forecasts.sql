-- A hub's forecasts, each beside its observation.

-- One row per forecast of one output type: model, the task ids, the lists _sc_ids and _sc_numbers, and _sc_observed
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
    SELECT coalesce(list(_sc_cells), []) AS _sc_all_cells, coalesce(list(_sc_file), []) AS _sc_files
    FROM (SELECT _sc_cells, min(_sc_file) AS _sc_file FROM _sc_parts GROUP BY _sc_cells)
),
_sc_observations AS MATERIALIZED (
    SELECT unnest(_sc_all_cells) AS _sc_cells, unnest(_scorecast_observe(
        caller, path::VARCHAR, output_type, target::VARCHAR, truth::VARCHAR, as_of::VARCHAR,
        (SELECT _sc_names FROM _sc_layout), _sc_all_cells, _sc_files,
        _sc_csv_files, _sc_contents, _sc_parquet_files, _sc_tables, _sc_header)) AS _sc_task
    -- Categories are in the oracle, whatever `as_of` is.
    FROM _sc_tasks, scorecast.internal.truth_files(caller, path, truth, CASE WHEN output_type <> 'pmf' THEN as_of END)
),
-- A forecast may be in several files, or spelt in several ways.
_sc_forecasts AS (
    SELECT _sc_model, _sc_task.cells AS _sc_cells, _sc_task.observed AS _sc_observed, _sc_task.category AS _sc_category,
        flatten(list(_sc_ids)) AS _sc_ids, flatten(list(_sc_numbers)) AS _sc_numbers
    FROM _sc_parts JOIN _sc_observations USING (_sc_cells)
    WHERE _sc_task IS NOT NULL
    GROUP BY _sc_model, _sc_task
)
FROM scorecast.internal.with_task_ids('_sc_forecasts', '_sc_layout');
