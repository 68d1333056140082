-- Reproduces Table 1 of the CDC's evaluation of FluSight 2024/25: each model's relative WIS, and its 50% and 95% coverage.
--
-- HUB is a checkout of https://github.com/cdcepi/FluSight-forecast-hub. Admissions are revised for months, so TRUTH must be
-- the version that the CDC used:
--
--     git -C "$HUB" show 8557260f:target-data/target-hospital-admissions.csv > "$TRUTH"
.mode box

WITH season AS (
    FROM scorecast.score_hub(
        getenv('HUB'), target := 'wk inc flu hosp', truth := getenv('TRUTH'), transform := 'log1p',
        first_round := '2024-11-01', last_round := '2025-05-31')
    -- The CDC left out these rounds, places and models.
    WHERE horizon >= 0
        AND reference_date <> '2025-01-25'
        AND location NOT IN ('US', '72', '78')
        AND NOT (location = '04' AND reference_date = '2025-01-18')
        AND NOT (location = '53' AND reference_date >= '2025-05-17')
        AND model NOT IN ('FluSight-base_seasonal', 'FluSight-trained_mean', 'FluSight-trained_med')
)
SELECT model, round(scaled_relative_skill, 2) AS relative_wis,
    round(100 * interval_coverage_50, 2) AS coverage_50, round(100 * interval_coverage_95, 2) AS coverage_95
FROM scorecast.leaderboard('season', baseline := 'FluSight-baseline', min_share := 0.75);
