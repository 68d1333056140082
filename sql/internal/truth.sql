-- A hub's truth, in any layout, as rows of one fixed shape.

-- The globs for one layout: a file of that name in target-data, or any under a folder of that name.
CREATE MACRO scorecast.internal.layout_globs(path, layout) AS scorecast.internal.data_globs([
    scorecast.internal.literal_glob(path) || '/target-data/' || layout || _sc_ending FOR _sc_ending IN ['', '/**/[!.]*']
]);

-- The globs for a file or folder that the user names.
CREATE MACRO scorecast.internal.given_globs(truth) AS CASE
    WHEN regexp_matches(truth::VARCHAR, '\.(csv|csv\.gz|txt)(\?.*)?$', 'i')
        THEN {csv: [scorecast.internal.literal_glob(truth)], parquet: []}
    WHEN regexp_matches(truth::VARCHAR, '\.(parquet|pqt)(\?.*)?$', 'i')
        THEN {csv: [], parquet: [scorecast.internal.literal_glob(truth)]}
    ELSE scorecast.internal.data_globs([scorecast.internal.literal_glob(truth) || '/**/[!.]*'])
END;

-- The truth to use if it exists (`preferred`), or the one to fall back on. Only a time series has every version.
CREATE MACRO scorecast.internal.truth_globs(path, truth, as_of, preferred) AS CASE
    WHEN truth IS NULL THEN scorecast.internal.layout_globs(
        path, CASE WHEN preferred = (as_of IS NULL) THEN 'oracle-output' ELSE 'time-series' END)
    WHEN preferred THEN scorecast.internal.given_globs(truth)
    ELSE {csv: [], parquet: []}
END;

-- `names` and `cells` hold the columns that may identify an observation, the cells as text.
CREATE MACRO scorecast.internal.truth_layout(caller, globs, wanted) AS TABLE
SELECT
    _sc_file AS file,
    [UNPACK(lower(alias(COLUMNS(* EXCLUDE (_sc_file, _sc_value, output_type, output_type_id)))))] AS names,
    [UNPACK(COLUMNS(* EXCLUDE (_sc_file, _sc_value, output_type, output_type_id))::VARCHAR)] AS cells,
    COLUMNS(scorecast.internal.first_present(['target'], *)) AS target,
    COLUMNS(scorecast.internal.first_present(['as_of'], *))::DATE AS version,
    lower(output_type) AS output_type,
    output_type_id,
    _sc_value AS value
FROM (
    SELECT COLUMNS(scorecast.internal.names_except(*, ['_sc_found']))
    FROM scorecast.internal.read_files(
        caller, globs, ['oracle_value', 'observation', 'observed', 'value'], hive := true, wanted := wanted)
);

-- Which files exist is unknown until the query runs, so both layouts are bound and one is read.
CREATE MACRO scorecast.internal.truth_rows(caller, path, truth, as_of) AS TABLE
FROM scorecast.internal.truth_layout(caller, scorecast.internal.truth_globs(path, truth, as_of, true), true)
UNION ALL
FROM scorecast.internal.truth_layout(caller, scorecast.internal.truth_globs(path, truth, as_of, false), NOT EXISTS (
    FROM glob(
        scorecast.internal.truth_globs(path, truth, as_of, true)['csv']
        || scorecast.internal.truth_globs(path, truth, as_of, true)['parquet'])));
