-- Reading a set of CSV and parquet files, whose columns may differ in order and number, as one table.

-- A path as a glob that matches only itself. A URL's question mark starts its query, and stays.
CREATE MACRO scorecast.internal.literal_glob(path) AS CASE
    WHEN regexp_matches(path::VARCHAR, '^https?://') THEN path::VARCHAR
    ELSE regexp_replace(rtrim(path::VARCHAR, '/'), '[*?\[]', '[\0]', 'g')
END;

-- The globs for all CSV files and all parquet files that start with one of the stems.
CREATE MACRO scorecast.internal.data_globs(stems) AS {
    csv: flatten([[_sc_stem || '.[cC][sS][vV]', _sc_stem || '.csv.gz'] FOR _sc_stem IN stems]),
    parquet: flatten([[_sc_stem || '.[pP][aA][rR][qQ][uU][eE][tT]', _sc_stem || '.pqt'] FOR _sc_stem IN stems])
};

-- No rows, but the columns that a query may count on even when no file matches.
CREATE MACRO scorecast.internal.skeleton() AS TABLE
SELECT NULL::VARCHAR AS output_type, NULL::VARCHAR AS output_type_id,
    NULL::VARCHAR AS _sc_none, NULL::VARCHAR AS _sc_date, NULL::VARCHAR AS _sc_horizon
WHERE false;

-- Everything is pinned, because sniffing each file costs many times more than reading it. No cell
-- is read as NULL, so a NULL means that the file lacks the column.
CREATE MACRO scorecast.internal.csv_files(globs, hive) AS TABLE
SELECT *, COLUMNS(scorecast.internal.first_present(['_sc_found'], *)) AS _sc_file
FROM (
    FROM scorecast.internal.skeleton()
    UNION ALL BY NAME
    FROM read_csv(
        globs, allow_empty = true, union_by_name = true, filename = '_sc_found',
        hive_partitioning = hive, hive_types_autocast = false,
        header = true, skip = 0, comment = '', delim = ',', quote = '"', escape = '"', nullstr = chr(1),
        all_varchar = true, sample_size = 1, auto_type_candidates = ['VARCHAR'],
        dateformat = '%Y-%m-%d', timestampformat = '%Y-%m-%d %H:%M:%S')
);

CREATE MACRO scorecast.internal.parquet_files(globs, hive) AS TABLE
SELECT *, COLUMNS(scorecast.internal.first_present(['_sc_found'], *)) AS _sc_file
FROM (
    FROM scorecast.internal.skeleton()
    UNION ALL BY NAME
    FROM read_parquet(
        globs, allow_empty = true, union_by_name = true, filename = '_sc_found',
        hive_partitioning = hive, hive_types_autocast = false)
);

-- The columns of one kind: 'date', 'integer' or 'text'. Of no kind are the row numbers that R and
-- pandas save without a name, and `empty`, which DuckDB adds when no file matches.
CREATE MACRO scorecast.internal.names_of_kind(kind, names) AS list_filter(names, lambda _sc_name: kind = CASE
    WHEN regexp_full_match(_sc_name, 'empty|column\d+|Unnamed: \d+|__index_level_\d+__|_sc_file|_sc_value') THEN NULL
    WHEN regexp_full_match(lower(_sc_name), 'date|.*_date|as_of') THEN 'date'
    WHEN lower(_sc_name) IN ('horizon', '_sc_horizon') THEN 'integer'
    ELSE 'text'
END);

-- True, or an error if the CSV file lacks the column. _sc_none stands in where all `value_names` are missing.
CREATE MACRO scorecast.internal.check_in_csv(caller, cell, file, value_names) AS CASE
    WHEN cell IS NOT NULL THEN true
    ELSE error(format(
        '{}: {} has no column {}; add it to the header, which must be the first line and separated by commas',
        caller, file, replace(alias(cell), '_sc_none', array_to_string(value_names, ' or '))))
END;

-- The files' rows, typed. The first of `value_names` that is present becomes _sc_value. Each CSV
-- file must have that column, and the `needed` ones. The column _sc_found exists if any file does.
-- Nothing is read unless `wanted`.
CREATE MACRO scorecast.internal.read_files(caller, globs, value_names, needed := [], hive := false, wanted := true) AS TABLE
WITH _sc_cells AS (
    SELECT
        COLUMNS(scorecast.internal.names_except(*, value_names)),
        scorecast.internal.as_number(caller, COLUMNS(scorecast.internal.first_present(value_names, *)), _sc_file) AS _sc_value
    FROM (FROM scorecast.internal.csv_files(globs['csv'], hive) WHERE wanted)
    WHERE scorecast.internal.check_in_csv(
        caller, COLUMNS(needed || scorecast.internal.first_present(value_names, *)), _sc_file, value_names)
    UNION ALL BY NAME
    SELECT
        COLUMNS(scorecast.internal.names_except(*, value_names))::VARCHAR AS '\0',
        scorecast.internal.as_number(caller, COLUMNS(scorecast.internal.first_present(value_names, *)), _sc_file) AS _sc_value
    FROM (FROM scorecast.internal.parquet_files(globs['parquet'], hive) WHERE wanted)
)
SELECT
    scorecast.internal.as_date(caller, COLUMNS(scorecast.internal.names_of_kind('date', *)), _sc_file) AS '\0',
    scorecast.internal.as_integer(caller, COLUMNS(scorecast.internal.names_of_kind('integer', *)), _sc_file) AS '\0',
    scorecast.internal.as_text(COLUMNS(scorecast.internal.names_of_kind('text', *))) AS '\0',
    _sc_file,
    _sc_value
FROM _sc_cells;
