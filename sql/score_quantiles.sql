CREATE MACRO scorecast.main.score_quantiles(
    source, observed := 'observed', predicted := 'predicted', level := 'quantile_level', transform := 'none'
) AS TABLE
WITH _sc_scored AS (
    SELECT * EXCLUDE (_sc_observed, _sc_predicted, _sc_id), _scorecast_score_quantiles(
        _sc_observed, _sc_predicted, scorecast.internal.as_number('score_quantiles', _sc_id, source, level), transform) AS _sc_score
    FROM scorecast.internal.long_rows('score_quantiles', source, 'quantile', observed, predicted, 'level', level, transform)
    GROUP BY ALL
)
FROM scorecast.internal.with_scores('_sc_scored');
