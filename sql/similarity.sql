CREATE MACRO scorecast.main.similarity(
    source, method := 'trapezoid', "by" := [], model := 'model', predicted := 'predicted', level := 'quantile_level'
) AS TABLE
WITH
_sc_rows AS (
    SELECT
        struct_pack(*COLUMNS(scorecast.internal.after(
            scorecast.internal.choice('similarity', 'method', method, ['trapezoid', 'left', 'wis', 'step', 'smooth']),
            scorecast.internal.group_names('similarity', "by", [model, predicted, level, 'observed'], *)))) AS _sc_group,
        struct_pack(*COLUMNS(scorecast.internal.names_except(*, [model, predicted, level, 'observed']))) AS _sc_task,
        COLUMNS(scorecast.internal.required('similarity', 'model', [model], *))::VARCHAR AS _sc_model,
        scorecast.internal.as_number(
            'similarity', COLUMNS(scorecast.internal.required('similarity', 'predicted', [predicted], *)), source) AS _sc_predicted,
        scorecast.internal.as_number(
            'similarity', COLUMNS(scorecast.internal.required('similarity', 'level', [level], *)), source) AS _sc_level
    FROM scorecast.internal.source_rows('similarity', source)
),
-- Each forecast is collected once, and each task's forecasts are then paired.
_sc_tasks AS (
    SELECT _sc_group, list(_sc_model) AS _sc_models, list(_sc_values) AS _sc_values, list(_sc_levels) AS _sc_levels
    FROM (
        SELECT _sc_group, _sc_task, _sc_model, list(_sc_predicted) AS _sc_values, list(_sc_level) AS _sc_levels
        FROM _sc_rows
        WHERE _sc_model IS NOT NULL
        GROUP BY ALL
    )
    GROUP BY _sc_group, _sc_task
),
_sc_pairs AS (
    SELECT _sc_group, unnest(_scorecast_similarity(_sc_models, _sc_values, _sc_levels, method), recursive := true)
    FROM _sc_tasks
    GROUP BY _sc_group
)
FROM query(scorecast.internal.by_group('_sc_pairs', "by", 'model_a ASC, model_b ASC'));
