{% from "parts/snippets.sql" import columns, number, unit_names, unit_texts %}
{% from "parts/hub_snippets.sql" import parquet_rows %}
-- From a hub's folder to `submitted`, which has a row for each task and output type in each file.

-- A result's columns must be known while the query binds, when Rust can see types but no rows. So the files' columns
-- are made the types of one row. Each CSV file's first line is read as a single column name, with a separator that no
-- file has, and with every option pinned, since sniffing a dialect costs many times more than reading the file.
-- The union drops both empty scans from the plan. Left in, they would stop DuckDB's progress bar.
headers AS (
    FROM range(1)
    UNION ALL BY NAME
    SELECT _sc_csv FROM (
        FROM read_csv(
            {{ csv_globs }}, allow_empty = true, union_by_name = true, hive_partitioning = false,
            header = true, delim = chr(31), quote = '', escape = '', skip = 0, comment = '', ignore_errors = true,
            strict_mode = false, buffer_size = 65536, max_line_size = 32768, all_varchar = true, sample_size = 1,
            auto_type_candidates = ['VARCHAR'], dateformat = '%Y-%m-%d', timestampformat = '%Y-%m-%d %H:%M:%S')
        LIMIT 0
    ) AS _sc_csv
    UNION ALL BY NAME
    SELECT _sc_parquet FROM (
        SELECT COLUMNS(* EXCLUDE (_sc_file, _sc_none))::VARCHAR AS '\0' FROM ({{ parquet_rows(parquet_globs) }}) LIMIT 0
    ) AS _sc_parquet
),
unread_files AS (FROM glob({{ all_output }}) EXCEPT FROM glob({{ csv_globs }} || {{ parquet_globs }})),

-- One row: the task ids' `names`, and a column such as "date:reference_date" for each, which holds its place among
-- them. regexp_extract is the one function that makes columns from a list of names.
task_ids AS MATERIALIZED (
    SELECT {{ rust.task_ids }}({{ path }}, typeof(_sc_csv), typeof(_sc_parquet), {{ result_names }}) AS layout,
        layout['names'] AS names,
        unnest(regexp_extract(layout['places'], layout['pattern'], layout['columns']))
    FROM headers
    WHERE (SELECT {{ rust.check_unread_files }}(list(file)) FROM unread_files) IS NOT FALSE
),

-- DuckDB gathers the rows of a parquet file. A CSV file is handed over whole, and parsed in src/hub.
parquet_forecasts AS (
    SELECT file, COLUMNS('^unit:'), list(id::VARCHAR) AS ids, list({{ number("value", "file" | identifier) }}) AS numbers
    FROM (
        SELECT _sc_file AS file, {{ columns(parquet_unit) }} AS 'unit:\0', {{ columns(parquet_id) }} AS id, {{ columns(parquet_value) }} AS 'value:\0'
        FROM ({{ parquet_rows(parquet_globs) }})
    )
    GROUP BY ALL
),
parquet_parts AS (
    SELECT file, list(part) AS parts
    FROM (
        SELECT *, {{ rust.read_parquet_rows }}(file, {{ unit_names() }}, {{ unit_texts() }}, ids, numbers, (SELECT names FROM task_ids)) AS part
        FROM parquet_forecasts
    )
    GROUP BY file
    HAVING {{ rust.check_parquet_file }}(file, list(part.output_type), sum(list_count(ids)) > 0, sum(list_count(numbers)) > 0)
),

-- The task and its rows are packed into bytes, as in src/hub/packed.rs.
submitted AS (
    SELECT parse_path(file)[-2] AS model, file, part.task, part.output_type, part.rows
    FROM (
        SELECT filename AS file, unnest({{ rust.read_csv_file }}(filename, content, (SELECT names FROM task_ids))) AS part
        FROM read_blob({{ csv_globs }})
        UNION ALL
        SELECT file, unnest(parts) FROM parquet_parts
    )
)
