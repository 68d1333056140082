-- Expressions that the queries on a hub share.

-- A table that has the packed `task`, with a typed column added for each task id.
{% macro with_task_ids(table) %}
SELECT
    nullif(cells[COLUMNS('^round:')::INTEGER], '') AS '\0',
    nullif(cells[COLUMNS('^date:')::INTEGER], '')::DATE AS '\0',
    nullif(cells[COLUMNS('^integer:')::INTEGER], '')::INTEGER AS '\0',
    nullif(cells[COLUMNS('^double:')::INTEGER], '')::DOUBLE AS '\0',
    nullif(cells[COLUMNS('^text:')::INTEGER], '') AS '\0',
    given.*
FROM (SELECT *, {{ rust.unpack_task }}(task) AS cells FROM {{ table | identifier }}) AS given, task_ids
{% endmacro %}

-- Those columns, and "text:model" before them, under their own names.
{% macro model_and_task_ids() %}COLUMNS('(?s)^(?:round|date|integer|double|text):(.+)') AS '\1'{% endmacro %}
