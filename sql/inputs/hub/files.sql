{% from "inputs/hub/snippets.sql" import first_line_as_name %}
-- From a hub's folder to `task_ids`, and to `files`, which has a row for each file with what it holds.

{% if finds_headers %}
-- A result's columns must be known while the query binds, when Rust can see types but no rows. It has not been able to
-- list this folder, so the files' columns are made the types of one row. The union drops both empty scans, which would
-- stop DuckDB's progress bar.
headers AS (
    FROM range(1)
    UNION ALL BY NAME
    SELECT _sc_csv FROM (FROM read_csv({{ csv_globs }}, allow_empty = true, {{ first_line_as_name() }}) LIMIT 0) AS _sc_csv
    UNION ALL BY NAME
    SELECT _sc_parquet FROM (
        SELECT COLUMNS(*)::VARCHAR AS '\0'
        FROM read_parquet({{ parquet_globs }}, allow_empty = true, union_by_name = true, hive_partitioning = false)
        LIMIT 0
    ) AS _sc_parquet
),
{% endif %}

-- One row: how to read the files, and a column such as "date:reference_date" for each task id, which holds its place
-- among them. regexp_extract is the one function that makes columns from a list of names.
task_ids AS MATERIALIZED (
    SELECT
        {{ hub }} AS hub,
        {{ rust.task_ids }}(hub, {{ result_names }}, {% if finds_headers %}typeof(_sc_csv), typeof(_sc_parquet){% else %}'', ''{% endif %}) AS ids,
        ids['layout'] AS layout,
        unnest(regexp_extract(ids['places'], ids['pattern'], ids['columns']))
    FROM {% if finds_headers %}headers{% else %}range(1){% endif %}

    -- No file is read until these checks have passed.
    WHERE true
    {% if has_unopened_config %}AND (SELECT {{ rust.check_config_opened }}({{ hub }}, list(file)) FROM glob({{ config_glob }})) IS NOT FALSE{% endif %}
    {% if checks_truth %}AND (SELECT is_found FROM truth_files){% endif %}
),

-- read_blob only lists the files here, one to a batch and with a progress bar. Rust opens those that are asked for.
-- Each has one thread, and they run side by side unless the order of the rows must be kept. DISTINCT says that it need not.
-- The layout is in a list because a join gathers small batches into large ones unless it has a list column. A large batch
-- of files would be held in memory at once, and could not be interrupted.
every_file AS (
    SELECT filename AS file, {{ rust.read_file }}(filename, {{ submissions }}, {% if keeps_order %}(SELECT [layout] FROM task_ids){% else %}layouts{% endif %}[1], {{ output_type }}) AS parts
    FROM ({% for globs in output_globs %}SELECT filename FROM read_blob({{ globs }}){% if not loop.last %} UNION ALL {% endif %}{% endfor %})
    {% if not keeps_order %}, (SELECT DISTINCT [layout] AS layouts FROM task_ids){% endif %}
),
files AS NOT MATERIALIZED (
    FROM every_file
    {% if checks_models %}WHERE (SELECT {{ rust.check_models }}((SELECT layout FROM task_ids), list(file)) FROM every_file){% endif %}
)
