CREATE MACRO scorecast.main.hub_report(
    path, baseline := NULL, transform := 'none', target := NULL, truth := NULL, as_of := NULL
) AS TABLE
WITH
_sc_report_hub AS MATERIALIZED (
    SELECT *, _scorecast_hub_score_quantiles(
        _sc_observed, _sc_rows, scorecast.internal.transform_name('hub_report', transform)) AS _sc_score
    FROM scorecast.internal.hub_forecasts(
        'hub_report', path, 'quantile', target, truth, as_of,
        scorecast.internal.result_names('quantile') || ['quantile_level', 'predicted'])
),
-- A hub need not have horizons.
_sc_report_scores AS MATERIALIZED (
    SELECT COLUMNS(scorecast.internal.names_except(*, ['horizon', '_sc_none'])),
        COLUMNS(scorecast.internal.first_present(['horizon'], *)) AS horizon
    FROM (SELECT *, NULL AS _sc_none FROM scorecast.internal.with_scores('_sc_report_hub'))
),
_sc_report_rows AS MATERIALIZED (
    SELECT COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)), unnest(try_cast(_scorecast_ids(_sc_rows) AS DOUBLE[])) AS quantile_level,
        scorecast.internal.transformed(transform, unnest(_scorecast_numbers(_sc_rows))) AS predicted,
        scorecast.internal.transformed(transform, _sc_observed) AS observed
    FROM _sc_report_hub
    WHERE NOT isnan(_sc_score.metrics.wis)
),
_sc_report_board AS MATERIALIZED (
    FROM scorecast.internal.ranked_models('hub_report', '_sc_report_scores', 'wis', [], baseline, 'model', NULL, NULL)
),
_sc_report_problems AS (
    SELECT model, count(*) AS _sc_count, coalesce(isnan(wis), true) AS _sc_unscored, min(problem) AS _sc_example,
        count(DISTINCT problem) > 1 AS _sc_varies
    FROM _sc_report_scores
    WHERE problem IS NOT NULL
    GROUP BY model, _sc_unscored, regexp_replace(problem, '-?[0-9][-0-9.e, ]*', '', 'g')
)
SELECT scorecast.internal.page('Forecast evaluation: ' || parse_filename(rtrim(path::VARCHAR, '/')), concat(
    (
        SELECT format('<p>{:,} of {:,} quantile forecasts were scored. {}</p>', coalesce(sum(n), 0)::BIGINT, coalesce(sum(n + n_unscored), 0)::BIGINT,
            scorecast.internal.escaped(concat_ws(' ', 'Target: ' || target || '.', 'Transform: ' || lower(transform) || '.',
                'Baseline: ' || baseline || '.', 'Truth as of ' || as_of || '.')))
        FROM _sc_report_board
    ),
    scorecast.internal.section(
        'Leaderboard',
        'Relative skill compares each pair of models on the tasks that both forecast, so skipping hard tasks does not help. '
        'Lower is better. A positive bias means forecasts that were too high.',
        (
            SELECT '<table>' || scorecast.internal.table_row('th', [
                    'model', 'scored', 'not scored', 'relative skill', 'against baseline', 'mean WIS', 'median''s error', 'bias',
                    '50% coverage', '90% coverage'])
                || string_agg(scorecast.internal.table_row('td', [
                    model, format('{:,}', n), format('{:,}', n_unscored), format('{:.2f}', relative_skill), format('{:.2f}', scaled_relative_skill),
                    scorecast.internal.rounded(wis), scorecast.internal.rounded(ae_median), format('{:.2f}', round(bias, 2) + 0),
                    format('{:.0f}%', 100 * interval_coverage_50), format('{:.0f}%', 100 * interval_coverage_90)]),
                    '' ORDER BY relative_skill ASC NULLS LAST, wis ASC NULLS LAST, model ASC)
                || '</table>'
            FROM _sc_report_board
        )),
    scorecast.internal.section(
        'The parts of the score', 'Each model''s mean weighted interval score (WIS), over its own tasks.',
        (SELECT plot_wis(model, overprediction, underprediction, dispersion) FROM _sc_report_board)),
    scorecast.internal.section(
        'Skill by horizon', 'Relative skill among the forecasts of each horizon. Lower is better.',
        (
            SELECT plot_heatmap(model, horizon::VARCHAR, relative_skill, 'Relative skill, by model and horizon')
            FROM scorecast.internal.ranked_models('hub_report', '_sc_report_scores', 'wis', ['horizon'], NULL, 'model', NULL, NULL)
        )),
    scorecast.internal.section(
        'Coverage', 'How often each central interval held the observation. Below the dashed line, intervals were too narrow or misplaced.',
        (SELECT plot_coverage(model, interval_range, interval_coverage) FROM scorecast.main.coverage('_sc_report_rows'))),
    scorecast.internal.section(
        'PIT histograms',
        'Where the observations fell among the quantiles. Flat is calibrated, a U is overconfident, and a peak on the right means forecasts that were too low.',
        (
            SELECT string_agg(format('<figure><figcaption>{}</figcaption>{}</figure>', scorecast.internal.escaped(model), _sc_chart), '' ORDER BY model ASC)
            FROM (
                SELECT model, plot_histogram(list({lower: lower, upper: upper, density: density} ORDER BY lower ASC)) AS _sc_chart
                FROM scorecast.main.quantile_pit('_sc_report_rows')
                GROUP BY model
            )
        )),
    scorecast.internal.section(
        'Model similarity', 'How far apart two models'' forecasts were, on the tasks that both forecast. A blank cell means that they share none.',
        (
            SELECT plot_heatmap(_sc_pair[1], _sc_pair[2], cramer_distance, 'Mean Cramér distance, model by model')
            FROM (
                SELECT unnest([[model_a, model_b], [model_b, model_a]]) AS _sc_pair, cramer_distance
                FROM scorecast.internal.model_distances('hub_report', '_sc_report_rows', 'trapezoid', [], 'model', 'predicted', 'quantile_level')
            )
        )),
    scorecast.internal.section(
        'What was not scored, and why', 'Every quantile forecast with a problem. Some of them could still be scored.',
        (
            SELECT '<table class="problems">' || scorecast.internal.table_row('th', ['model', 'forecasts', 'scored', 'problem'])
                || string_agg(scorecast.internal.table_row('td', [
                    model, format('{:,}', _sc_count), if(_sc_unscored, 'no', 'yes'), if(_sc_varies, 'for example, ', '') || _sc_example]),
                    '' ORDER BY model ASC, _sc_example ASC)
                || '</table>'
            FROM _sc_report_problems
        ))
)) AS html;
