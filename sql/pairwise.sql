CREATE MACRO scorecast.main.pairwise(
    source, metric := 'wis', "by" := [], baseline := NULL, model := 'model', unit := NULL, metrics := NULL
) AS TABLE
WITH
_sc_score_rows AS MATERIALIZED (FROM scorecast.internal.score_rows('pairwise', source, metric, "by", model, unit, metrics)),
_sc_score_tasks AS MATERIALIZED (FROM scorecast.internal.score_tasks('_sc_score_rows')),
_sc_series AS MATERIALIZED (
    SELECT _sc_group, unnest(_scorecast_series(_sc_models, _sc_scores), recursive := true)
    FROM _sc_score_tasks
    WHERE (FROM scorecast.internal.check_comparable('pairwise', '_sc_score_rows', '_sc_score_tasks', baseline))
    GROUP BY _sc_group
),
_sc_pairs AS (
    SELECT _sc_group, unnest(_scorecast_pairwise(_sc_a, _sc_b, _sc_own, _sc_other) FILTER (_sc_step = 0), recursive := true)
    FROM (
        SELECT _sc_one._sc_group, _sc_one.model AS _sc_a, _sc_two.model AS _sc_b, _sc_one.scores AS _sc_own, _sc_two.scores AS _sc_other,
            scorecast.internal.steps(octet_length(_sc_own) + octet_length(_sc_other)) AS _sc_step
        FROM _sc_series AS _sc_one
        JOIN _sc_series AS _sc_two ON _sc_one._sc_group IS NOT DISTINCT FROM _sc_two._sc_group AND encode(_sc_one.model) <= encode(_sc_two.model)
    )
    GROUP BY _sc_group
)
FROM query(scorecast.internal.by_group('_sc_pairs', "by", 'model ASC, compare_against ASC'));
