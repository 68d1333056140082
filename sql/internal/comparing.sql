-- Per-forecast scores, arranged for comparing models.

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

-- True, or an error if the models cannot be compared.
CREATE MACRO scorecast.internal.check_comparable(caller, score_rows, score_tasks, baseline) AS TABLE
SELECT CASE
    WHEN NOT list_contains(models, baseline::VARCHAR) THEN error(format(
        '{}: baseline is ''{}'', but must be one of the models {}', caller, baseline, models))
    WHEN twice IS NOT NULL THEN error(format(
        '{}: the model ''{}'' has the task {} twice, where the unit is {}; remove the duplicate, or name the columns that identify a task with unit := [...]',
        caller, list_mode(twice.models), regexp_replace(twice.task::VARCHAR, '(, )?''_sc_none'': NULL', ''),
        scorecast.internal.shown_names(unit)))
    WHEN scored_models > 1 AND most_models = 1 THEN error(format(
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
