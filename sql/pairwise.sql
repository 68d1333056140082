CREATE MACRO scorecast.main.pairwise(
    source, metric := 'wis', "by" := [], baseline := NULL, model := 'model', unit := NULL, metrics := NULL
) AS TABLE
WITH
_sc_score_rows AS MATERIALIZED (FROM scorecast.internal.score_rows('pairwise', source, metric, "by", model, unit, metrics)),
_sc_score_tasks AS MATERIALIZED (FROM scorecast.internal.score_tasks('_sc_score_rows')),
_sc_pairs AS (
    SELECT _sc_group, unnest(_scorecast_pairwise(_sc_models, _sc_scores), recursive := true)
    FROM _sc_score_tasks
    WHERE (FROM scorecast.internal.check_comparable('pairwise', '_sc_score_rows', '_sc_score_tasks', baseline))
    GROUP BY _sc_group
)
FROM query(scorecast.internal.by_group('_sc_pairs', "by", 'model ASC, compare_against ASC'));
