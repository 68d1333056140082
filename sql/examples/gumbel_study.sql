-- The first study of Ziegel and Gneiting (2014). Run study_setup.sql first.
-- Eight forecasters get each of the first margin, the second margin and the copula true (T) or false (F).
-- Only TTT is flat throughout. TTF passes both marginal checks, and the CopPIT finds it.
WITH
nature AS MATERIALIZED (
    SELECT icdf_beta(uniform('b1', case_id), 2, 5) AS b1, icdf_beta(uniform('b2', case_id), 5, 2) AS b2,
        2 - b1 AS mean, 1 / b2 AS variance, (b1 + b2) / 2 AS tau,
        copula_sample('gumbel', [copula_theta('gumbel', tau)], 2, seed('outcome', case_id)) AS u,
        icdf_normal(u[1], mean, 1) AS y1, icdf_normal(u[2], 0, sqrt(variance)) AS y2
    FROM cases(4000)
),
forecasts AS MATERIALIZED (
    SELECT forecaster,
        cdf_normal(y1, if(forecaster[1] = 'T', 1, 0.8) * mean, 1) AS pit1,
        cdf_normal(y2, 0, sqrt(if(forecaster[2] = 'T', 1, 0.8) * variance)) AS pit2,
        copula_theta('gumbel', if(forecaster[3] = 'T', 1, 0.6) * tau) AS theta
    FROM nature, unnest(['TTT', 'TTF', 'TFT', 'TFF', 'FTT', 'FTF', 'FFT', 'FFF']) f(forecaster)
),
pits AS (
    SELECT forecaster, unnest(['margin 1', 'margin 2']) AS test, unnest([pit1, pit2]) AS pit FROM forecasts
    UNION ALL
    SELECT forecaster, direction, coppit_copula([pit1, pit2], 'gumbel', [theta], direction)
    FROM forecasts, unnest(['SW', 'SE', 'NE', 'NW']) d(direction)
)
FROM summary('pits');
