-- Per-forecast scores, arranged for comparing models.

-- DuckDB looks for Ctrl-C only between batches of 2,048 rows. So a row that takes about this long is repeated as steps
-- 0, 1, ..., and the aggregate takes step 0 alone. A batch then holds a quarter of a second's work, or one row.
CREATE MACRO scorecast.internal.steps(nanoseconds) AS unnest(range(least(1 + nanoseconds // 125000, 2048)));

-- The score columns: `metric`, and either `metrics` or all that are named like one of our scores.
CREATE MACRO scorecast.internal.metric_names(caller, metric, metrics, names) AS
    scorecast.internal.required(caller, 'metric', [metric], names) || CASE
        WHEN metrics IS NOT NULL THEN scorecast.internal.required(caller, 'metrics', scorecast.internal.name_list(metrics), names)
        ELSE list_filter(names, lambda _sc_name: regexp_full_match(lower(_sc_name),
            'wis|overprediction|underprediction|dispersion|bias|interval_coverage(_\d+)?|ae_median|se_mean|ae_point|se_point|ape'
            '|dss|mad|rps|(quantile|interval|log|brier|energy|variogram)_score|(tw|ow|vr)?crps(_\w+)?|logs_\w+|cramer_distance'))
    END;

-- _sc_group and _sc_task are structs of the `by` and the unit columns. The metrics keep their names.
-- A NaN counts as no score, so that one forecast cannot spoil its model's mean and every ratio.
CREATE MACRO scorecast.internal.score_rows(caller, source, metric, "by", model, unit, metrics) AS TABLE
FROM (
    SELECT
        struct_pack(*COLUMNS(scorecast.internal.group_names(caller, "by", [model], *))) AS _sc_group,
        COLUMNS(scorecast.internal.required(caller, 'model', [model], *)) AS _sc_model,
        struct_pack(*COLUMNS(CASE
            WHEN unit IS NOT NULL THEN ['_sc_none'] || scorecast.internal.required(caller, 'unit', scorecast.internal.name_list(unit), *)
            ELSE scorecast.internal.names_except(
                *, [model, 'observed', 'problem'] || scorecast.internal.metric_names(caller, metric, metrics, *))
        END)) AS _sc_task,
        nullif(scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.required(caller, 'metric', [metric], *)), source), 'NaN') AS _sc_score,
        COLUMNS(scorecast.internal.first_present(['problem'], *)) IS NOT NULL AS _sc_has_problem,
        nullif(scorecast.internal.as_number(
            caller, COLUMNS(scorecast.internal.metric_names(caller, metric, metrics, *)), source), 'NaN') AS '\0'
    FROM scorecast.internal.source_rows(caller, source)
)
WHERE _sc_model IS NOT NULL;

-- For each task, its models and their scores as lists. So no pair of models is ever joined.
CREATE MACRO scorecast.internal.score_tasks(score_rows) AS TABLE
SELECT _sc_group, _sc_task, list(_sc_model::VARCHAR) AS _sc_models, list(_sc_score) AS _sc_scores
FROM query_table(score_rows)
WHERE _sc_score IS NOT NULL
GROUP BY ALL;

-- True, or an error if the models cannot be compared. A report's unit is known to be right, so there they may share no task.
CREATE MACRO scorecast.internal.check_comparable(caller, score_rows, score_tasks, baseline) AS TABLE
SELECT CASE
    WHEN NOT list_contains(models, baseline::VARCHAR) THEN error(format(
        '{}: baseline is ''{}'', but must be one of the models {}', caller, baseline, models))
    WHEN twice IS NOT NULL THEN error(format(
        '{}: the model ''{}'' has the task {} twice, where the unit is {}; remove the duplicate, or name the columns that identify a task with unit := [...]',
        caller, list_mode(twice.models), scorecast.internal.shown_fields(twice.task),
        scorecast.internal.shown_names(unit)))
    WHEN scored_models > 1 AND most_models = 1 AND caller <> 'hub_report' THEN error(format(
        '{}: no two models share a task, where the unit is {}; name the columns that identify a task with unit := [...], or the scores with metrics := [...]',
        caller, scorecast.internal.shown_names(unit)))
    ELSE true
END
FROM (
    SELECT list_sort(list(_sc_model::VARCHAR), 'ASC') AS models, count(*) FILTER (scores > 0) AS scored_models
    FROM (SELECT _sc_model, count(_sc_score) AS scores FROM query_table(score_rows) GROUP BY _sc_model)
), (
    SELECT any_value(struct_keys(_sc_task)) AS unit, max(len(_sc_models)) AS most_models,
        any_value({task: _sc_task, models: _sc_models}) FILTER (list_unique(_sc_models) < len(_sc_models)) AS twice
    FROM query_table(score_tasks)
);

CREATE MACRO scorecast.internal.ranked_models(caller, source, metric, "by", baseline, model, unit, metrics) AS TABLE
WITH
_sc_score_rows AS MATERIALIZED (FROM scorecast.internal.score_rows(caller, source, metric, "by", model, unit, metrics)),
_sc_score_tasks AS MATERIALIZED (FROM scorecast.internal.score_tasks('_sc_score_rows')),
_sc_means AS (
    SELECT _sc_group, _sc_model AS model,
        count(_sc_score) AS n,
        count(*) - count(_sc_score) AS n_unscored,
        count(_sc_score) FILTER (_sc_has_problem) AS n_problems,
        avg(COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name))) AS '\0',
        avg(_sc_score) AS _sc_mean
    FROM _sc_score_rows
    GROUP BY _sc_group, _sc_model
),
_sc_skills AS (
    SELECT _sc_group, unnest(_scorecast_relative_skill(_sc_models, _sc_scores, baseline::VARCHAR) FILTER (_sc_step = 0), recursive := true)
    FROM (SELECT *, scorecast.internal.steps(len(_sc_models) * len(_sc_models)) AS _sc_step FROM _sc_score_tasks)
    GROUP BY _sc_group
),
_sc_board AS (
    SELECT _sc_means.*, _sc_means.model AS _sc_model, relative_skill, scaled_relative_skill
    FROM _sc_means
    LEFT JOIN _sc_skills ON _sc_means._sc_group IS NOT DISTINCT FROM _sc_skills._sc_group AND _sc_means.model::VARCHAR = _sc_skills.model
    WHERE (FROM scorecast.internal.check_comparable(caller, '_sc_score_rows', '_sc_score_tasks', baseline))
)
FROM query(scorecast.internal.by_group('_sc_board', "by", 'relative_skill ASC NULLS LAST, _sc_mean ASC NULLS LAST, _sc_model ASC'));
