-- The mean Cramér distance between each pair of models. As for a leaderboard, only in a report may they share no task.

CREATE MACRO scorecast.internal.model_distances(caller, source, method, "by", model, predicted, level) AS TABLE
WITH
_sc_rows AS (
    SELECT
        struct_pack(*COLUMNS(scorecast.internal.after(
            scorecast.internal.choice(caller, 'method', method, ['trapezoid', 'left', 'wis', 'step', 'smooth']),
            scorecast.internal.group_names(caller, "by", [model, predicted, level, 'observed'], *)))) AS _sc_group,
        struct_pack(*COLUMNS(scorecast.internal.names_except(*, [model, predicted, level, 'observed']))) AS _sc_task,
        COLUMNS(scorecast.internal.required(caller, 'model', [model], *))::VARCHAR AS _sc_model,
        scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.required(caller, 'predicted', [predicted], *)), source) AS _sc_predicted,
        scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.required(caller, 'level', [level], *)), source) AS _sc_level
    FROM scorecast.internal.source_rows(caller, source)
),
-- Each forecast is collected once, and each task's forecasts are then paired.
_sc_tasks AS MATERIALIZED (
    SELECT _sc_group, _sc_task, list(_sc_model) AS _sc_models, list(_sc_values) AS _sc_values, list(_sc_levels) AS _sc_levels
    FROM (
        SELECT _sc_group, _sc_task, _sc_model, list(_sc_predicted) AS _sc_values, list(_sc_level) AS _sc_levels
        FROM _sc_rows
        WHERE _sc_model IS NOT NULL
        GROUP BY ALL
    )
    GROUP BY _sc_group, _sc_task
),
_sc_pairs AS (
    SELECT _sc_group, unnest(_scorecast_similarity(_sc_models, _sc_values, _sc_levels, method) FILTER (_sc_step = 0), recursive := true)
    FROM (
        SELECT *, scorecast.internal.steps(
            len(_sc_models) * len(flatten(_sc_values)) * CASE lower(method) WHEN 'smooth' THEN 250 ELSE 15 END) AS _sc_step
        FROM _sc_tasks
        WHERE (
            SELECT CASE WHEN min(list_min(_sc_models)) < max(list_max(_sc_models)) AND max(len(_sc_models)) = 1 AND caller <> 'hub_report'
                THEN error(format('{}: no two models share a task, where the unit is {}; leave out the columns that do not identify one',
                    caller, scorecast.internal.shown_names(any_value(struct_keys(_sc_task)))))
                ELSE true END
            FROM _sc_tasks)
    )
    GROUP BY _sc_group
)
FROM query(scorecast.internal.by_group('_sc_pairs', "by", 'model_a ASC, model_b ASC'));
