-- The wind study of Ziegel and Gneiting (2014), on made-up data. Run study_setup.sql first.
-- The raw ensemble has too little spread. Both Gaussian forecasts mend the margins, but only the one with the
-- correlation between the two components of the wind has a flat CopPIT.
CREATE TEMP MACRO wind(mean, sd, rho, seed) AS
    list_transform(copula_sample('gaussian', [rho], 2, seed), lambda u, axis: icdf_normal(u, mean[axis], sd));

WITH
nature AS MATERIALIZED (
    SELECT [icdf_normal(uniform(axis, case_id), 2, 4) FOR axis IN ['east', 'north']] AS mean,
        1 + uniform('sd', case_id) AS sd, -0.3 - 0.5 * uniform('rho', case_id) AS rho,
        wind(mean, sd, rho, seed('outcome', case_id)) AS y,
        [wind(mean, 0.4 * sd, rho, seed('member' || k, case_id)) FOR k IN range(8)] AS members
    FROM cases(4000)
),
pits AS (
    SELECT 'raw ensemble' AS forecaster, test, randomize_pit(list_coppit_ensemble(y, members, test), uniform(test, y[1])) AS pit
    FROM nature, unnest(['SW', 'SE', 'NE', 'NW']) d(test)
    UNION ALL
    SELECT forecaster, test, coppit_mvnormal(y, mean, [[sd ** 2, share * rho * sd ** 2], [share * rho * sd ** 2, sd ** 2]], test)
    FROM nature, unnest(['SW', 'SE', 'NE', 'NW']) d(test), (VALUES ('independent', 0), ('correlated', 1)) f(forecaster, share)
)
FROM summary('pits');
