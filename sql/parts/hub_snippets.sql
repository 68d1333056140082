-- Expressions that the queries on a hub share.

-- The rows of parquet files whose columns may differ, with each one's path in _sc_file. The first half supplies that
-- column where no file matches, and one for a choice of columns that may be empty.
{% macro parquet_rows(globs) %}
FROM (SELECT NULL::VARCHAR AS _sc_file, NULL::VARCHAR AS _sc_none WHERE false)
UNION ALL BY NAME
FROM read_parquet({{ globs }}, allow_empty = true, union_by_name = true, filename = '_sc_file', hive_partitioning = false)
{% endmacro %}

-- A table that has `model` and the packed `task`, with a typed column added for the model and for each task id.
{% macro with_task_ids(table) %}
SELECT model AS "text:model",
    nullif(cells[COLUMNS('^date:')::INTEGER], '')::DATE AS '\0',
    nullif(cells[COLUMNS('^integer:')::INTEGER], '')::INTEGER AS '\0',
    nullif(cells[COLUMNS('^text:')::INTEGER], '') AS '\0',
    given.*
FROM (SELECT *, {{ rust.unpack_task }}(task) AS cells FROM {{ table | identifier }}) AS given, task_ids
{% endmacro %}

-- Those columns under their own names.
{% macro model_and_task_ids() %}COLUMNS('(?s)^(?:date|integer|text):(.+)') AS '\1'{% endmacro %}
