-- The files of a hub's truth, in any layout.

-- The globs for one layout: a file of that name in target-data, or any under a folder of that name.
CREATE MACRO scorecast.internal.layout_globs(caller, path, layout) AS scorecast.internal.data_globs([
    scorecast.internal.literal_glob(caller, 'path', path) || '/target-data/' || layout || _sc_ending FOR _sc_ending IN ['', '/**/[!.]*']
]);

-- The globs for a file or folder that the user names.
CREATE MACRO scorecast.internal.given_globs(pattern) AS CASE
    WHEN regexp_matches(pattern, '\.(csv|csv\.gz|tsv|txt)(\?.*)?$', 'i') THEN {csv: [pattern], parquet: []}
    WHEN regexp_matches(pattern, '\.(parquet|pqt)(\?.*)?$', 'i') THEN {csv: [], parquet: [pattern]}
    ELSE scorecast.internal.data_globs([pattern || '/**/[!.]*'])
END;

-- The truth to use if it exists (`preferred`), or the one to fall back on. Only a time series has every version.
CREATE MACRO scorecast.internal.truth_globs(caller, path, truth, as_of, preferred) AS CASE
    WHEN truth IS NULL THEN scorecast.internal.layout_globs(
        caller, path, CASE WHEN preferred = (as_of IS NULL) THEN 'oracle-output' ELSE 'time-series' END)
    WHEN preferred THEN scorecast.internal.given_globs(scorecast.internal.literal_glob(caller, 'truth', truth))
    ELSE {csv: [], parquet: []}
END;

-- One row, with lists of the CSV files and their bytes, and of the parquet files and their text. Nothing is kept
-- unless `wanted`.
CREATE MACRO scorecast.internal.truth_layout(globs, wanted) AS TABLE
SELECT COLUMNS(*) AS '_sc_\0' FROM (
    SELECT coalesce(list(filename), []) AS csv_files, coalesce(list(content), []) AS contents
    FROM read_blob(globs['csv'])
    WHERE wanted
), (
    SELECT coalesce(list(_sc_file), []) AS parquet_files, coalesce(list(texts), []) AS tables, coalesce(any_value(names), []) AS header
    FROM (
        SELECT _sc_file, list([UNPACK(COLUMNS(* EXCLUDE (_sc_file))::VARCHAR)]) AS texts,
            any_value([UNPACK(alias(COLUMNS(* EXCLUDE (_sc_file))))]) AS names
        FROM scorecast.internal.parquet_rows(globs['parquet'])
        WHERE wanted
        GROUP BY _sc_file
    )
);

-- Which files exist is unknown until the query runs, so both layouts are bound and one is used.
CREATE MACRO scorecast.internal.truth_files(caller, path, truth, as_of) AS TABLE
WITH _sc_preferred AS MATERIALIZED (
    SELECT *, len(_sc_csv_files) + len(_sc_parquet_files) > 0 AS _sc_found
    FROM scorecast.internal.truth_layout(scorecast.internal.truth_globs(caller, path, truth, as_of, true), true)
)
SELECT * EXCLUDE (_sc_found) FROM _sc_preferred WHERE _sc_found
UNION ALL
FROM scorecast.internal.truth_layout(
    scorecast.internal.truth_globs(caller, path, truth, as_of, false), (SELECT NOT _sc_found FROM _sc_preferred))
WHERE (SELECT NOT _sc_found FROM _sc_preferred);
