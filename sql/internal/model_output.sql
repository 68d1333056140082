-- A hub's submissions: model-output/MODEL/FILE.

CREATE MACRO scorecast.internal.output_folder(caller, path) AS coalesce(
    scorecast.internal.literal_glob(nullif(path::VARCHAR, '')) || '/model-output',
    _scorecast_fail(caller || ': path is empty or NULL, but must be the folder of a hub'));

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

-- One error for a parquet file that lacks a column, or true. There, that looks like a column of NULLs.
CREATE MACRO scorecast.internal.check_parquet_columns(caller, path) AS TABLE
SELECT CASE WHEN count(*) = 0 THEN true
    ELSE error(format('{}: {} has no column {}, or nothing in it; add it', caller, min(_sc_file), arg_min(lacks, _sc_file)))
END
FROM (
    SELECT _sc_file, CASE
        WHEN count(COLUMNS(scorecast.internal.first_present(['value'], *))) = 0 THEN 'value'
        WHEN count(output_type) = 0 THEN 'output_type'
        WHEN count(output_type_id) = 0 AND bool_or(lower(output_type) NOT IN ('mean', 'median')) THEN 'output_type_id'
    END AS lacks
    FROM scorecast.internal.parquet_files(scorecast.internal.output_globs(caller, path)['parquet'], false)
    GROUP BY _sc_file
)
WHERE lacks IS NOT NULL;

-- Every row, as `read_hub` gives it. The model's name comes from the path alone.
CREATE MACRO scorecast.internal.model_output(caller, path) AS TABLE
SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name))
FROM (
    SELECT
        regexp_extract(_sc_file, '([^/\\]+)[/\\][^/\\]+$', 1) AS model,
        COLUMNS(CASE
            WHEN list_contains(*, '_sc_found')
            THEN scorecast.internal.names_except(*, ['model', 'model_id', 'output_type', 'output_type_id'])
            ELSE [_scorecast_fail(format(
                '{0}: path is ''{1}'', but must be a hub''s folder, with CSV or parquet files in {1}/model-output/MODEL',
                caller, path))]
        END),
        coalesce(lower(_sc_row.output_type), error(format(
            '{}: a row of {} has no output_type; fill it in, or remove the row', caller, _sc_file))) AS output_type,
        output_type_id,
        _sc_value AS value
    FROM scorecast.internal.read_files(
        caller, scorecast.internal.output_globs(caller, path), ['value'], needed := ['output_type', 'output_type_id']
    ) AS _sc_row
    -- Spreadsheets save blank rows as bare commas.
    WHERE (_sc_row.output_type IS NOT NULL OR output_type_id IS NOT NULL OR _sc_value IS NOT NULL)
)
WHERE (FROM scorecast.internal.check_stray_files(caller, path))
    AND (FROM scorecast.internal.check_parquet_columns(caller, path));
