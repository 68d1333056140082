CREATE MACRO scorecast.main.score_ensembles(
    source, observed := 'observed', predicted := 'predicted', member := 'sample_id', transform := 'none'
) AS TABLE
WITH _sc_scored AS (
    SELECT * EXCLUDE (_sc_observed, _sc_predicted, _sc_id),
        _scorecast_score_samples(_sc_observed, _sc_predicted, _sc_id::VARCHAR, transform) AS _sc_score
    FROM scorecast.internal.long_rows('score_ensembles', source, 'sample', observed, predicted, 'member', member, transform)
    GROUP BY ALL
)
FROM scorecast.internal.with_scores('_sc_scored');
