CREATE MACRO scorecast.main.leaderboard(
    source, metric := 'wis', "by" := [], baseline := NULL, model := 'model', unit := NULL, metrics := NULL
) AS TABLE
WITH
_sc_score_rows AS MATERIALIZED (FROM scorecast.internal.score_rows('leaderboard', source, metric, "by", model, unit, metrics)),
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
    SELECT _sc_group, unnest(_scorecast_relative_skill(_sc_models, _sc_scores, baseline::VARCHAR), recursive := true)
    FROM _sc_score_tasks
    GROUP BY _sc_group
),
_sc_board AS (
    SELECT _sc_means.*, _sc_means.model AS _sc_model, relative_skill, scaled_relative_skill
    FROM _sc_means
    LEFT JOIN _sc_skills ON _sc_means._sc_group IS NOT DISTINCT FROM _sc_skills._sc_group AND _sc_means.model::VARCHAR = _sc_skills.model
    WHERE (FROM scorecast.internal.check_comparable('leaderboard', '_sc_score_rows', '_sc_score_tasks', baseline))
)
FROM query(scorecast.internal.by_group('_sc_board', "by", 'relative_skill ASC NULLS LAST, _sc_mean ASC NULLS LAST, _sc_model ASC'));
