-- The second study of Ziegel and Gneiting (2014). Run study_setup.sql first.
-- Forecaster Fij has the Tawn copula with theta i and psi j, and F00 is the truth. In the direction SW, too little
-- dependence (theta 2 or psi 1) gives a U, and too much (psi 2) a hump.
WITH
nature AS MATERIALIZED (
    SELECT icdf_gamma(uniform('g', case_id), 6, 1 / 0.3) AS g, [g + 1, 2 * g + 1, g / 5 + 1] AS thetas,
        copula_sample('tawn', [thetas[1], 1 / thetas[1]], 2, seed('outcome', case_id)) AS u
    FROM cases(10000)
),
pits AS (
    SELECT format('F{}{}', i, j) AS forecaster, test, coppit_copula(u, 'tawn', [thetas[i + 1], 1 / thetas[j + 1]], test) AS pit
    FROM nature, range(3) a(i), range(3) b(j), unnest(['SW', 'SE', 'NE', 'NW']) d(test)
)
FROM summary('pits');
