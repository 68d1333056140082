{% from "inputs/hub/snippets.sql" import first_line_as_name %}
-- `task_ids` and `files`, as in inputs/hub/files.sql. Here Rust cannot open a file, so read_blob hands it every
-- byte, and the columns are chosen without the configuration. src/tables/duckdb_1/config.rs has the rules.
{% set finds_headers = not task_ids %}
{% if finds_headers %}
headers AS (
    FROM range(1)
    {% if csv_globs %}UNION ALL BY NAME SELECT _sc_csv FROM (FROM read_csv({{ csv_globs }}, {{ first_line_as_name() }}) LIMIT 0) AS _sc_csv{% endif %}
    {% if parquet_globs %}
    UNION ALL BY NAME SELECT _sc_parquet FROM (
        SELECT COLUMNS(*)::VARCHAR AS '\0' FROM read_parquet({{ parquet_globs }}, union_by_name = true, hive_partitioning = false) LIMIT 0
    ) AS _sc_parquet
    {% endif %}
),
{% endif %}
configured AS MATERIALIZED (
    SELECT {{ rust.with_config }}(
        {{ hub }}, {{ may_look }}, {{ request }}, coalesce(list(filename), []), coalesce(list(content), []),
        (SELECT coalesce(list(file), []) FROM glob({{ output_globs[0] }}))
    ) AS hub
    FROM read_blob({{ config_glob }})
),
task_ids AS MATERIALIZED (
    SELECT
        hub,
        {{ rust.task_ids }}({{ hub }}, {{ task_ids }}, {{ result_names }},
            {% if finds_headers and csv_globs %}typeof(_sc_csv){% else %}''{% endif %},
            {% if finds_headers and parquet_globs %}typeof(_sc_parquet){% else %}''{% endif %}) AS ids,
        {{ rust.layout_for }}(hub, ids['layout']) AS layout,
        unnest(regexp_extract(ids['places'], ids['pattern'], ids['columns']))
    FROM configured{% if finds_headers %}, headers{% endif %}
    {% if checks_truth %}WHERE (SELECT is_found FROM truth_files){% endif %}
),
files AS (
    SELECT filename AS file, {{ rust.read_file }}(filename, (SELECT [layout] FROM task_ids)[1], {{ output_type }}, content) AS parts
    FROM read_blob({{ wanted_globs }})
)
