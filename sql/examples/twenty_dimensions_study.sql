-- The third study of Ziegel and Gneiting (2014). Run study_setup.sql first.
-- The outcome is M X, for 20 independent normals X and a block diagonal M. Forecaster 1 takes M to be the identity,
-- 2 extends the middle block over the last, and 3 knows only the mean of the last block's entries. The CopPIT finds
-- 1 and 2 far more clearly than the rank among 8 members does, and finds 3 on the last five components.
CREATE TEMP MACRO matrix_entry(forecaster, i, j, counts) AS CASE
    WHEN forecaster = '1' OR i <= 5 THEN (i = j)::DOUBLE
    WHEN forecaster = '2' OR i <= 15 THEN (i = j)::DOUBLE + 0.5 * (j = i + 1 AND (forecaster = '2' OR j <= 15))::DOUBLE
    WHEN j <= 15 THEN 0
    ELSE (counts[5 * (i - 16) + j - 15] + (i = j)::DOUBLE) / (list_sum(counts) + 5)
END;

CREATE TEMP MACRO draw(matrix, seed) AS list_transform(
    [[icdf_normal(u, 0, 1) FOR u IN copula_sample('independence', [], 20, seed)]],
    lambda x: [list_dot_product(weights, x) FOR weights IN matrix])[1];

WITH
nature AS (
    SELECT case_id, icdf_gamma(uniform('delta', case_id), 2, 1 / 2) AS delta, icdf_gamma(uniform('lambda', case_id), 5, 1) AS rate,
        [icdf_poisson(u, rate) FOR u IN copula_sample('independence', [], 25, seed('p', case_id))] AS counts
    FROM cases(4000)
),
-- Each distinct correlation matrix needs its own Kendall function, so forecaster 3 rounds the mean to a grid.
matrices AS MATERIALIZED (
    SELECT case_id, forecaster, if(forecaster = '3', [exp(round(ln(rate) * 10) / 10) FOR k IN counts], counts) AS entries,
        [[delta * matrix_entry(forecaster, i, j, entries) FOR j IN range(1, 21)] FOR i IN range(1, 21)] AS matrix
    FROM nature, unnest(['truth', '1', '2', '3']) f(forecaster)
),
forecasts AS MATERIALIZED (
    SELECT forecaster, y, [[list_dot_product(a, b) FOR b IN matrix] FOR a IN matrix] AS covariance,
        [draw(matrix, seed('member' || k || forecaster, case_id)) FOR k IN range(8)] AS members
    FROM matrices JOIN (SELECT case_id, draw(matrix, seed('outcome', case_id)) AS y FROM matrices WHERE forecaster = 'truth') USING (case_id)
    WHERE forecaster <> 'truth'
),
histograms AS (
    SELECT forecaster, count(*) AS n, unnest(['CopPIT', 'CopPIT of the last five', 'rank']) AS test, unnest([
        pit_histogram(coppit_mvnormal(y, [0 FOR x IN y], covariance), 10),
        pit_histogram(coppit_mvnormal(y[16:], [0, 0, 0, 0, 0], [a[16:] FOR a IN covariance[16:]]), 10),
        rank_histogram(list_multivariate_rank(y, members), 8)]) AS bins
    FROM forecasts
    GROUP BY forecaster
)
SELECT forecaster, test, sketch(bins) AS histogram, chi_squared(bins, n) AS chi_squared, ends(bins) AS ends FROM histograms ORDER BY ALL;
