-- A hub's submissions: model-output/MODEL/FILE.

CREATE MACRO scorecast.internal.output_folder(caller, path) AS
    scorecast.internal.literal_glob(caller, 'path', path) || '/model-output';

-- Hidden files and folders hold editors' and operating systems' copies, not submissions.
CREATE MACRO scorecast.internal.output_globs(caller, path) AS
    scorecast.internal.data_globs([scorecast.internal.output_folder(caller, path) || '/[!.]*/[!.]*']);

-- One error for a data file that would otherwise be left out in silence, or true.
CREATE MACRO scorecast.internal.check_stray_files(caller, path) AS TABLE
SELECT CASE WHEN count(*) = 0 THEN true ELSE error(format(
    '{}: cannot read {}; a forecast must be a .csv or .parquet file in model-output/MODEL, so convert or move it',
    caller, min(file)))
END
FROM (
    FROM glob(scorecast.internal.output_folder(caller, path) || '/**')
    EXCEPT
    FROM glob(scorecast.internal.output_globs(caller, path)['csv'] || scorecast.internal.output_globs(caller, path)['parquet'])
)
WHERE regexp_matches(file, '\.(csv|tsv|parquet|pqt|arrow|feather|xlsx?|rds|zip|gz|zst|bz2|xz)$', 'i')
    AND NOT regexp_matches(regexp_replace(file, '^.*model-output', ''), '[/\\]\.');

-- The task ids, known while the query binds. COLUMNS refuses an empty set, so there is a stand-in of each kind.
CREATE MACRO scorecast.internal.task_names(caller, path, csv_row, parquet_row) AS list_concat(
    coalesce(_scorecast_task_names(typeof(csv_row), typeof(parquet_row)), [_scorecast_fail(format(
        '{0}: path is ''{1}'', but must be a hub''s folder, with CSV or parquet files in {1}/model-output/MODEL', caller, path))]),
    ['_sc_date', '_sc_horizon', '_sc_none']);

CREATE MACRO scorecast.internal.struct_with_fields(names) AS regexp_extract('', repeat('()', len(names)), names);

-- One row, with the task ids' names in _sc_names, and an empty column for each. It takes only the types of two empty
-- tables, which a union drops from the plan. Left in, they would stop DuckDB's progress bar, as would SELECT without FROM.
CREATE MACRO scorecast.internal.task_layout(caller, path) AS TABLE
SELECT scorecast.internal.task_names(caller, path, _sc_csv, _sc_parquet)[:-4] AS _sc_names,
    unnest(scorecast.internal.struct_with_fields(scorecast.internal.task_names(caller, path, _sc_csv, _sc_parquet)))
FROM (
    FROM range(1) AS _sc_one(_sc_one)
    UNION ALL BY NAME
    SELECT _sc_csv FROM scorecast.internal.header_lines(scorecast.internal.output_globs(caller, path)['csv']) AS _sc_csv
    UNION ALL BY NAME
    SELECT _sc_parquet FROM (
        SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name))::VARCHAR AS '\0'
        FROM scorecast.internal.parquet_rows(scorecast.internal.output_globs(caller, path)['parquet'])
        LIMIT 0
    ) AS _sc_parquet
)
WHERE (FROM scorecast.internal.check_stray_files(caller, path));

-- The rows of parquet submissions, gathered by file, task and output type.
CREATE MACRO scorecast.internal.parquet_forecasts(caller, path) AS TABLE
SELECT _sc_file, _sc_ids, _sc_numbers, _sc_needs_id,
    [UNPACK(alias(COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name))))] AS _sc_columns,
    [UNPACK(COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name))::VARCHAR)] AS _sc_texts
FROM (
    SELECT COLUMNS(scorecast.internal.names_except(*, ['output_type_id', 'value'])),
        list(COLUMNS(scorecast.internal.first_present(['output_type_id'], *))::VARCHAR) AS _sc_ids,
        list(scorecast.internal.as_number(caller, COLUMNS(scorecast.internal.first_present(['value'], *)), _sc_file)) AS _sc_numbers,
        bool_or(lower(COLUMNS(scorecast.internal.first_present(['output_type'], *))::VARCHAR) NOT IN ('mean', 'median')) AS _sc_needs_id
    FROM scorecast.internal.parquet_rows(scorecast.internal.output_globs(caller, path)['parquet'])
    GROUP BY ALL
);

-- A row for each task and output type in each file. The task and the rows are packed, as in src/hub/packed.rs.
-- `layout` names the result of task_layout.
CREATE MACRO scorecast.internal.submissions(caller, path, layout) AS TABLE
SELECT regexp_extract(_sc_file, '([^/\\]+)[/\\][^/\\]+$', 1) AS _sc_model, _sc_file,
    _sc_part.task AS _sc_task, _sc_part.output_type AS _sc_type, _sc_part.rows AS _sc_rows
FROM (
    SELECT filename AS _sc_file, unnest(_scorecast_from_csv(caller, filename, content, (SELECT _sc_names FROM query_table(layout)))) AS _sc_part
    FROM read_blob(scorecast.internal.output_globs(caller, path)['csv'])
    UNION ALL
    SELECT _sc_file, unnest(list(_scorecast_from_table(
        caller, _sc_file, _sc_columns, _sc_texts, _sc_ids, _sc_numbers, (SELECT _sc_names FROM query_table(layout)))))
    FROM scorecast.internal.parquet_forecasts(caller, path)
    -- In parquet, a missing column looks like an empty one. A window for this check would stop DuckDB's progress bar.
    GROUP BY _sc_file
    HAVING CASE
        WHEN sum(list_count(_sc_numbers)) = 0
            THEN error(format('{}: {} has no column value, or nothing in it; add it', caller, _sc_file))
        WHEN bool_or(_sc_needs_id) AND sum(list_count(_sc_ids)) = 0
            THEN error(format('{}: {} has no column output_type_id, or nothing in it; add it', caller, _sc_file))
        ELSE true
    END
);

-- The task ids of one kind: 'date', 'integer' or 'text'.
CREATE MACRO scorecast.internal.names_of_kind(kind, names) AS list_filter(names, lambda _sc_name: kind = CASE
    WHEN regexp_full_match(_sc_name, 'date|.*_date|as_of') THEN 'date'
    WHEN _sc_name IN ('horizon', '_sc_horizon') THEN 'integer'
    WHEN scorecast.internal.is_own(_sc_name) OR _sc_name = '_sc_none' THEN 'text'
END);

CREATE MACRO scorecast.internal.task_id(names, cells, blank) AS nullif(cells[list_position(names, alias(blank))], '');

-- Rows that have _sc_model and _sc_task, with the model and a typed column for each task id before them.
CREATE MACRO scorecast.internal.with_task_ids(forecasts, layout) AS TABLE
SELECT _sc_model AS model,
    scorecast.internal.task_id(_sc_names, _sc_cells, COLUMNS(scorecast.internal.names_of_kind('date', *)))::DATE AS '\0',
    scorecast.internal.task_id(_sc_names, _sc_cells, COLUMNS(scorecast.internal.names_of_kind('integer', *)))::INTEGER AS '\0',
    scorecast.internal.task_id(_sc_names, _sc_cells, COLUMNS(scorecast.internal.names_of_kind('text', *))) AS '\0',
    _sc_names, _sc_given.*
FROM (SELECT *, _scorecast_cells(_sc_task) AS _sc_cells FROM query_table(forecasts)) AS _sc_given, query_table(layout);
