CREATE MACRO scorecast.main.read_hub(path) AS TABLE
WITH
_sc_layout AS MATERIALIZED (FROM scorecast.internal.task_layout('read_hub', path)),
_sc_parts AS (FROM scorecast.internal.submissions('read_hub', path, '_sc_layout'))
SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)),
    _sc_type AS output_type, unnest(_scorecast_ids(_sc_rows)) AS output_type_id, unnest(_scorecast_numbers(_sc_rows)) AS value
FROM scorecast.internal.with_task_ids('_sc_parts', '_sc_layout');
