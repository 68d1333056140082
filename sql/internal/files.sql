-- Finding and reading files. A CSV file is handed over whole, to be parsed in src/hub.

-- A path as a glob that matches only itself. A URL's question mark starts its query, and stays.
CREATE MACRO scorecast.internal.literal_glob(caller, argument, path) AS CASE
    WHEN coalesce(rtrim(path::VARCHAR, '/ '), '') = '' THEN _scorecast_fail(format(
        '{}: {} is ''{}'', but must name a file or a folder other than the root', caller, argument, coalesce(path::VARCHAR, 'NULL')))
    WHEN regexp_matches(path::VARCHAR, '^https?://') THEN path::VARCHAR
    ELSE regexp_replace(rtrim(path::VARCHAR, '/'), '[*?\[]', '[\0]', 'g')
END;

-- The globs for all CSV files and all parquet files that start with one of the stems.
CREATE MACRO scorecast.internal.data_globs(stems) AS {
    csv: flatten([[_sc_stem || '.[cC][sS][vV]', _sc_stem || '.csv.gz'] FOR _sc_stem IN stems]),
    parquet: flatten([[_sc_stem || '.[pP][aA][rR][qQ][uU][eE][tT]', _sc_stem || '.pqt'] FOR _sc_stem IN stems])
};

-- No rows, and a column for each distinct first line of the files, named by that line. The separator is one that no
-- file has. Everything is pinned, since sniffing a file's dialect costs many times more than reading it.
CREATE MACRO scorecast.internal.header_lines(globs) AS TABLE
FROM read_csv(
    globs, allow_empty = true, union_by_name = true, hive_partitioning = false, ignore_errors = true, strict_mode = false,
    header = true, skip = 0, comment = '', delim = chr(31), quote = '', escape = '', buffer_size = 65536, max_line_size = 32768,
    all_varchar = true, sample_size = 1, auto_type_candidates = ['VARCHAR'],
    dateformat = '%Y-%m-%d', timestampformat = '%Y-%m-%d %H:%M:%S')
LIMIT 0;

-- The rows of parquet files whose columns may differ, with each one's path in _sc_file. Where no file matches,
-- DuckDB gives just the column `empty`.
CREATE MACRO scorecast.internal.parquet_rows(globs) AS TABLE
FROM (SELECT NULL::VARCHAR AS _sc_file, NULL::VARCHAR AS _sc_none WHERE false)
UNION ALL BY NAME
FROM read_parquet(globs, allow_empty = true, union_by_name = true, filename = '_sc_file', hive_partitioning = false);
