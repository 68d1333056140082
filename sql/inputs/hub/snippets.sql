-- Expressions that the queries on a hub share.

-- A query that has the list `cells`, with a typed column added for each task id.
{% macro with_task_ids() %}
SELECT
    cells[COLUMNS('^round:')::INTEGER] AS '\0',
    cells[COLUMNS('^date:')::INTEGER]::DATE AS '\0',
    cells[COLUMNS('^integer:')::INTEGER]::INTEGER AS '\0',
    cells[COLUMNS('^double:')::INTEGER]::DOUBLE AS '\0',
    cells[COLUMNS('^text:')::INTEGER] AS '\0',
    with_cells.* EXCLUDE (cells)
FROM ({{ caller() }}) AS with_cells, task_ids
{% endmacro %}

-- Those columns, and "text:model" before them, as the columns of a unit.
{% macro model_and_task_ids() %}COLUMNS('(?s)^(?:round|date|integer|double|text):(.+)') AS 'unit:\1'{% endmacro %}

-- Options with which read_csv takes each file's first line as a single column name, by a separator that no file has. All
-- are pinned, since sniffing a dialect costs many times more than reading the file.
{% macro first_line_as_name() %}
union_by_name = true, hive_partitioning = false, header = true, delim = chr(31), quote = '', escape = '', skip = 0, comment = '',
ignore_errors = true, strict_mode = false, buffer_size = 65536, max_line_size = 32768, all_varchar = true, sample_size = 1,
auto_type_candidates = ['VARCHAR'], dateformat = '%Y-%m-%d', timestampformat = '%Y-%m-%d %H:%M:%S'
{% endmacro %}
